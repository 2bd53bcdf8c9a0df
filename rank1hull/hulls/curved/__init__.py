"""Hulls whose extreme points are isolated points and conic arcs: Theorems 2 to 4, and beyond."""

"""Hulls, extreme points and optima: a module for each structure, and ``dispatch`` to pick one."""

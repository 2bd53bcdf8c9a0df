"""Exact polyhedra. Nothing here knows of rank."""

"""The Parma Polyhedra Library. Plain integers in and out, so that a worker can run this alone."""

from collections.abc import Sequence

import ppl

Rows = Sequence[Sequence[int]]


def polar(size: int, rows: Rows, linear: Rows) -> tuple[Rows, Rows]:
    """Return the extreme rays and the lines of ``{y : rows y >= 0, linear y = 0}``."""
    system = ppl.Constraint_System()
    for row in linear:
        system.insert(ppl.Linear_Expression(list(row), 0) == 0)
    for row in rows:
        system.insert(ppl.Linear_Expression(list(row), 0) >= 0)
    cone = ppl.C_Polyhedron(size, "universe")
    cone.add_constraints(system)
    rays, lines = [], []
    for generator in cone.minimized_generators():
        vector = [int(x) for x in generator.coefficients()]
        if generator.is_line():
            lines.append(vector)
        elif generator.is_ray():
            rays.append(vector)
    return rays, lines

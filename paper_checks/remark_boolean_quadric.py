"""The introduction's remark: entrywise bounds give the boolean quadric polytope.

More exactly, its bipartite form, projected on the products ``x_i y_j`` and scaled by the bounds.
"""

import itertools
from fractions import Fraction

import numpy as np

import rank1hull as rh
from paper_checks.check import Check
from paper_checks.routes import with_point
from rank1hull.exact.arrays import Array

SHAPES = rh.strategies.shapes().filter(lambda shape: shape != (3, 3))


def projected_polytope(S: rh.RankOneSet) -> rh.Polyhedron:
    bounds = sum(
        np.sign(f.coefficients) * Fraction(f.rhs, f.coefficients.max()) for f in S.inequalities()
    )
    corners = (itertools.product((0, 1), repeat=side) for side in S.shape)
    lifted = [[*(bounds * np.outer(x, y)).flat, *x, *y] for x, y in itertools.product(*corners)]
    return rh.Polyhedron.from_points(lifted).project(range(S.shape[0] * S.shape[1]), "block")


def hull_is_the_projection(case: tuple[rh.RankOneSet, Array]) -> bool:
    S, member = case
    polytope = projected_polytope(S)
    is_tight = all(vertex.reshape(S.shape) in S for vertex in polytope.vertices())
    return is_tight and member in polytope and polytope == rh.convex_hull(S).polyhedron()


CHECKS = [
    Check(
        "Remark, boolean quadric polytope: its projection = entrywise hull",
        hull_is_the_projection,
        rh.strategies.entrywise_sets(shape=SHAPES).flatmap(with_point),
    )
]

"""Proposition 1: under one constraint, the hull is the linear relaxation."""

import numpy as np

import rank1hull as rh
from paper_checks.check import Check
from paper_checks.routes import by_vertices, described_by, is_closed_form


def relaxation(S: rh.RankOneSet) -> rh.Polyhedron:
    signs = -np.eye(S.shape[0] * S.shape[1], dtype=int).reshape(-1, *S.shape)
    return described_by([*S.inequalities(), *(rh.Inequality(row, 0) for row in signs)])


def hull_is_the_relaxation(S: rh.RankOneSet) -> bool:
    linear = relaxation(S)
    is_tight = all(vertex.reshape(S.shape) in S for vertex in linear.vertices())
    return is_tight and linear == by_vertices(S) and is_closed_form(S, linear)


CHECKS = [
    Check(
        "Proposition 1, one constraint: relaxation = vertices = closed form",
        hull_is_the_relaxation,
        rh.strategies.single_constraint_sets(),
    )
]

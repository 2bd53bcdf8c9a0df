"""Theorem 2: under two constraints, extreme points have 2x2 support and the hull is SOC.

The exact optimum looks at 2x2 supports only and SCIP at the whole set, so their agreement is
evidence for the claim about supports.
"""

import numpy as np

import rank1hull as rh
from paper_checks.check import Check
from paper_checks.routes import described_by
from paper_checks.solvers import route_checks

SIGNS = [rh.Inequality(-unit.reshape(2, 2), 0) for unit in np.eye(4, dtype=int)]


def linear_constraints_are_bounded(S: rh.RankOneSet) -> bool:
    """The proof assumes this of every bounded set."""
    return not len(described_by([*S.inequalities(), *SIGNS]).rays())


def explain(S: rh.RankOneSet) -> str:
    total = rh.maximize(S, np.ones(S.shape, dtype=int)).value
    return f"counterexample: {S!r}\nthe total is at most {total}, but only at rank one"


CHECKS = [
    *route_checks("Theorem 2, two constraints", rh.strategies.two_constraint_sets()),
    Check(
        "Theorem 2, proof: a bounded set has bounded linear constraints",
        linear_constraints_are_bounded,
        [rh.RankOneSet([[[1, 10], [10, -2]], [[-2, 10], [10, 1]]], [1, 1])],
        "false as printed",
        explain=explain,
    ),
]

"""Proposition 4: the outer discretization contains ``U^row``."""

from typing import Any

from hypothesis import strategies as st

import rank1hull as rh
from paper_checks.check import Check
from paper_checks.solvers import in_paper_milp
from rank1hull.exact.arrays import Array

CASES = rh.strategies.row_bounds(total=False).flatmap(
    lambda b: st.tuples(st.just(b), st.integers(1, 3), rh.strategies.points(rh.row_set(**b)))
)


def members_solve_the_milp(case: tuple[dict[str, Any], int, Array]) -> bool:
    bounds, levels, W = case
    outer = rh.discretize(rh.row_set(**bounds), levels, "outer")
    return W in outer and in_paper_milp(W, bounds["lower"], bounds["upper"], levels, "outer")


CHECKS = [
    Check("Proposition 4, outer discretization: it contains the set", members_solve_the_milp, CASES)
]

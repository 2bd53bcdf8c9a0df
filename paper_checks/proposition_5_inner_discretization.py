"""Proposition 5: the inner discretization lies in ``U^row``."""

from typing import Any

import cvxpy as cp
from hypothesis import strategies as st

import rank1hull as rh
from paper_checks.check import Check
from paper_checks.solvers import by_highs, paper_milp
from rank1hull.exact.arrays import Array

CASES = rh.strategies.row_bounds(total=False, shape=rh.strategies.shapes(min_side=2)).flatmap(
    lambda b: st.tuples(st.just(b), st.integers(1, 3), rh.strategies.objectives(rh.row_set(**b)))
)


def solutions_are_members(case: tuple[dict[str, Any], int, Array]) -> bool:
    """Take the solution nearest to a target; a linear objective would only find single columns."""
    bounds, levels, target = case
    S = rh.row_set(**bounds)
    W, distance = cp.Variable(S.shape), cp.Variable(S.shape)
    near = [sign * (W - abs(target).astype(float)) <= distance for sign in (1, -1)]
    milp = paper_milp(W, bounds["lower"], bounds["upper"], levels, "inner")
    by_highs(-cp.sum(distance), near + milp)
    return all(T.contains(W.value, 1e-5) for T in (S, rh.discretize(S, levels, "inner")))


CHECKS = [
    Check("Proposition 5, inner discretization: it lies in the set", solutions_are_members, CASES)
]

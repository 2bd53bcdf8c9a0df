"""Numerical routes to an optimum, which share nothing with the exact one."""

from __future__ import annotations

import cvxpy as cp
import numpy as np
from hypothesis import strategies as st

import rank1hull as rh
from rank1hull.exact.arrays import Array
from rank1hull.exact.operand import Operand
from rank1hull.hulls.numerical import optimize_numerically


def by_clarabel(region: rh.Hull, C: Array) -> float:
    """Maximize over the second-order cone form."""
    X = cp.Variable(C.shape)
    objective = cp.Maximize(cp.sum(cp.multiply(C.astype(float), X)))
    return cp.Problem(objective, region.constraints(X)).solve(cp.CLARABEL)


def by_scip(S: rh.RankOneSet, C: Array) -> float:
    """Maximize over the nonconvex model."""
    return optimize_numerically(S, Operand(C, "C", S.shape), 1).value


def three_routes_agree(case: tuple[rh.RankOneSet, Array]) -> bool:
    """The exact optimum is feasible, and Clarabel and SCIP find its value."""
    S, C = case
    best = rh.maximize(S, C)
    values = by_clarabel(rh.convex_hull(S), C), by_scip(S, C)
    # At a tangency, a solver's feasibility tolerance moves the value by its square root.
    return best.point in S and np.allclose(values, float(best.value), rtol=1e-3, atol=1e-3)


def with_objective(S: rh.RankOneSet) -> st.SearchStrategy[tuple[rh.RankOneSet, Array]]:
    """Pair a set with an objective."""
    return st.tuples(st.just(S), rh.strategies.objectives(S))

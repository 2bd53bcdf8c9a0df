"""Numerical routes to an optimum, which share nothing with the exact one."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import cvxpy as cp
import numpy as np
from hypothesis import strategies as st

import rank1hull as rh
from paper_checks.check import Check
from rank1hull.exact.arrays import Array
from rank1hull.exact.operand import Operand
from rank1hull.hulls.numerical import optimize_numerically

Case: TypeAlias = tuple[rh.RankOneSet, Array]


def by_clarabel(region: rh.Hull, C: Array) -> float:
    """Maximize over the second-order cone form."""
    X = cp.Variable(C.shape)
    objective = cp.Maximize(cp.sum(cp.multiply(C.astype(float), X)))
    return cp.Problem(objective, region.constraints(X)).solve(cp.CLARABEL)


def by_scip(S: rh.RankOneSet, C: Array) -> float:
    """Maximize over the nonconvex model."""
    return optimize_numerically(S, Operand(C, "C", S.shape), 1).value


def attains(route: Callable[[rh.RankOneSet, Array], float], case: Case) -> bool:
    """The exact optimum is feasible, and ``route`` finds its value."""
    S, C = case
    best = rh.maximize(S, C)
    # At a tangency, a solver's feasibility tolerance moves the value by its square root.
    return best.point in S and np.allclose(route(S, C), float(best.value), rtol=1e-3, atol=1e-3)


clarabel_agrees = partial(attains, lambda S, C: by_clarabel(rh.convex_hull(S), C))
scip_agrees = partial(attains, by_scip)


def with_objective(S: rh.RankOneSet) -> st.SearchStrategy[Case]:
    """Pair a set with an objective."""
    return st.tuples(st.just(S), rh.strategies.objectives(S))


def route_checks(result: str, sets: st.SearchStrategy[rh.RankOneSet]) -> list[Check]:
    """Compare the exact optimum with each solver. One row each, since SCIP may be missing."""
    cases = sets.flatmap(with_objective)
    return [
        Check(f"{result}: exact optimum = Clarabel on the SOC hull", clarabel_agrees, cases),
        Check(f"{result}: exact optimum = SCIP on the set", scip_agrees, cases, needs_scip=True),
    ]


def paper_milp(W: Any, lower: Any, upper: Any, levels: int, kind: str) -> list[Any]:
    """State the set of Proposition 4 ("outer") or 5 ("inner") in the paper's own variables."""
    (rows, columns), step = W.shape, 2.0**-levels
    l, u = (np.array(v, dtype=float).reshape(rows, 1) for v in (lower, upper))
    r = cp.sum(W, axis=1, keepdims=True)
    stated, expansion = [W >= 0, l <= r, r <= u], 0

    def product(factor: Any, top: float) -> Any:
        """Return a variable within the envelopes of ``r factor``, for factors in [0, top]."""
        p, ones = cp.Variable(W.shape), np.ones((1, columns))
        stated.extend([l @ factor <= p, u @ factor + top * (r - u) @ ones <= p])
        stated.extend([p <= u @ factor, p <= l @ factor + top * (r - l) @ ones])
        return p

    for h in range(1, levels + 1):
        expansion += 2.0**-h * product(cp.Variable((1, columns), boolean=True), 1)
    if kind == "inner":
        return [*stated, expansion / (1 - step) == W]
    gamma = cp.Variable((1, columns), nonneg=True)
    beta = product(gamma, step)
    return [*stated, gamma <= step, expansion + beta == W]


def by_highs(objective: Any, constraints: list[Any]) -> float:
    """Maximize a mixed-integer model to the end; minus infinity if it is infeasible."""
    return cp.Problem(cp.Maximize(objective), constraints).solve(cp.HIGHS, mip_rel_gap=0)


def in_paper_milp(W: Array, lower: Any, upper: Any, levels: int, kind: str) -> bool:
    """Tell whether HiGHS can complete ``W`` to a solution of :func:`paper_milp`."""
    X = cp.Variable(W.shape)
    return by_highs(0, [X - W.astype(float) == 0, *paper_milp(X, lower, upper, levels, kind)]) == 0

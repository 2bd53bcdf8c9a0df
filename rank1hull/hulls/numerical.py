"""A numerical global optimum, by SCIP, for a set with no known hull."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np

from rank1hull.errors import (
    EmptySetError,
    MissingDependencyError,
    SolverError,
    TimeLimitError,
    TooLargeError,
    UnsupportedStructureError,
)
from rank1hull.exact.arrays import FLOAT_RANGE, Array, frozen
from rank1hull.exact.operand import Operand
from rank1hull.hulls.formulations import add_constraints
from rank1hull.hulls.linear import LinearRelaxation
from rank1hull.hulls.relaxation import relaxation
from rank1hull.hulls.results import Optimum
from rank1hull.limits import check_time, seconds_left, tracked
from rank1hull.polyhedra.system import LinearSystem
from rank1hull.sets.rank_one_set import RankOneSet

DEFAULT_SECONDS = 60.0
_TOTALS = 16, 16_384
"""SCIP's tolerances are absolute, so it gets a set whose greatest total is scaled to this range."""


def greatest_total(S: RankOneSet) -> Any:
    """Return an exact bound on the sum of the entries of a member, which proves boundedness."""
    linear = LinearRelaxation(S).greatest_total
    if linear.status == "optimal":
        return linear.value
    hulls = () if linear.status == "infeasible" else relaxation(S).hulls
    if linear.status == "infeasible" or any(hull.is_empty for hull in hulls):
        raise EmptySetError(f"{S!r} is empty, so it has no optimum; loosen a constraint")
    if not hulls:
        raise UnsupportedStructureError(
            f"cannot decide whether {S!r} is bounded: neither a proof nor a ray was found; "
            "add a constraint that bounds it"
        )
    return hulls[0]._argmax(Operand(np.ones(S.shape, dtype=int), "C", S.shape), 1).sum()


def _unit(most: Any) -> Fraction:
    """Return the power of two that brings a total of ``most`` into SCIP's range."""
    if most and not 1 / FLOAT_RANGE < most < FLOAT_RANGE:
        raise TooLargeError("the entries are beyond the range of SCIP's floats; rescale the set")
    unit = Fraction(1)
    while most and not _TOTALS[0] <= most / unit <= _TOTALS[1]:
        unit = unit * 2 if most / unit > _TOTALS[1] else unit / 2
    return unit


def scip_model(S: RankOneSet, most: Any, unit: Fraction = Fraction(1)) -> tuple[Any, Array]:
    """Return SCIP's model ``W_ij = r_i t_j`` with ``sum t = 1`` and ``r <= most``.

    The variables that come with it stand for ``W / unit``.
    """
    try:
        import pyscipopt
    except ImportError:
        raise MissingDependencyError(
            "a set with no known hull is optimized by SCIP, which is not installed; "
            "run `pip install pyscipopt`"
        ) from None
    model, system, top = pyscipopt.Model(), LinearSystem(), float(most / unit)
    model.hideOutput()
    add_constraints(system, system.variables(*S.shape), S._constraints)
    W = np.array([model.addVar(ub=top) for _ in range(system.size)]).reshape(S.shape)
    t = [model.addVar(ub=1) for _ in range(S.shape[1])]
    model.addCons(pyscipopt.quicksum(t) == 1)
    for row in tracked(W, "model"):
        r = model.addVar(ub=top)
        model.addCons(pyscipopt.quicksum(row) == r)
        for entry, share in zip(row, t, strict=True):
            model.addCons(entry == r * share)
    for terms, rhs, _ in tracked(system.rows(), "constraints"):
        limit = float(min(max(rhs / unit, -1e19), 1e19))
        model.addCons(pyscipopt.quicksum(float(a) * W.flat[v] for v, a in terms) <= limit)
    return model, W


def optimize_numerically(S: RankOneSet, objective: Operand, sign: int) -> Optimum:
    """Maximize ``sign * <objective, W>`` until the deadline."""
    most = greatest_total(S)
    unit = _unit(most)
    model, W = scip_model(S, most, unit)
    if objective.floats is None:
        raise TooLargeError("C is too large for SCIP's floats; rescale it")
    scale = float(objective.magnitude) or 1.0
    model.setObjective((W * (sign * objective.floats / scale)).sum(), "maximize")
    check_time()
    seconds = seconds_left() if math.isfinite(seconds_left()) else DEFAULT_SECONDS
    model.setParam("limits/time", max(seconds, 0))
    # Tight enough for the point to pass `in S`. Any tighter, and the LP solver prints warnings.
    model.setParam("numerics/feastol", 1e-7)
    model.optimize()
    status = model.getStatus()
    if status == "userinterrupt":
        raise KeyboardInterrupt
    if status == "infeasible":
        raise EmptySetError(f"SCIP finds {S!r} empty, in floating point; loosen a constraint")
    if status == "timelimit" and not model.getNSols():
        raise TimeLimitError(f"SCIP found no point in {seconds:.3g} seconds; raise time_limit")
    if status not in ("optimal", "timelimit"):
        raise SolverError(f"SCIP stopped with status {status!r}; try rescaling the constraints")
    point = np.maximum(np.vectorize(model.getVal)(W), 0) * float(unit)
    value, dual = float((objective.floats * point).sum()), model.getDualbound()
    dual = math.inf if model.isInfinity(dual) else dual * scale * float(unit)
    bound = sign * max(dual, sign * value)
    return Optimum(value, frozen(point), False, min(value, bound), max(value, bound))

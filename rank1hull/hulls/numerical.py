"""A numerical global optimum, by SCIP, for a set with no known hull."""

from __future__ import annotations

import math
import time
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path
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
from rank1hull.limits import check_time, deadline, overtime, seconds_left, tracked
from rank1hull.polyhedra.system import LinearSystem
from rank1hull.processes import call_in_child
from rank1hull.sets.rank_one_set import RankOneSet

DEFAULT_SECONDS = 60.0
_SMALL = 200
"""On more entries SCIP's local solver, Ipopt, uses up the time, overruns it, or even crashes."""

_SHORT_SECONDS = 0.5
_GRACE_SECONDS = 1.5
"""How long past the deadline SCIP may take to hand over its best point."""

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


def float_rows(S: RankOneSet, unit: Fraction) -> list[Any]:
    """Return the terms and the right-hand side of each constraint on ``W / unit``, in floats."""
    system = LinearSystem()
    add_constraints(system, system.variables(*S.shape), S._constraints)
    return [
        ([(v, float(a)) for v, a in terms], float(min(max(rhs / unit, -1e19), 1e19)))
        for terms, rhs, _ in tracked(system.rows(), "constraints")
    ]


def _run_scip(rewards: Array, rows: list[Any], top: float) -> tuple[str, Array | None, float]:
    """Give a small model a moment in this process. Anything longer runs where it can be killed."""
    if find_spec("pyscipopt") is None:
        raise MissingDependencyError(
            "a set with no known hull is optimized by SCIP, which is not installed; "
            "run `pip install pyscipopt`"
        )
    from rank1hull.hulls import scip_engine

    check_time()
    end = time.time() + seconds_left()
    if is_small := rewards.size <= _SMALL:
        # An easy case is proved sooner without Ipopt. On a hard one it finds far better points.
        soon = min(end, time.time() + _SHORT_SECONDS)
        found = scip_engine.solve(rewards, rows, top, soon, uses_ipopt=False)
        if found[0] != "timelimit" or seconds_left() < _SHORT_SECONDS:
            return found
    script, arguments = Path(scip_engine.__file__), (rewards, rows, top, end, is_small)
    with overtime(_GRACE_SECONDS):
        return call_in_child(script, "solve", arguments, label="SCIP", advice="try a smaller set")


def optimize_numerically(S: RankOneSet, objective: Operand, sign: int) -> Optimum:
    """Maximize ``sign * <objective, W>`` until the deadline."""
    most = greatest_total(S)
    if objective.floats is None:
        raise TooLargeError("C is too large for SCIP's floats; rescale it")
    unit, scale = _unit(most), float(objective.magnitude) or 1.0
    rewards, rows = sign * objective.floats / scale, float_rows(S, unit)
    with deadline(DEFAULT_SECONDS if math.isinf(seconds_left()) else None):
        status, found, dual = _run_scip(rewards, rows, float(most / unit))
    if status == "infeasible":
        raise EmptySetError(f"SCIP finds {S!r} empty, in floating point; loosen a constraint")
    if status not in ("optimal", "timelimit"):
        raise SolverError(f"SCIP stopped with status {status!r}; try rescaling the constraints")
    if found is None:
        raise TimeLimitError("SCIP found no point in time; raise time_limit")
    point = np.maximum(found, 0) * float(unit)
    value = float((objective.floats * point).sum())
    bound = sign * max(dual * scale * float(unit), sign * value)
    return Optimum(value, frozen(point), False, min(value, bound), max(value, bound))

"""HiGHS. Plain arrays in and out, so that a worker can run this alone."""

import math
from collections.abc import Mapping
from typing import Any

import highspy
import numpy as np

_STATUSES = {
    "kOptimal": "optimal",
    "kTimeLimit": "time_limit",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
}


def load(model: tuple[Any, ...]) -> Any:
    """Return a silent HiGHS, at its default settings, that holds the arguments of ``passModel``."""
    highs: Any = highspy.Highs()
    highs.silent()
    highs.setOptionValue("small_matrix_value", 1e-12)
    highs.passModel(*model)
    return highs


def solve(
    model: tuple[Any, ...], defaults: Mapping[str, Any], options: Mapping[str, Any]
) -> tuple[Any, ...]:
    """Return the status and, where HiGHS stands behind them, a point, a bound and the duals."""
    highs, is_integer = load(model), model[-1]
    status = _run(highs, {**defaults, **options})
    if status in ("kUnknown", "kUnboundedOrInfeasible", "kSolveError"):
        # The simplex method on the model as it stands is slower, but tells these cases apart.
        highs.clearSolver()
        status = _run(highs, {"solver": "choose", "presolve": "off", **options})
    if status == "kUnboundedOrInfeasible":
        size = len(is_integer)
        highs.changeColsCost(size, np.arange(size), np.zeros(size))
        status = _run(highs, {})
        return ("unbounded" if status == "kOptimal" else _STATUSES.get(status, "failed"),)

    status, info, solution = _STATUSES.get(status, "failed"), highs.getInfo(), highs.getSolution()
    values = np.array(solution.col_value)
    if is_integer.any() and status in ("optimal", "time_limit"):
        is_feasible = info.primal_solution_status == highspy.kSolutionStatusFeasible
        bound = info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else None
        return status, values if is_feasible else None, bound
    if status == "optimal":
        return status, values, info.objective_function_value, -np.array(solution.row_dual)
    return (status,)


def _run(highs: Any, settings: Mapping[str, Any]) -> str:
    for name, value in settings.items():
        highs.setOptionValue(name, value)
    highs.run()
    return highs.getModelStatus().name

"""Running HiGHS directly, which, unlike a run through cvxpy, Ctrl-C can stop."""

from __future__ import annotations

import itertools
import math
import threading
from collections.abc import Mapping
from typing import Any

import highspy
import numpy as np

from rank1hull.errors import InvalidInputError, TooLargeError
from rank1hull.exact.arrays import Array
from rank1hull.exact.numbers import brief
from rank1hull.limits import tracked
from rank1hull.pooling.outcome import Outcome
from rank1hull.pooling.program import Program

_INTERIOR_POINT_FROM = 20_000
"""The nonzeros from which the interior-point method, without crossover, beats the simplex."""

_STATUSES = {
    "kOptimal": "optimal",
    "kTimeLimit": "time_limit",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
}


def run_highs(
    program: Program, seconds: float, options: Mapping[str, Any], digits: Array | None = None
) -> Outcome:
    """Solve ``program``, with its binaries fixed at ``digits`` if those are given."""
    highs = load(program, digits)
    is_mixed = bool(program.system.binaries) and digits is None
    settings: dict[str, Any] = {"time_limit": seconds, "mip_rel_gap": 1e-6}
    if not is_mixed and program.system.nonzeros >= _INTERIOR_POINT_FROM:
        settings |= {"solver": "ipm", "run_crossover": "off"}
    status = _run(highs, {**settings, **options})
    if status in ("kUnknown", "kUnboundedOrInfeasible", "kSolveError"):
        # The simplex method on the model as it stands is slower, but tells these cases apart.
        highs.clearSolver()
        status = _run(highs, {"solver": "choose", "presolve": "off", **options})
    if status == "kUnboundedOrInfeasible":
        size = program.system.size
        highs.changeColsCost(size, np.arange(size), np.zeros(size))
        status = _run(highs, {})
        return Outcome("unbounded" if status == "kOptimal" else _STATUSES.get(status, "failed"))

    status, info, solution = _STATUSES.get(status, "failed"), highs.getInfo(), highs.getSolution()
    values = np.array(solution.col_value)
    if is_mixed and status in ("optimal", "time_limit"):
        is_feasible = info.primal_solution_status == highspy.kSolutionStatusFeasible
        bound = info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else None
        return Outcome(status, values if is_feasible else None, bound)
    if status == "optimal":
        return Outcome(status, values, info.objective_function_value, -np.array(solution.row_dual))
    return Outcome(status)


def load(program: Program, digits: Array | None = None) -> Any:
    """Return a silent HiGHS, at its default settings, that holds ``program``."""
    system, costs = program.system, program.objective()
    matrix, rhs, is_equation = system.matrices()
    lower, upper = np.zeros(system.size), np.full(system.size, np.inf)
    is_integer = np.zeros(system.size, dtype=np.int32)
    if digits is None:
        upper[system.binaries] = is_integer[system.binaries] = 1
    else:
        lower[system.binaries] = upper[system.binaries] = digits
    highs: Any = highspy.Highs()
    highs.silent()
    # HiGHS would drop a tiny coefficient, and read a huge number as infinite.
    highs.setOptionValue("small_matrix_value", 1e-12)
    sizes = np.abs(np.concatenate([matrix.data, rhs, costs]))
    if sizes.max() >= 1e15 or np.abs(matrix.data).min(initial=1) <= 1e-12:
        raise TooLargeError(
            "the model has numbers outside 1e-12 to 1e15, which HiGHS cannot hold; change the "
            "units or lower the levels, and give None for a capacity that is meant as infinite"
        )
    highs.passModel(
        *(system.size, len(rhs), matrix.nnz),
        *(int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0),
        *(costs, lower, upper, np.where(is_equation, rhs, -np.inf), rhs),
        *(matrix.indptr, matrix.indices, matrix.data, is_integer),
    )
    return highs


def _run(highs: Any, settings: Mapping[str, Any]) -> str:
    """Solve in another thread, so that this one can show progress and take Ctrl-C."""
    for name, value in settings.items():
        try:
            is_set = highs.setOptionValue(name, value) == highspy.HighsStatus.kOk
        except TypeError:
            is_set = False
        if not is_set:
            raise InvalidInputError(
                f"solver_options sets {brief(name)} to {brief(value)}, which HiGHS refuses; "
                "see its list of options"
            )
    done = threading.Event()

    def work() -> None:
        try:
            highs.run()
            highspy.Highs.resetThreadScheduler(False)  # its workers belong to this thread
        finally:
            done.set()

    highs.HandleUserInterrupt = True
    try:
        threading.Thread(target=work).start()
        for _ in tracked(itertools.count(), "HiGHS"):
            if done.wait(0.1):
                break
    except BaseException:
        highs.cancelSolve()
        done.wait(1)
        raise
    return highs.getModelStatus().name

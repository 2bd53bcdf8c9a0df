"""Running any solver that cvxpy knows."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping
from time import monotonic
from typing import Any

import cvxpy as cp
import numpy as np

from rank1hull.errors import InvalidInputError, MissingDependencyError, SolverError
from rank1hull.pooling.model import Model
from rank1hull.pooling.outcome import Outcome

# Where each solver takes its time limit: the dictionary that holds the option, and its name.
_TIME_OPTIONS = {
    "CLARABEL": (None, "time_limit"),
    "OSQP": (None, "time_limit"),
    "SCS": (None, "time_limit_secs"),
    "SCIP": ("scip_params", "limits/time"),
    "SCIPY": ("scipy_options", "time_limit"),
}


def run_solver(model: Model, solver: str, seconds: float, options: Mapping[str, Any]) -> Outcome:
    """Solve ``model``, in its program's units, with the named solver."""
    _require_installed(solver)
    problem, x = model._stated
    options = _with_limit(solver, seconds, options)
    try:
        data, chain, inverse = problem.get_problem_data(solver, solver_opts=options)
    except cp.SolverError as error:
        raise SolverError(f"{solver} cannot take this model ({error}); use HIGHS") from None
    started = monotonic()
    raw = chain.solve_via_data(problem, data, solver_opts=options)
    is_late = monotonic() - started >= seconds
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # an inaccurate solution gets a status of its own below
        try:
            problem.unpack_results(raw, chain, inverse)
        except cp.SolverError:
            status = cp.SOLVER_ERROR
        else:
            status = problem.status
    if status not in (cp.OPTIMAL, cp.INFEASIBLE, cp.UNBOUNDED):
        status = "time_limit" if is_late else "failed"

    if model.size.binaries and status in ("optimal", "time_limit"):
        bound = _dual_bound(solver, raw, problem.value if status == "optimal" else None)
        return Outcome(status, x.value, bound)
    if status != "optimal":
        return Outcome(status)
    is_equation = np.array(model._program.system.is_equation, dtype=bool)
    duals = np.zeros(len(is_equation))
    for constraint in problem.constraints[1:]:
        if constraint.dual_value is None:
            return Outcome(status, x.value, float(problem.value))
        duals[is_equation == isinstance(constraint, cp.constraints.Equality)] = (
            constraint.dual_value
        )
    return Outcome(status, x.value, float(problem.value), duals)


def _require_installed(solver: str) -> None:
    if solver not in cp.settings.SOLVERS:
        raise InvalidInputError(
            f"solver is {solver!r}; choose from {', '.join(cp.installed_solvers())}"
        )
    if solver not in cp.installed_solvers():
        raise MissingDependencyError(
            f"the solver {solver} is not installed; install its Python package, as cvxpy's manual "
            f"describes, or choose from {', '.join(cp.installed_solvers())}"
        )


def _with_limit(solver: str, seconds: float, options: Mapping[str, Any]) -> dict[str, Any]:
    if not math.isfinite(seconds):
        return dict(options)
    if solver not in _TIME_OPTIONS:
        raise InvalidInputError(
            f"time_limit is known only for HIGHS, {', '.join(_TIME_OPTIONS)}; "
            f"give {solver} its own option through solver_options"
        )
    group, name = _TIME_OPTIONS[solver]
    if group is None:
        return {name: seconds, **options}
    return {**options, group: {name: seconds, **options.get(group, {})}}


def _dual_bound(solver: str, raw: Any, optimum: float | None) -> float | None:
    """Return what branch and bound has proved. cvxpy itself reports only the incumbent."""
    if solver == "SCIP":
        optimum = raw["model"].getDualbound()
    elif solver == "SCIPY":
        optimum = raw.get("mip_dual_bound")
    return float(optimum) if optimum is not None and abs(optimum) < 1e20 else None

"""Running HiGHS directly, which, unlike a run through cvxpy, Ctrl-C can stop."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from rank1hull.errors import InvalidInputError, TooLargeError
from rank1hull.exact.arrays import Array
from rank1hull.exact.numbers import brief
from rank1hull.pooling import highs_engine
from rank1hull.pooling.outcome import Outcome
from rank1hull.pooling.program import Program
from rank1hull.processes import call_in_child

_LARGE = 20_000
"""The nonzeros from which the interior-point method, without crossover, beats the simplex."""

_SHORT_SECONDS = 0.5
"""How long a smaller model may run in this process, where nothing can interrupt it."""


def run_highs(
    program: Program, seconds: float, options: Mapping[str, Any], digits: Array | None = None
) -> Outcome:
    """Solve ``program``, with its binaries fixed at ``digits`` if those are given."""
    _check_options(options)
    model, options = as_arrays(program, digits), dict(options)
    seconds = min(seconds, float(options.pop("time_limit", seconds)))
    defaults: dict[str, Any] = {"time_limit": seconds, "mip_rel_gap": 1e-6}
    if program.system.nonzeros < _LARGE:
        # A second try starts afresh, so it is worth making only if it can run for longer.
        first = seconds if seconds <= 2 * _SHORT_SECONDS else _SHORT_SECONDS
        outcome = Outcome(*highs_engine.solve(model, defaults | {"time_limit": first}, options))
        if outcome.status != "time_limit" or first == seconds:
            return outcome
        defaults["time_limit"] = seconds - first
    elif not program.system.binaries:
        defaults |= {"solver": "ipm", "run_crossover": "off"}
    elif digits is not None:
        defaults["solver"] = "ipm"  # with crossover, since the recheck wants zeros to be zero
    script, arguments = Path(highs_engine.__file__), (model, defaults, options)
    return Outcome(
        *call_in_child(script, "solve", arguments, label="HiGHS", advice="try a smaller model")
    )


def as_arrays(program: Program, digits: Array | None = None) -> tuple[Any, ...]:
    """Return ``program`` as the arguments of HiGHS's ``passModel``."""
    system, costs = program.system, program.objective()
    matrix, rhs, is_equation = system.matrices()
    lower, upper = np.zeros(system.size), np.full(system.size, np.inf)
    is_integer = np.zeros(system.size, dtype=np.int32)
    if digits is None:
        upper[system.binaries] = is_integer[system.binaries] = 1
    else:
        lower[system.binaries] = upper[system.binaries] = digits
    # HiGHS would drop a tiny coefficient, and read a huge number as infinite.
    sizes = np.abs(np.concatenate([matrix.data, rhs, costs]))
    if sizes.max() >= 1e15 or np.abs(matrix.data).min(initial=1) <= 1e-12:
        raise TooLargeError(
            "the model has numbers outside 1e-12 to 1e15, which HiGHS cannot hold; give 0 "
            "for a negligible number, and None for a limit or penalty that is meant as infinite"
        )
    return (
        *(system.size, len(rhs), matrix.nnz),
        *(int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0),
        *(costs, lower, upper, np.where(is_equation, rhs, -np.inf), rhs),
        *(matrix.indptr, matrix.indices, matrix.data, is_integer),
    )


def _check_options(options: Mapping[str, Any]) -> None:
    highs: Any = highspy.Highs()
    for name, value in options.items():
        highs.silent()
        try:
            is_set = highs.setOptionValue(name, value) == highspy.HighsStatus.kOk
        except TypeError:
            is_set = False
        if not is_set:
            raise InvalidInputError(
                f"solver_options sets {brief(name)} to {brief(value)}, which HiGHS refuses; "
                "see its list of options"
            )

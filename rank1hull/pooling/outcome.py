"""What a solver says, in words that do not depend on the solver."""

from __future__ import annotations

from dataclasses import dataclass

from rank1hull.exact.arrays import Array


@dataclass(frozen=True)
class Outcome:
    """A field is ``None`` unless the solver stands behind it."""

    status: str
    values: Array | None = None
    """A feasible point of the program."""
    bound: float | None = None
    """A lower bound on the program's optimum."""
    duals: Array | None = None
    """For each row of a linear program its multiplier, nonnegative for an inequality."""

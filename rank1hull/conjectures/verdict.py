"""The answer to "does this claim hold on this set?"."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from rank1hull.conjectures.certificates import Certificate
from rank1hull.conjectures.claims import Claim
from rank1hull.errors import UnsupportedStructureError
from rank1hull.exact.arrays import Array, HoldsArrays
from rank1hull.exact.display import latex_matrix, text_matrix, text_number


@dataclass(frozen=True, eq=False)
class Verdict(HoldsArrays):
    """Whether ``claim`` ``holds``: true, false, or ``None`` if undecided.

    A verdict is true or false in an ``if``; an undecided one raises there. ``is_exact`` is false
    if it rests on SCIP's floats. A failure is always exact, and has a ``counterexample``: a member
    of the set. ``slack`` is the least value of right side less left side, in the scale in which
    the claim was written. It and ``is_facet`` are ``None`` where they are not known.
    """

    claim: Claim
    holds: bool | None
    is_exact: bool
    slack: Any = None
    counterexample: Array | None = None
    is_facet: bool | None = None
    certificate: Certificate | None = None
    note: str = ""

    def __bool__(self) -> bool:
        if self.holds is None:
            raise UnsupportedStructureError(
                f"{self!r}; an undecided verdict is neither true nor false, so test "
                "`verdict.holds is None` first"
            )
        return self.holds

    def _summary(self) -> str:
        word = {True: "holds", False: "fails", None: "is undecided"}[self.holds]
        details = [word + " numerically, without proof" * (bool(self.holds) and not self.is_exact)]
        if self.is_facet:
            details.append("a facet")
        elif self.holds and self.slack is not None:
            tight = "tight" + ", not a facet" * (self.is_facet is False)
            details.append(f"slack {text_number(self.slack)}" if self.slack else tight)
        return "; ".join(details + [self.note] * bool(self.note))

    def __repr__(self) -> str:
        where = "" if self.counterexample is None else f" at W = {text_matrix(self.counterexample)}"
        return f"{self.claim._write(short=True)} {self._summary()}{where}"

    def _repr_latex_(self) -> str:
        point = self.counterexample
        where = "" if point is None else rf"\text{{ at }} W = {latex_matrix(point)}"
        claim = self.claim._write(short=True, latex=True)
        return rf"${claim} \quad\text{{{self._summary()}}}{where}$"

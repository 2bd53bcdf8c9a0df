"""One statement of the paper, and how to try it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any

from hypothesis.strategies import SearchStrategy

from rank1hull import falsify
from rank1hull.polyhedra import engines

_REFUTATION_BUDGET = 500


@dataclass(frozen=True)
class Outcome:
    """What came of a check."""

    cases: int
    verdict: str
    is_expected: bool
    detail: str = ""


@dataclass(frozen=True)
class Check:
    """A ``claim`` about every case of ``cases``: a Hypothesis strategy, or a fixed list.

    ``verdict`` is what we expect. If it starts with "false", a counterexample must turn up, and
    ``explain`` says what is wrong with it.
    """

    result: str
    claim: Callable[[Any], Any]
    cases: SearchStrategy[Any] | list[Any]
    verdict: str = "holds"
    needs_cdd: bool = False
    needs_scip: bool = False
    explain: Callable[[Any], str] = repr

    def run(self, examples: int, seed: int) -> Outcome:
        """Try the claim on up to ``examples`` cases."""
        if self.needs_cdd and not engines.is_available("cdd"):
            return Outcome(0, "skipped: no pycddlib", True)
        if self.needs_scip and find_spec("pyscipopt") is None:
            return Outcome(0, "skipped: no pyscipopt", True)
        refutes, tried = self.verdict.startswith("false"), 0

        def counted(case: Any) -> bool:
            nonlocal tried
            outcome = bool(self.claim(case))
            tried += 1
            return outcome

        if isinstance(self.cases, list):
            found = next((case for case in self.cases if not counted(case)), None)
        else:
            budget = max(examples, _REFUTATION_BUDGET) if refutes else examples
            found = falsify(counted, self.cases, examples=budget, seed=seed)
        if found is None:
            return Outcome(tried, "NO COUNTEREXAMPLE" if refutes else self.verdict, not refutes)
        return Outcome(tried, self.verdict if refutes else "FAILS", refutes, self.explain(found))

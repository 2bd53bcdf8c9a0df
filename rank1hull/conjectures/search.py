"""Searching generated cases for a counterexample."""

from __future__ import annotations

import itertools
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from random import Random
from time import monotonic
from typing import TYPE_CHECKING, Any, TypeVar

from rank1hull.errors import InvalidInputError, TimeLimitError
from rank1hull.exact.numbers import as_count, brief
from rank1hull.limits import read_time_limit, tracked

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

T = TypeVar("T")


class _OutOfTime(BaseException):
    """Not an ``Exception``, so that Hypothesis lets it through instead of shrinking it."""


def falsify(
    claim: Callable[[T], Any],
    strategy: SearchStrategy[T],
    *,
    examples: int = 200,
    seed: int = 0,
    time_limit: float | None = None,
) -> T | None:
    """Return the smallest case found on which ``claim`` fails, or ``None`` if none is found.

    A claim fails by returning something false, other than ``None``, or by a failed ``assert``.
    Any other exception is passed on. ``None`` is evidence from ``examples`` cases, not a proof.
    At ``time_limit``, checked between cases, the smallest failure so far is returned; if there
    is none, :class:`TimeLimitError` says how many cases passed. No file is left behind.

    >>> from hypothesis import strategies as st
    >>> falsify(lambda n: n * n < 50, st.integers(0, 100))
    8
    """
    import hypothesis
    from hypothesis.errors import NoSuchExample, Unsatisfiable
    from hypothesis.strategies import SearchStrategy

    if not callable(claim):
        raise InvalidInputError(f"claim is {brief(claim)}; give a function of one case")
    if not isinstance(strategy, SearchStrategy):
        raise InvalidInputError(
            f"strategy is {brief(strategy)}; give a Hypothesis strategy, such as "
            "rank1hull.strategies.row_sets()"
        )
    settings = hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=as_count(examples, "examples"),
        database=None,
        deadline=None,
        phases=(hypothesis.Phase.generate, hypothesis.Phase.shrink),
        verbosity=hypothesis.Verbosity.quiet,
    )
    random, end = Random(as_count(seed, "seed", least=0)), monotonic() + read_time_limit(time_limit)
    failures: list[T] = []

    def fails(case: T) -> bool:
        passed = next(counter)
        if monotonic() > end:
            raise _OutOfTime(passed)
        try:
            outcome = claim(case)
        except AssertionError:
            outcome = False
        if outcome is None or outcome:
            return False
        failures.append(case)
        return True

    with _scratch_folder(), closing(tracked(itertools.count(), "cases", examples)) as counter:
        try:
            return hypothesis.find(strategy, fails, settings=settings, random=random)
        except NoSuchExample:
            return None
        except Unsatisfiable:
            raise InvalidInputError(
                "no generated case met the assumptions, so nothing was tested; "
                "loosen the filters of the strategy or the claim"
            ) from None
        except _OutOfTime as stop:
            if failures:
                return failures[-1]
            raise TimeLimitError(
                f"stopped at time_limit={time_limit} seconds, after {stop} of {examples} cases "
                "and no counterexample; raise the limit or lower examples"
            ) from None


@contextmanager
def _scratch_folder() -> Iterator[None]:
    """Send Hypothesis's caches, which it writes even with no database, to a temporary folder."""
    from hypothesis import configuration

    previous = getattr(configuration, "__hypothesis_home_directory", None)
    with tempfile.TemporaryDirectory() as folder:
        configuration.set_hypothesis_home_dir(folder)
        try:
            yield
        finally:
            configuration.set_hypothesis_home_dir(previous)

"""What keeps long work in hand: size limits, time limits and progress bars."""

from __future__ import annotations

import math
import sys
from collections.abc import Generator, Iterable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from numbers import Real
from time import monotonic
from typing import Any, TypeVar

from rank1hull.errors import InvalidInputError, TimeLimitError, TooLargeError

T = TypeVar("T")

MAX_ENTRIES = 10**8
"""The most numbers that one returned list may hold: about 1 GB of references."""

_ITEM_OVERHEAD = 16
_PROGRESS_DELAY = 1.5

# (when to stop, the limit that the user gave). It lives only for the length of one call.
_deadline: ContextVar[tuple[float, float]] = ContextVar("deadline", default=(math.inf, math.inf))


def describe_count(count: int) -> str:
    """Write a count in full, or as a power of ten once that is easier to read."""
    return f"{count:,}" if count < 10**30 else f"about 10^{round(math.log10(count))}"


def most_items(width: int) -> int:
    """Return how many items of ``width`` numbers each fit in one list."""
    return MAX_ENTRIES // (width + _ITEM_OVERHEAD)


def require_room(count: int, width: int, what: str, advice: str) -> None:
    """Refuse a list of ``count`` items of ``width`` numbers each if it is past the limit."""
    if count > most_items(width):
        raise TooLargeError(
            f"there are {describe_count(count)} {what}, and a list holds at most "
            f"{most_items(width):,} of this size; {advice}"
        )


def read_time_limit(seconds: Any) -> float:
    """Return a ``time_limit`` argument in seconds, infinite for ``None``."""
    if seconds is None:
        return math.inf
    if isinstance(seconds, bool) or not isinstance(seconds, Real) or not float(seconds) > 0:
        raise InvalidInputError(
            f"time_limit is {seconds!r}; give a positive number of seconds, or None for no limit"
        )
    return float(seconds)


@contextmanager
def deadline(time_limit: float | None) -> Iterator[None]:
    """Make :func:`check_time` raise once ``time_limit`` seconds have passed in this block."""
    seconds = read_time_limit(time_limit)
    token = _deadline.set(min(_deadline.get(), (monotonic() + seconds, seconds)))
    try:
        yield
    finally:
        _deadline.reset(token)


def seconds_left() -> float:
    """Return the time until the enclosing :func:`deadline`, infinite if there is none."""
    return _deadline.get()[0] - monotonic()


def check_time() -> None:
    """Raise :class:`TimeLimitError` if the enclosing :func:`deadline` has passed."""
    end, seconds = _deadline.get()
    if monotonic() > end:
        raise TimeLimitError(
            f"stopped at time_limit={seconds:g} seconds; raise the limit or try a smaller case"
        )


def tracked(items: Iterable[T], description: str, total: int | None = None) -> Generator[T]:
    """Iterate under the deadline, with a progress bar if it takes long and someone is watching."""
    if total is None and isinstance(items, Sized):
        total = len(items)
    show_at, bar = monotonic() + _PROGRESS_DELAY, None
    try:
        for done, item in enumerate(items):
            check_time()
            if bar is not None:
                bar.update()
            elif monotonic() > show_at:
                show_at, bar = math.inf, _progress_bar(description, done, total)
            yield item
    finally:
        if bar is not None:
            bar.close()


def _progress_bar(description: str, done: int, total: int | None) -> Any:
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    if not hasattr(shell, "kernel") and not (sys.stderr and sys.stderr.isatty()):
        return None
    from tqdm.auto import tqdm

    layout = "{desc}: {elapsed}" if total is None else None
    return tqdm(desc=description, initial=done, total=total, leave=False, bar_format=layout)

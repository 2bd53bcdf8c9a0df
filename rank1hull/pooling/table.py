"""Duality gaps of several formulations on several networks, as text, CSV, LaTeX or HTML."""

from __future__ import annotations

import csv
import html
import io
import itertools
import math
import re
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from statistics import fmean
from time import perf_counter
from typing import Any, NamedTuple

from rank1hull.errors import InvalidInputError, SolverError, TooLargeError, UnboundedError
from rank1hull.exact.arrays import raw_array
from rank1hull.exact.display import plural
from rank1hull.exact.numbers import as_bound, brief
from rank1hull.limits import tracked
from rank1hull.pooling.names import parse
from rank1hull.pooling.network import Network
from rank1hull.pooling.solver import solve

# A solver's zero. No percentage of it means anything.
_ZERO = 1e-6

_LATEX = {
    **{mark: rf"\{mark}" for mark in "&%$#_{}"},
    **{mark: f"{{{mark}}}" for mark in "[]*"},  # after \\ these would be read as its options
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
# What a spreadsheet would take for a formula, a number or a date.
_NOT_TEXT = re.compile(r"[\t\r\n].*|\s*[=+\-@].*|[\d\s.,:/%+-]+(?:[eE][+-]?\d+)?", re.DOTALL)


@dataclass(frozen=True)
class GapTable:
    """What :func:`gap_table` returns. ``print`` shows it as text, and Jupyter as a table.

    ``best`` has an entry for each instance. ``gaps`` (in percent), ``bounds``, ``statuses`` and
    ``seconds`` have a row for each instance and in it an entry for each formulation. A number that
    is unknown or undefined is ``None``.
    """

    instances: tuple[str, ...]
    formulations: tuple[str, ...]
    best: tuple[float | None, ...]
    gaps: tuple[tuple[float | None, ...], ...]
    bounds: tuple[tuple[float | None, ...], ...]
    statuses: tuple[tuple[str, ...], ...]
    seconds: tuple[tuple[float, ...], ...]

    def to_csv(self) -> str:
        """Return the best values and the unrounded gaps, with an empty field for ``None``.

        A name that a spreadsheet would read as a formula or a number gets a leading apostrophe.
        """
        stream = io.StringIO()
        writer = csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
        writer.writerow(["instance", "best", *map(_csv_text, self.formulations)])
        for name, best, gaps in zip(self.instances, self.best, self.gaps, strict=True):
            writer.writerow([_csv_text(name), best, *gaps])
        return stream.getvalue()

    def to_latex(self) -> str:
        """Return a ``tabular`` that needs no package."""
        header, *body = (" & ".join(map(_latex_text, row)) + r" \\" for row in self._rows())
        columns = "lr" + "r" * len(self.formulations)
        notes = [
            rf"\multicolumn{{{len(columns)}}}{{l}}{{{_latex_text(note)}}} \\"
            for note in self._notes()
        ]
        lines = [rf"\begin{{tabular}}{{{columns}}}", header, r"\hline", *body, r"\hline", *notes]
        return "\n".join([*lines, r"\end{tabular}", ""])

    def _repr_html_(self) -> str:
        def line(row: list[str], tag: str) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(x)}</{tag}>" for x in row) + "</tr>"

        header, *body = self._rows()
        # The classes keep MathJax from typesetting a name with dollar signs.
        return (
            '<table class="tex2jax_ignore mathjax_ignore">'
            f"<caption>{'<br>'.join(map(html.escape, self._notes()))}</caption>"
            f"<thead>{line(header, 'th')}</thead>"
            f"<tbody>{''.join(line(row, 'td') for row in body)}</tbody></table>"
        )

    def __str__(self) -> str:
        rows = self._rows()
        first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
        lines = [
            "  ".join([name.ljust(first), *map(str.rjust, cells, widths)]).rstrip()
            for name, *cells in rows
        ]
        return "\n".join([*lines, *self._notes()])

    def __repr__(self) -> str:
        rows, columns = len(self.instances), len(self.formulations)
        return f"<GapTable: {plural(rows, 'instance')}, {plural(columns, 'formulation')}>"

    def _cells(self) -> list[list[str]]:
        rows = zip(self.gaps, self.bounds, self.statuses, strict=True)
        return [list(map(_cell, *row)) for row in rows]

    def _rows(self) -> list[list[str]]:
        rows = [["Instance", "Best", *map(_printable, self.formulations)]]
        for name, best, cells in zip(self.instances, self.best, self._cells(), strict=True):
            rows.append([_printable(name), "unknown" if best is None else _value(best), *cells])
        # Averages over different instances could not be compared.
        complete: list[Any] = [row for row in self.gaps if None not in row]
        if len(complete) > 1:
            label = "Average" if len(complete) == len(self.gaps) else f"Average of {len(complete)}"
            rows.append([label, "", *(f"{fmean(c):z.2f}" for c in zip(*complete, strict=True))])
        return rows

    def _notes(self) -> list[str]:
        marks = "".join(itertools.chain.from_iterable(self._cells()))
        notes = {
            "(": "In parentheses: the bound, as the best value is 0 or unknown.",
            "*": "* Stopped at the time limit.",
        }
        return ["Gaps in percent.", *(note for mark, note in notes.items() if mark in marks)]


class _Run(NamedTuple):
    status: str
    bound: float | None
    is_feasible_value: bool
    seconds: float


def gap_table(networks: Any, formulations: Any, best: Any = None, **options: Any) -> GapTable:
    """Solve each network in each formulation, and tabulate the gaps to the best feasible values.

    The gap is ``100 * (best - bound) / |best|`` for an F or M model, and the opposite for a G
    model. So it is negative only where a bound is on the wrong side of ``best``.

    ``networks`` is a list, or a dict by name. ``best`` is a list in the same order, or a dict by
    name. Where it has no value, the best value of the table's G models stands in. ``options`` go
    to :func:`solve`. A solve that fails leaves its cell without a gap, and the others go on.

    >>> from rank1hull.pooling.examples import example
    >>> print(gap_table([example("L12"), example("L14")], ["F1S", "M3T"], best=[-400, -750]))
    Instance  Best    F1S   M3T
    L12       -400  25.00  0.00
    L14       -750  16.67  0.00
    Average         20.83  0.00
    Gaps in percent.
    """
    names, members = _read_networks(networks)
    columns = _as_list(formulations, str, "formulations", "names such as 'F2S'")
    for formulation in columns:
        parse(formulation)
    given = _read_best(best, names)
    pairs = list(itertools.product(zip(names, members, strict=True), columns))
    runs = [_run(name, net, column, options) for (name, net), column in tracked(pairs, "solving")]
    rows = [runs[start : start + len(columns)] for start in range(0, len(runs), len(columns))]
    values = tuple(map(_best_value, given, rows))
    return GapTable(
        instances=tuple(names),
        formulations=tuple(columns),
        best=values,
        gaps=tuple(tuple(_gap(r, v) for r in row) for v, row in zip(values, rows, strict=True)),
        bounds=tuple(tuple(run.bound for run in row) for row in rows),
        statuses=tuple(tuple(run.status for run in row) for row in rows),
        seconds=tuple(tuple(run.seconds for run in row) for row in rows),
    )


def _as_list(values: Any, kind: type, name: str, wanted: str) -> list[Any]:
    is_list = isinstance(values, Iterable) and not isinstance(values, str)
    items = list(values) if is_list else [values]
    if not items:
        raise InvalidInputError(f"{name} is empty; give a list of {wanted}")
    for item in items:
        if not isinstance(item, kind):
            raise InvalidInputError(f"{name} holds {brief(item)}; give a list of {wanted}")
    return items


def _read_networks(networks: Any) -> tuple[list[str], list[Network]]:
    if isinstance(networks, Mapping):
        members = _as_list(networks.values(), Network, "networks", "Networks")
        return list(map(str, networks)), members
    members = _as_list(networks, Network, "networks", "Networks")
    return [network.name or f"network {i}" for i, network in enumerate(members)], members


def _read_best(best: Any, names: list[str]) -> list[float | None]:
    if best is None:
        return [None] * len(names)
    if hasattr(best, "items"):
        by_name = {str(name): value for name, value in best.items()}
        if by_name and by_name.keys().isdisjoint(names):
            raise InvalidInputError(
                f"best has the names {brief(list(by_name))}; use those of the networks, "
                f"{brief(names)}"
            )
        for name in by_name:
            if names.count(name) > 1:
                raise InvalidInputError(
                    f"several networks are named {name!r}; give best as a list, or rename them"
                )
        values = [by_name.get(name) for name in names]
    else:
        values = list(raw_array(best, "best").flat)
        if len(values) != len(names):
            raise InvalidInputError(
                f"best has {plural(len(values), 'value')} for {plural(len(names), 'network')}; "
                "give one for each, with None where it is unknown"
            )
    exact = (as_bound(v, f"best of {n!r}", upper=True) for n, v in zip(names, values, strict=True))
    return [None if value is None else float(value) for value in exact]


def _run(name: str, network: Network, formulation: str, options: dict[str, Any]) -> _Run:
    start = perf_counter()
    try:
        result = solve(network, formulation, **options)
    except (SolverError, TooLargeError, UnboundedError) as error:
        warnings.warn(f"{formulation} failed on {name!r}: {error}", stacklevel=3)
        return _Run("failed", None, False, perf_counter() - start)
    bound = result.bound if result.bound is not None and math.isfinite(result.bound) else None
    return _Run(result.status, bound, result.upper_bound is not None, result.seconds)


def _best_value(given: float | None, runs: list[_Run]) -> float | None:
    found = (run.bound for run in runs if run.is_feasible_value and run.bound is not None)
    return min(found, default=None) if given is None else given


def _gap(run: _Run, best: float | None) -> float | None:
    if best is None or run.bound is None:
        return None
    if abs(best) <= _ZERO:
        return 0.0 if abs(run.bound) <= _ZERO else None
    return 100 * (run.bound - best if run.is_feasible_value else best - run.bound) / abs(best)


def _value(value: float) -> str:
    return f"{round(value, 6):z.7g}"


def _cell(gap: float | None, bound: float | None, status: str) -> str:
    if bound is None:
        return status.replace("_", " ")
    return (f"({_value(bound)})" if gap is None else f"{gap:z.2f}") + "*" * (status == "time_limit")


def _printable(name: str) -> str:
    return "".join(mark if mark.isprintable() else repr(mark)[1:-1] for mark in name)


def _csv_text(name: str) -> str:
    return f"'{name}" if _NOT_TEXT.fullmatch(name) else name


def _latex_text(text: str) -> str:
    return re.sub("-(?=-)", "-{}", "".join(_LATEX.get(mark, mark) for mark in text))

"""What the questions about a set return."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from rank1hull.exact.arrays import Array
from rank1hull.exact.display import latex_matrix, latex_number, plural, text_matrix, text_number

_SHOWN = 8


@dataclass(frozen=True, eq=False)
class Optimum:
    """An optimal ``value`` and a ``point`` of the set that attains it."""

    value: Any
    point: Array
    is_exact: bool = True

    def __repr__(self) -> str:
        return f"Optimum(value={text_number(self.value)}, point={text_matrix(self.point)})"

    def _repr_latex_(self) -> str:
        return rf"${latex_number(self.value)} \text{{ at }} W = {latex_matrix(self.point)}$"


@dataclass(frozen=True, eq=False)
class ExtremePoints:
    """The extreme points of a hull: isolated ``points``, and ``arcs`` of them on a curved one."""

    points: tuple[Array, ...]
    arcs: tuple[Any, ...] = ()

    def _summary(self) -> str:
        return f"{plural(len(self.points), 'point')}, {plural(len(self.arcs), 'arc')}"

    def __repr__(self) -> str:
        return f"<ExtremePoints: {self._summary()}>"

    def _repr_latex_(self) -> str:
        shown = [latex_matrix(point) for point in self.points[:_SHOWN]]
        shown += [r"\dots"] * (len(self.points) > _SHOWN)
        return rf"$\text{{{self._summary()}}}\quad " + r",\ ".join(shown) + "$"

"""Writing symbolic rows as relations, and lists of formulas as text and as LaTeX."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any

import sympy

from rank1hull.polyhedra.inequality import latex_name

_SHORT = 12
"""How many formulas of one group a ``repr`` or a notebook shows."""


class FormulaList(ABC):
    """A list of formulas: ``print`` and :meth:`latex` give all, and a display the first few."""

    @abstractmethod
    def _text(self, most: int | None) -> str:
        """Write up to ``most`` formulas of each group."""

    @abstractmethod
    def _latex(self, most: int | None) -> str:
        """Typeset up to ``most`` formulas of each group."""

    def latex(self) -> str:
        """Typeset every formula, as an ``array`` for math mode."""
        return self._latex(None)

    def __str__(self) -> str:
        return self._text(None)

    def __repr__(self) -> str:
        return self._text(_SHORT)

    def _repr_latex_(self) -> str:
        return f"${self._latex(_SHORT)}$"


def as_relation(row: Sequence[Any], variables: Sequence[Any], *, is_equation: bool = False) -> Any:
    """Write a row with no minus sign in it, and with a variable on the left if it has one."""
    pairs = zip(row, (*variables, 1), strict=True)
    terms = [term * x for entry, x in pairs if entry != 0 for term in sympy.Add.make_args(entry)]
    small = sympy.Add(*(term for term in terms if not term.could_extract_minus_sign()))
    large = sympy.Add(*(-term for term in terms if term.could_extract_minus_sign()))
    if large.has(*variables) and not small.has(*variables):
        return (sympy.Eq if is_equation else sympy.Ge)(large, small, evaluate=False)
    return (sympy.Eq if is_equation else sympy.Le)(small, large, evaluate=False)


def text(formula: Any) -> str:
    """Write an expression or a relation on one line."""
    return f"{formula.lhs} == {formula.rhs}" if isinstance(formula, sympy.Eq) else str(formula)


def latex(formula: Any) -> str:
    """Typeset a formula, with the indices of ``W[i,j]`` and ``t[j]`` as subscripts."""
    names = {x: latex_name(x.name) for x in formula.free_symbols if x.name.endswith("]")}
    return sympy.latex(formula, symbol_names=names, mat_delim="(")


def text_assumptions(relations: Sequence[Any]) -> list[str]:
    """Return the line that states the assumptions, if there are any."""
    return [f"for {', '.join(map(text, relations))}"] if relations else []


def latex_assumptions(relations: Sequence[Any]) -> list[str]:
    """Typeset :func:`text_assumptions` as a line for :func:`latex_table`."""
    return [r"\text{for} & " + r",\; ".join(map(latex, relations))] if relations else []


def text_rest(count: int, most: int | None) -> list[str]:
    """Return the line that counts the formulas left out, if there are any."""
    return [f"  and {count - most:,} more"] if most is not None and count > most else []


def latex_rest(count: int, most: int | None) -> list[str]:
    """Typeset :func:`text_rest` as a line for :func:`latex_table`."""
    return [rf"& \text{{{line.strip()}}}" for line in text_rest(count, most)]


def latex_table(lines: Iterable[str]) -> str:
    """Stack lines of two cells."""
    return "\\begin{array}{ll}\n" + " \\\\\n".join(lines) + "\n\\end{array}"

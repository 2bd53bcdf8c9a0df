"""The facets of a hull, up to its symmetries."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from rank1hull.conjectures.symmetry import generators
from rank1hull.exact.linalg import Vector, coprime, dot, primitive, unit
from rank1hull.hulls.dispatch import as_set, convex_hull
from rank1hull.hulls.hull import Hull
from rank1hull.hulls.one_column.facets import equal_columns
from rank1hull.hulls.one_column.hull import OneColumnHull
from rank1hull.limits import deadline, require_room, tracked
from rank1hull.polyhedra.inequality import Inequality
from rank1hull.sets.bounds import dense_row
from rank1hull.sets.rank_one_set import RankOneSet


@dataclass(frozen=True)
class FacetClass:
    """``size`` facets that the symmetries of the set turn into one another."""

    representative: Inequality
    size: int

    @property
    def family(self) -> str | None:
        """The closed-form family of the representative, if it has one."""
        return self.representative.family

    def _label(self) -> str:
        return f"{self.size:,} like" + f" ({self.family})" * bool(self.family)

    def __repr__(self) -> str:
        return f"<{self._label()} {self.representative._write(short=True)}>"

    def _repr_latex_(self) -> str:
        return rf"$\text{{{self._label()} }}\quad {self.representative._repr_latex_()[1:]}"


class FacetClasses(list[FacetClass]):
    """A list that prints one class to a line."""

    def __repr__(self) -> str:
        return "[" + ",\n ".join(map(repr, self)) + "]"

    def _repr_markdown_(self) -> str:
        rows = (
            f"| {c.size:,} | {c.family or ''} | {c.representative._repr_latex_()} |" for c in self
        )
        return "\n".join(["| Size | Family | Representative |", "|--:|---|---|", *rows])


def facet_classes(H: Hull | RankOneSet, *, time_limit: float | None = None) -> list[FacetClass]:
    """Group the facets into orbits under the symmetries of the set.

    These are the permutations of rows and of columns, and on a square shape those followed by
    transposition, that map the set onto itself. Only generators of that group are ever formed.

    >>> from rank1hull import convex_hull, row_set
    >>> facet_classes(convex_hull(row_set(0, [1, 1], columns=2)))
    [<2 like (upper) W[0,0] + W[0,1] <= 1>,
     <2 like (upper) W[0,0] + W[1,1] <= 1>,
     <4 like (nonnegativity) -W[0,0] <= 0>]
    """
    with deadline(time_limit):
        as_set(H, "H")
        hull = convex_hull(H)
        size = math.prod(hull.shape)
        # Transposition can fix a Theorem 1 hull only if each vertex has one nonzero entry, and
        # such a hull has no more than size + 2 facets.
        if isinstance(hull, OneColumnHull) and hull.dimension == size < hull.count_facets() - 2:
            return _by_columns(hull)
        return _by_listing(hull) if hull.count_facets() else FacetClasses()


def _orbits(
    facets: dict[Vector, Inequality],
    moves: Sequence[Sequence[int]],
    normalize: Callable[[Vector], Vector] = tuple,
    weight: Callable[[Vector], int] = lambda key: 1,
) -> list[FacetClass]:
    """Close each key under the moves. The last entry of a key, its right-hand side, stays."""
    classes, seen = FacetClasses(), set()
    for start in tracked(facets, "orbits"):
        if start not in seen:
            seen.add(start)
            orbit = [start]
            for key in tracked(iter(orbit), "orbit"):
                images = {normalize((*[key[at] for at in move], key[-1])) for move in moves} - seen
                seen |= images
                orbit += images
            classes.append(FacetClass(facets[start], sum(map(weight, orbit))))
    return classes


def _by_listing(hull: Hull) -> list[FacetClass]:
    size = math.prod(hull.shape)
    require_room(hull.count_facets(), 20 * size, "facets to classify", "use a smaller set")
    # Zeros in pivot columns do not survive a permutation. Being orthogonal to the equations does.
    normals: list[Vector] = []
    for equation in hull.equations():
        normals.append(_project((*equation._flat, equation.rhs), normals))
    facets = {_project((*f._flat, f.rhs), normals): f for f in hull.facets()}
    # The projections of the axes pin down the affine hull.
    axes = [_project(unit(size + 1, at), normals) for at in range(size + 1)] if normals else []
    tags = [key[-1] for key in facets] + [("axis", axis[-1]) for axis in axes]
    return _orbits(facets, generators([key[:-1] for key in (*facets, *axes)], tags, hull.shape))


def _project(vector: Vector, normals: Iterable[Vector]) -> Vector:
    for normal in normals:
        if along := dot(vector, normal):
            norm = dot(normal, normal)
            vector = coprime([norm * x - along * y for x, y in zip(vector, normal, strict=True)])
    return vector


def _by_columns(hull: OneColumnHull) -> list[FacetClass]:
    """Columns with equal ``beta`` are interchangeable: sort them, and count their arrangements."""
    layout, (height, width) = hull._factored.layout, hull._factored.shape
    groups = equal_columns(hull._factored.beta)
    normalize = partial(_sort_columns, groups, width)
    facets: dict[Vector, Inequality] = {}
    for facet in hull._closed_form.facets(up_to_columns=True):
        facets.setdefault(normalize((*layout.view(facet.coefficients).flat, facet.rhs)), facet)
    base = [primitive(dense_row(row, height)) for row in hull._base.facets]
    row_orders = generators([row[:-1] for row in base], [row[-1] for row in base], (height, 1))
    grid = np.arange(height * width).reshape(height, width)

    def arrangements(key: Vector) -> int:
        repeats = (n for g in groups for n in Counter(key[j:-1:width] for j in g).values())
        return math.prod(math.factorial(len(g)) for g in groups) // math.prod(
            map(math.factorial, repeats)
        )

    return _orbits(
        facets, [grid[order].ravel().tolist() for order in row_orders], normalize, arrangements
    )


def _sort_columns(groups: list[list[int]], width: int, key: Vector) -> Vector:
    entries = list(key)
    for group in groups:
        for j, column in zip(group, sorted(key[j:-1:width] for j in group), strict=True):
            entries[j:-1:width] = column
    return tuple(entries)

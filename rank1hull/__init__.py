"""Exact convex hulls of nonnegative rank-one matrices with linear side constraints."""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from rank1hull.errors import (
    EmptySetError,
    InvalidInputError,
    MissingDependencyError,
    Rank1HullError,
    SolverError,
    TimeLimitError,
    TooLargeError,
    UnboundedError,
    UnsupportedStructureError,
)
from rank1hull.exact.surd import Surd
from rank1hull.hulls.discretization import discretize
from rank1hull.hulls.dispatch import (
    convex_hull,
    extended_formulation,
    extreme_points,
)
from rank1hull.hulls.hull import Hull
from rank1hull.hulls.optimize import maximize, minimize
from rank1hull.hulls.relaxation import relaxation
from rank1hull.polyhedra.inequality import Equation, Inequality
from rank1hull.polyhedra.polyhedron import Polyhedron
from rank1hull.sets.families import column_set, row_set
from rank1hull.sets.lifting import lift_qcqp
from rank1hull.sets.rank_one_set import RankOneSet

if TYPE_CHECKING:
    from rank1hull import strategies as strategies

__version__ = "0.1.0"

__all__ = [
    "EmptySetError",
    "Equation",
    "Hull",
    "Inequality",
    "InvalidInputError",
    "MissingDependencyError",
    "Polyhedron",
    "Rank1HullError",
    "RankOneSet",
    "SolverError",
    "Surd",
    "TimeLimitError",
    "TooLargeError",
    "UnboundedError",
    "UnsupportedStructureError",
    "column_set",
    "convex_hull",
    "discretize",
    "extended_formulation",
    "extreme_points",
    "lift_qcqp",
    "maximize",
    "minimize",
    "relaxation",
    "row_set",
]

_LAZY = ("strategies",)


def __getattr__(name: str) -> ModuleType:
    """Import the layers that need heavy libraries on first use."""
    if name in _LAZY:
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_LAZY]

"""Pictures, drawn with matplotlib.

Each function takes ``ax=None`` and returns the axes that it drew on, so pictures can be overlaid.
Everything drawn is vector graphics, and no matplotlib setting is changed.
"""

from rank1hull.plotting.counterexample import plot_counterexample
from rank1hull.plotting.gaps import plot_gaps
from rank1hull.plotting.network import plot_network
from rank1hull.plotting.sets import (
    plot_discretization,
    plot_extreme_points,
    plot_hull,
    plot_relaxation,
    plot_set,
)

__all__ = [
    "plot_counterexample",
    "plot_discretization",
    "plot_extreme_points",
    "plot_gaps",
    "plot_hull",
    "plot_network",
    "plot_relaxation",
    "plot_set",
]

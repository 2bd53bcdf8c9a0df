"""A picture of a pooling network and its flows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Protocol, runtime_checkable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.patches import FancyArrowPatch
from matplotlib.textpath import text_to_path

from rank1hull.errors import InvalidInputError
from rank1hull.exact.arrays import Array
from rank1hull.exact.numbers import as_fraction, brief
from rank1hull.plotting import canvas, layout
from rank1hull.plotting.layout import Link

_MOST_LABELS = 30
_NAME_SIZE = 10
_LEGEND_HEIGHT = 0.25
_IDLE = 1e-6
"""A flow below this share of the largest is a solver's noise."""

_NODES = (
    ("source", "s", canvas.ORANGE, -1),
    ("pool", "o", canvas.SKY, 0),
    ("terminal", "D", canvas.GREEN, 1),
)
_BACKDROP = {"boxstyle": "round,pad=0.12", "facecolor": "white", "linewidth": 0, "alpha": 0.9}


@runtime_checkable
class Network(Protocol):
    """Nodes that have a ``name``, and arcs that have a ``tail`` and a ``head``."""

    @property
    def sources(self) -> Sequence[Any]: ...

    @property
    def pools(self) -> Sequence[Any]: ...

    @property
    def terminals(self) -> Sequence[Any]: ...

    @property
    def arcs(self) -> Sequence[Any]: ...


class Result(Protocol):
    """The flow on each arc ``(tail, head)``, if any was found."""

    @property
    def flows(self) -> Mapping[Link, float] | None: ...


def plot_network(
    network: Network, result: Result | Mapping[Link, float] | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw a pooling network, with the flows of a ``pooling.solve`` result or of a dictionary.

    An arc's width grows with its flow, and an idle arc is dotted. The flows are written out if at
    most 30 arcs carry any.

    >>> from rank1hull.pooling import Network, Source, Terminal
    >>> net = Network([Source("in")], ["tank"], [Terminal("out")], [("in", "tank"), ("in", "out")])
    >>> [text.get_text() for text in plot_network(net, {("in", "out"): 2.5}).texts]
    ['in', 'tank', 'out', '2.5']
    """
    if not isinstance(network, Network):
        raise InvalidInputError(f"network is {brief(network)}; give a pooling.Network")
    links = [(arc.tail, arc.head) for arc in network.arcs]
    flows = None if result is None else _read_flows(result, links)
    groups = [[n.name for n in ns] for ns in (network.sources, network.pools, network.terminals)]
    places = layout.place_nodes(groups[0], groups[1], groups[2], links)
    bends = layout.choose_bends(places, links)
    curves = {(a, b): layout.curve(places[a], places[b], bends[a, b]) for a, b in links}
    drawn = np.vstack([np.zeros((1, 2)), *places.values(), *curves.values()])
    low, high = drawn.min(axis=0) - 0.45, drawn.max(axis=0) + 0.45
    inches = float(np.clip(5.5 / (high - low).max(), 0.2, 0.95))
    inches = max(inches, min(0.6, 10 / (high - low).max()))
    size = min(15, 40 * inches)
    low[0] -= _widest(groups[0], size) / inches
    high[0] += _widest(groups[2], size) / inches
    low[1] -= _LEGEND_HEIGHT / inches
    ax = canvas.get_axes(ax, 2, tuple(np.maximum((high - low) * inches, (3.6, 0))))
    _draw_nodes(ax, groups, places, size, drawn[1:])
    for link in links:
        share = None if flows is None else flows.get(link, 0) / max(flows.values(), default=1)
        _draw_arc(ax, curves[link], bends[link], share, size)
    if flows and len(flows) <= _MOST_LABELS:
        busy = {link: curves[link] for link in flows}
        for link, (x, y) in layout.place_labels(busy, np.array([*places.values()])).items():
            text = f"{flows[link]:.4g}" if flows[link] < 1000 else f"{flows[link]:,.0f}"
            ax.text(x, y, text, ha="center", va="center", size="small", bbox=_BACKDROP, zorder=5)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.set_axis_off()
    if places:
        ax.legend(loc="lower center", ncols=3, frameon=False, markerscale=9 / size, borderaxespad=0)
    return ax


def _widest(names: list[Any], size: float) -> float:
    """Return the width in inches of the longest name beside nodes of this size."""
    font = FontProperties(size=min(_NAME_SIZE, size))
    words = (line for name in names for line in str(name).splitlines())
    measure = text_to_path.get_text_width_height_descent
    return max((measure(word, font, ismath=False)[0] for word in words), default=0) / 72


def _read_flows(result: Any, links: list[Link]) -> dict[Link, float]:
    """Return the flows that are not idle."""
    given = getattr(result, "flows", result)
    if not isinstance(given, Mapping):
        raise InvalidInputError(
            f"result is {brief(result)}, which has no flows; give a result that has, or a "
            "dictionary from (tail, head) to flow, or leave it out"
        )
    known = set(links)
    flows = {link: float(as_fraction(x, f"the flow on {link!r}")) for link, x in given.items()}
    noise = _IDLE * max([1e-3, *flows.values()])
    for link, flow in flows.items():
        if link not in known or flow < -max(noise, _IDLE):
            raise InvalidInputError(
                f"result has the flow {flow:g} on {link!r}; give nonnegative flows on arcs of "
                "this network"
            )
    return {link: flow for link, flow in flows.items() if flow > noise}


def _draw_nodes(
    ax: Axes, groups: list[list[Any]], places: dict[Any, Array], size: float, drawn: Array
) -> None:
    for names, (kind, marker, color, across) in zip(groups, _NODES, strict=True):
        if not names:
            continue
        x, y = np.transpose([places[name] for name in names])
        width = size * {"s": 0.9, "o": 1.1, "D": 0.8}[marker]
        ax.plot(x, y, marker, color=color, mec="black", mew=0.8, ms=width, zorder=3, label=kind)
        for name in names:
            up = 0 if across else layout.choose_side(places[name], drawn)
            ax.annotate(
                str(name),
                tuple(places[name]),
                xytext=(0.8 * size * across, 0.8 * size * up),
                textcoords="offset points",
                ha=("right", "center", "left")[across + 1],
                va=("top", "center", "bottom")[up + 1],
                size=min(_NAME_SIZE, size),
                bbox=_BACKDROP,
                zorder=4,
                **canvas.PLAIN_TEXT,
            )


def _draw_arc(ax: Axes, points: Array, bend: float, share: float | None, size: float) -> None:
    """Draw an arc that carries this share of the largest flow; ``None`` if there are no flows."""
    width = 0.8 + 3.2 * (share or 0) * size / 15
    arrow = FancyArrowPatch(
        tuple(points[0]),
        tuple(points[-1]),
        arrowstyle="-" if share == 0 else "-|>",
        connectionstyle=f"arc3,rad={bend}",
        mutation_scale=0.6 * size + width,
        shrinkA=0.6 * size,
        shrinkB=0.7 * size,
        color=canvas.BLUE if share else canvas.GREY,
        linewidth=width,
        linestyle=":" if share == 0 else "-",
        joinstyle="miter",
        zorder=2 if share else 1,
    )
    ax.add_patch(arrow)

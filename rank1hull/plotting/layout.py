"""Where the nodes, arcs and labels of a layered network go."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any, TypeAlias

import networkx as nx
import numpy as np

from rank1hull.exact.arrays import Array

Link: TypeAlias = tuple[Any, Any]

LAYER_GAP = 2.4
"""The distance between layers; neighbours in the fullest layer are 1 apart."""

_CLEARANCE = 0.3
_FLATNESS = np.array([1, 2])  # a label is about twice as wide as it is tall
_ALONG = np.linspace(0, 1, 41)[:, None]


def place_nodes(
    sources: Sequence[Hashable],
    pools: Sequence[Hashable],
    terminals: Sequence[Hashable],
    links: Sequence[Link],
) -> dict[Any, Array]:
    """Put sources left and terminals right, and each pool after those that feed it.

    The pools of a cycle share a layer.
    """
    graph = nx.DiGraph(links)
    graph.add_nodes_from([*sources, *pools, *terminals])
    cycles = nx.condensation(graph.subgraph(pools))
    layers = [list(sources)]
    for generation in nx.topological_generations(cycles):
        layers.append([pool for pool in pools if cycles.graph["mapping"][pool] in generation])
    layers.append(list(terminals))
    height = max(map(len, layers))
    gap = max(LAYER_GAP, 1.2 * height / (len(layers) - 1))
    places: dict[Any, Array] = {}

    def mean_height(node: Hashable) -> float:
        return -np.mean([places[n][1] for n in graph.predecessors(node) if n in places] or [0])

    for depth, layer in enumerate(layers):
        is_pool = 0 < depth < len(layers) - 1
        for k, node in enumerate(sorted(layer, key=mean_height) if is_pool else layer):
            places[node] = np.array([depth * gap, height * (0.5 - (k + 0.5) / len(layer))])
    return places


def curve(start: Array, end: Array, bend: float) -> Array:
    """Return points along the parabola that matplotlib's ``arc3`` draws for ``rad=bend``."""
    x, y = end - start
    control = (start + end) / 2 + bend * np.array([y, -x])
    return (1 - _ALONG) ** 2 * start + 2 * _ALONG * (1 - _ALONG) * control + _ALONG**2 * end


def choose_bends(places: dict[Any, Array], links: Sequence[Link]) -> dict[Link, float]:
    """Bend each arc as little as keeps it clear of other nodes, and of its reverse."""
    bends, known = {}, set(links)
    for tail, head in links:
        others = np.array([p for n, p in places.items() if n not in (tail, head)]).reshape(-1, 2)
        options = [0.0, 0.08, -0.08, 0.16, -0.16, 0.25, -0.25, 0.35, -0.35]
        if (head, tail) in known:
            options = [0.2, 0.3, 0.4]
        room = [_distances(curve(places[tail], places[head], b), others).min() for b in options]
        bends[tail, head] = options[int(np.minimum(room, _CLEARANCE).argmax())]
    return bends


def place_labels(curves: dict[Link, Array], nodes: Array) -> dict[Link, Array]:
    """Choose a point on each curve, away from the other curves, the nodes and earlier labels."""
    chosen: dict[Link, Array] = {}
    for link, points in curves.items():
        spots = points[8:-8]
        others = np.vstack([nodes, *(c for key, c in curves.items() if key != link)])
        taken = np.vstack([nodes, *chosen.values()])
        room = np.minimum(
            _distances(spots, others), _distances(spots * _FLATNESS, taken * _FLATNESS) / 2.5
        )
        off_centre = abs(np.linspace(-1, 1, len(spots)))
        chosen[link] = spots[(np.minimum(room, _CLEARANCE) - 0.02 * off_centre).argmax()]
    return chosen


def choose_side(place: Array, drawn: Array) -> int:
    """Return 1 to write a name above its node, or -1 if there is more room below."""
    above, below = _distances(place + np.array([[0, _CLEARANCE], [0, -_CLEARANCE]]), drawn)
    return 1 if above >= min(below, 0.8 * _CLEARANCE) else -1


def _distances(points: Array, others: Array) -> Array:
    """Return the distance from each point to the nearest of the others."""
    return np.linalg.norm(points[:, None] - others, axis=2).min(axis=1, initial=np.inf)

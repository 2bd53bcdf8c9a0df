"""Checking a flow against the network alone, with no formulation in between."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import networkx as nx
import numpy as np

from rank1hull.exact.arrays import Array
from rank1hull.polyhedra.system import floats
from rank1hull.pooling.network import Network
from rank1hull.pooling.parts import Name
from rank1hull.pooling.routes import Link

TOLERANCE = 1e-6
"""A constraint may be missed by this share of its own size, or of 1 if that is greater."""


def true_cost(network: Network, flows: Mapping[Link, float]) -> float | None:
    """Return the cost of ``flows``, penalties included, or ``None`` if they are infeasible."""
    graph = nx.DiGraph()
    graph.add_nodes_from(network.nodes)
    graph.add_weighted_edges_from((*link, flow) for link, flow in flows.items() if flow > 0)
    inflow, outflow = graph.in_degree(weight="weight"), graph.out_degree(weight="weight")
    amounts: list[tuple[Any, float]] = [(arc, flows[arc.tail, arc.head]) for arc in network.arcs]
    amounts += [(source, outflow[source.name]) for source in network.sources]
    amounts += [(pool, inflow[pool.name]) for pool in network.pools]
    amounts += [(terminal, inflow[terminal.name]) for terminal in network.terminals]
    for part, amount in amounts:
        if _exceeds(part.lower, amount) or (
            part.upper is not None and _exceeds(amount, part.upper)
        ):
            return None
    for pool in network.pools:
        if _exceeds(*sorted((inflow[pool.name], outflow[pool.name]), reverse=True)):
            return None

    cost = sum(float(arc.cost) * flows[arc.tail, arc.head] for arc in network.arcs)
    qualities = _qualities(network, graph)
    largest = np.abs(_source_qualities(network)).max(axis=0, initial=0)
    for terminal in network.terminals:
        if terminal.name not in qualities:
            continue
        volume = inflow[terminal.name]
        limits = terminal.min_quality, terminal.max_quality, terminal.penalty
        for quality, size, low, high, price in zip(
            qualities[terminal.name], largest, *limits, strict=True
        ):
            miss = 0.0 if low is None else volume * max(float(low) - quality, 0)
            miss += 0.0 if high is None else volume * max(quality - float(high), 0)
            if price is not None:
                cost += float(price) * miss
            elif miss > TOLERANCE * max(volume, 1) * size:
                return None
    return float(cost)


def _exceeds(first: Any, second: Any) -> bool:
    return float(first) - float(second) > TOLERANCE * max(float(first), 1)


def _source_qualities(network: Network) -> Array:
    values = floats(value for source in network.sources for value in source.qualities)
    return values.reshape(len(network.sources), network.quality_count)


def _qualities(network: Network, graph: Any) -> dict[Name, Array]:
    """Solve the mixing equations at every node that some flow reaches from a source."""
    sources = [source.name for source in network.sources]
    fed = [node for layer in nx.bfs_layers(graph, sources) for node in layer][len(sources) :]
    if not fed:
        return {}
    # Each node's quality is the mean of its feeders', weighted by the flows.
    weights = nx.to_numpy_array(graph, [*sources, *fed]).T[len(sources) :]
    weights /= weights.sum(axis=1, keepdims=True)
    mixing = np.eye(len(fed)) - weights[:, len(sources) :]
    supplied = weights[:, : len(sources)] @ _source_qualities(network)
    return dict(zip(fed, np.linalg.lstsq(mixing, supplied)[0], strict=True))

import pickle
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import rank1hull as rh
from rank1hull.pooling import Arc, Network, Pool, Source, Terminal
from tests.pooling.reference import varied_network


@pytest.mark.parametrize("seed", range(5))
def test_round_trips(seed):
    network = varied_network(seed, "cyclic")
    assert Network.from_networkx(network.to_networkx()) == network
    assert pickle.loads(pickle.dumps(network)) == network
    assert network != varied_network(seed + 1, "cyclic")


def test_a_graph_needs_only_kinds():
    graph = nx.DiGraph([("s", "t", {"cost": -0.1, "colour": "red"})])
    graph.add_nodes_from([("s", {"kind": "source"}), ("t", {"kind": "terminal", "upper": np.inf})])
    expected = Network([Source("s")], [], [Terminal("t")], [("s", "t", Fraction(-1, 10))])
    assert Network.from_networkx(graph) == expected


def network(sources=(), terminals=(), arcs=()):
    return Network([Source("s", [1]), *sources], ["p"], [Terminal("t"), *terminals], arcs)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Pool("p", lower=2, upper=1), "0 <= lower <= upper"),
        (lambda: Arc("a", "b", lower=-1), "0 <= lower <= upper"),
        (lambda: Arc("a", "b", float("nan")), "cost of arc"),
        (lambda: Source(None), "name a node"),
        (lambda: Terminal("t", penalty=[-1]), "negative penalty"),
        (lambda: network(sources=[Source("p", [1])]), "given twice"),
        (lambda: network(sources=[Source("r", [1, 2])]), "has 2 qualities"),
        (lambda: network(terminals=[Terminal("u", max_quality=[1, 2])]), "has 2 entries"),
        (lambda: network(arcs=[("s", "p"), ("s", "p", 1)]), "given twice"),
        (lambda: network(arcs=[("s", "x")]), "unknown node 'x'"),
        *[(lambda a=arc: network(arcs=[tuple(a)]), "not allowed") for arc in ("ps", "tp", "pp")],
        (lambda: Network.from_networkx(nx.Graph()), "DiGraph"),
        (lambda: Network.from_networkx(nx.DiGraph([(1, 2)])), "kind of node 1"),
    ],
)
def test_bad_networks(call, message):
    with pytest.raises(rh.InvalidInputError, match=message):
        call()

"""The pooling optimum by SCIP, from a model of qualities that shares nothing with the library's."""

import random
from dataclasses import replace
from itertools import pairwise

import networkx as nx
import pyscipopt

from rank1hull.pooling import Network, random_network


def optimum(network):
    """Return the least cost, or None if there is no feasible flow."""
    model, graph = pyscipopt.Model(), network.to_networkx()
    model.hideOutput()
    model.setParam("numerics/feastol", 1e-7)
    sources = {s.name: s.qualities for s in network.sources}
    terminals = {t.name for t in network.terminals}
    flow = {
        (a.tail, a.head): model.addVar(lb=float(a.lower), ub=a.upper and float(a.upper))
        for a in network.arcs
    }
    cost = pyscipopt.quicksum(float(a.cost) * flow[a.tail, a.head] for a in network.arcs)

    def amount(links):
        return pyscipopt.quicksum(flow[link] for link in links)

    for name, node in network.nodes.items():
        through = amount(graph.out_edges(name) if name in sources else graph.in_edges(name))
        model.addCons(through >= float(node.lower))
        if node.upper is not None:
            model.addCons(through <= float(node.upper))
    for pool in network.pools:
        model.addCons(amount(graph.in_edges(pool.name)) == amount(graph.out_edges(pool.name)))
        linked = nx.ancestors(graph, pool.name) | nx.descendants(graph, pool.name)
        if linked.isdisjoint(sources) or linked.isdisjoint(terminals):
            model.addCons(amount(graph.in_edges(pool.name)) == 0)
    for k in range(network.quality_count):
        quality = {name: float(values[k]) for name, values in sources.items()}
        low, high = min(quality.values()), max(quality.values())
        quality |= {pool.name: model.addVar(lb=low, ub=high) for pool in network.pools}
        for node in (*network.pools, *network.terminals):
            links = list(graph.in_edges(node.name))
            mass = pyscipopt.quicksum(quality[link[0]] * flow[link] for link in links)
            if node.name not in terminals:
                model.addCons(mass == quality[node.name] * amount(graph.out_edges(node.name)))
                continue
            for sign, limit in ((1, node.max_quality[k]), (-1, node.min_quality[k])):
                if limit is not None:
                    miss = model.addVar(ub=0 if node.penalty[k] is None else None)
                    model.addCons(sign * (mass - float(limit) * amount(links)) <= miss)
                    cost += float(node.penalty[k] or 0) * miss
    model.setObjective(cost)
    model.optimize()
    assert model.getStatus() in ("optimal", "infeasible")
    return model.getObjVal() if model.getStatus() == "optimal" else None


def varied_network(seed, kind):
    """A tiny network with what the generator leaves out: lower bounds, penalties, lost arcs."""
    rng = random.Random(seed)
    net = random_network(sources=3, pools=2, terminals=2, density=0.8, kind=kind, seed=seed)

    def rarely(value, otherwise, odds=0.15):
        return value if rng.random() < odds else otherwise

    def bounded(part, most):
        upper = rarely(rng.randint(1, most), rarely(0, part.upper, 0.02))
        return replace(part, upper=upper, lower=0 if upper == 0 else rarely(1, 0))

    values = sorted(source.qualities[0] for source in net.sources)
    middle = [(a + b) / 2 for a, b in pairwise(values)]
    terminals = [
        replace(
            bounded(terminal, 30),
            min_quality=[rarely(middle[0], None, 0.4)],
            max_quality=[rng.choice(middle)],
            penalty=[rarely(rng.randint(1, 9), None, 0.3)],
        )
        for terminal in net.terminals
    ]
    sources = [replace(bounded(s, 30), upper=rarely(None, s.upper)) for s in net.sources]
    pools = [bounded(pool, 30) for pool in net.pools]
    arcs = [bounded(arc, 20) for arc in net.arcs if rng.random() < 0.9]
    return Network(sources, pools, terminals, arcs)

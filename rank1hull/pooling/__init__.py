"""The generalized pooling problem, built from the library's sets, hulls and discretizations."""

from rank1hull.pooling.examples import example
from rank1hull.pooling.formats import read, write
from rank1hull.pooling.gaps import gap_table
from rank1hull.pooling.generators import random_network
from rank1hull.pooling.mining import mining_network
from rank1hull.pooling.model import Model, formulate
from rank1hull.pooling.network import Network
from rank1hull.pooling.parts import Arc, Pool, Source, Terminal
from rank1hull.pooling.solver import Result, solve
from rank1hull.pooling.table import GapTable

__all__ = [
    "Arc",
    "GapTable",
    "Model",
    "Network",
    "Pool",
    "Result",
    "Source",
    "Terminal",
    "example",
    "formulate",
    "gap_table",
    "mining_network",
    "random_network",
    "read",
    "solve",
    "write",
]

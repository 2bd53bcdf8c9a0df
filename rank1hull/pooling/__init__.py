"""The generalized pooling problem, built from the library's sets, hulls and discretizations."""

from rank1hull.pooling.network import Network
from rank1hull.pooling.parts import Arc, Pool, Source, Terminal

__all__ = ["Arc", "Network", "Pool", "Source", "Terminal"]

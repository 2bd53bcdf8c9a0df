"""The two tables of duality gaps on the Literature instances, rebuilt beside the published ones.

L12 to L14 are built in. The other nine are read from ``RANK1HULL_DATA`` if that is set, and their
MILPs then take a few minutes.
"""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from paper_checks.check import Outcome
from rank1hull import pooling

BUILT_IN = ("L12", "L13", "L14")

# The best feasible values known. For D1 the paper had a worse one than -1989.06. Its gaps are
# measured from the value that its 1.06 implies for the LP bound -1994.004.
BEST = {
    "L1": -42.5833,
    "L2": -549.8031,
    "L3": -549.8031,
    "L4": -561.0447,
    "L5": -877.6457,
    "L6": -450,
    "L12": -400,
    "L13": -600,
    "L14": -750,
    "L15": -4391.826,
    "C2": -673.8616,
    "D1": -1994.004 / 1.0106,
}

LP_COLUMNS = ("F1S", "F2S", "F1T", "F2T", "F1S&F1T", "F2S&F1T", "F1S&F2T", "F2S&F2T", "F1ST")
LP_GAPS = {
    "L1": (1.01, 0.86, 1.01, 1.01, 1.01, 0.86, 1.01, 0.86, 1.01),
    "L2": (55.24, 55.24, 55.74, 52.83, 55.24, 55.24, 52.83, 52.83, 55.24),
    "L3": (4.55, 4.55, 4.55, 4.55, 4.55, 4.55, 4.55, 4.55, 4.55),
    "L4": (2.45, 2.45, 2.45, 2.45, 2.45, 2.45, 2.45, 2.45, 2.45),
    "L5": (10.80, 10.80, 11.26, 9.60, 10.80, 10.80, 9.60, 9.60, 10.80),
    "L6": (22.22, 22.06, 20.37, 20.37, 20.37, 20.37, 20.37, 20.37, 20.37),
    "L12": (25.00, 25.00, 25.00, 25.00, 25.00, 25.00, 25.00, 25.00, 25.00),
    "L13": (66.67, 66.67, 66.67, 66.67, 66.67, 66.67, 66.67, 66.67, 66.67),
    "L14": (16.67, 16.67, 16.67, 6.67, 16.67, 16.67, 6.67, 6.67, 16.67),
    "L15": (37.41, 25.88, 25.88, 25.88, 25.88, 25.88, 25.88, 25.88, 25.88),
    "C2": (1.23, 1.23, 1.23, 1.23, 1.23, 1.23, 1.23, 1.23, 1.23),
    "D1": (1.06, 1.06, 1.06, 1.06, 1.06, 1.06, 1.06, 1.06, 1.06),
}

# D1 is left out: the paper stopped each of its MILPs after 30 minutes.
MILP_COLUMNS = ("M1S", "M2S", "M3S", "M1T", "M2T", "M3T")
MILP_GAPS = {
    "L1": (0.33, 0.33, 0.26, 0.36, 0.36, 0.59),
    "L2": (2.96, 2.96, 15.66, 2.70, 2.70, 1.55),
    "L3": (2.96, 2.96, 3.58, 1.97, 1.97, 1.55),
    "L4": (1.96, 1.96, 2.45, 0.47, 0.47, 0.26),
    "L5": (2.88, 2.88, 4.19, 0.96, 0.96, 0.05),
    "L6": (0.00, 0.00, 0.00, 0.00, 0.00, 0.00),
    "L12": (0.00, 0.00, 0.00, 0.00, 0.00, 0.00),
    "L13": (0.00, 0.00, 0.00, 0.00, 0.00, 0.00),
    "L14": (0.00, 0.00, 4.76, 1.91, 1.91, 0.00),
    "L15": (0.77, 0.68, 1.20, 1.20, 1.20, 0.68),
    "C2": (0.14, 0.14, 0.10, 0.10, 0.10, 0.14),
}


def instance(name: str) -> pooling.Network | None:
    """Return a Literature instance, or ``None`` if it needs data that was not given."""
    if name in BUILT_IN:
        return pooling.example(name)
    folder = os.environ.get("RANK1HULL_DATA")
    return pooling.read(Path(folder, "pooling", "dpp", f"gpp{name}.dpp")) if folder else None


@dataclass(frozen=True)
class PublishedTable:
    """Gaps in percent, which ours must meet to within ``points``."""

    result: str
    columns: tuple[str, ...]
    gaps: Mapping[str, tuple[float, ...]]
    points: float

    def run(self, examples: int, seed: int) -> Outcome:
        """Solve every cell under the paper's assumption of no recirculation."""
        networks = {name: net for name in self.gaps if (net := instance(name)) is not None}
        table = pooling.gap_table(networks, self.columns, BEST, recirculation=False)
        lines, misses = ["ours/published" + "".join(f"{c:>13}" for c in self.columns)], 0
        for name, ours in zip(table.instances, table.gaps, strict=True):
            cells = []
            for gap, published in zip(ours, self.gaps[name], strict=True):
                is_miss = gap is None or abs(gap - published) > self.points
                text = "none" if gap is None else f"{gap:z.2f}"
                cells.append(f"{'!' * is_miss}{text}/{published:.2f}".rjust(13))
                misses += is_miss
            lines.append(name.ljust(14) + "".join(cells))
        if absent := len(self.gaps) - len(networks):
            lines.append(f"{absent} more instances need RANK1HULL_DATA; see docs/pooling.md")
        verdict = f"DIFFERS in {misses} cells" if misses else f"agrees to {self.points} points"
        return Outcome(len(networks) * len(self.columns), verdict, not misses, "\n".join(lines))


CHECKS = [
    PublishedTable("Literature instances, gaps via LP", LP_COLUMNS, LP_GAPS, 0.04),
    PublishedTable("Literature instances, gaps via MILP", MILP_COLUMNS, MILP_GAPS, 0.1),
]

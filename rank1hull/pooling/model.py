"""A formulation as a cvxpy problem that the user may extend."""

from __future__ import annotations

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from rank1hull.errors import InvalidInputError
from rank1hull.exact.numbers import brief
from rank1hull.hulls.discretization import read_levels
from rank1hull.pooling.names import parse
from rank1hull.pooling.network import Network, as_network
from rank1hull.pooling.parts import Name
from rank1hull.pooling.program import Program


class Size(NamedTuple):
    """The size of a model. The ``variables`` include the ``binaries``."""

    variables: int
    binaries: int
    constraints: int
    nonzeros: int


class Model:
    """One formulation of one network, from :func:`formulate`."""

    def __init__(
        self, network: Network, formulation: str, levels: int, recirculation: bool
    ) -> None:
        if not isinstance(recirculation, bool | np.bool_):
            raise InvalidInputError(f"recirculation is {brief(recirculation)}; give True or False")
        self._network, self._formulation = as_network(network), parse(formulation)
        self._program = Program(network, self._formulation, read_levels(levels), recirculation)

    @property
    def size(self) -> Size:
        """The numbers of variables, binaries, constraints and nonzeros."""
        system = self._program.system
        return Size(system.size, len(system.binaries), len(system.rhs), system.nonzeros)

    @cached_property
    def _stated(self) -> tuple[Any, Any]:
        import cvxpy as cp

        system = self._program.system
        binaries = (np.array(system.binaries),) if system.binaries else False
        x = cp.Variable(system.size, boolean=binaries)
        matrix, rhs, is_equation = system.matrices()
        constraints = [x >= 0]
        if is_equation.any():
            constraints.append(matrix[is_equation] @ x == rhs[is_equation])
        if not is_equation.all():
            constraints.append(matrix[~is_equation] @ x <= rhs[~is_equation])
        return cp.Problem(cp.Minimize(self._program.objective() @ x), constraints), x

    @property
    def problem(self) -> Any:
        """The ``cvxpy.Problem``."""
        return self._stated[0]

    def flow(self, tail: Name, head: Name) -> Any:
        """Return the flow on an arc, as a cvxpy expression in the variables of :attr:`problem`."""
        if not all(isinstance(end, Name | np.integer) for end in (tail, head)) or (
            (tail, head) not in self._program.flows
        ):
            raise InvalidInputError(
                f"({brief(tail)}, {brief(head)}) is not an arc; give the names of an arc's ends"
            )
        return self._stated[1][self._program.flows[tail, head]]

    def __getstate__(self) -> dict[str, Any]:
        # A solved cvxpy problem holds solver objects that do not pickle.
        return {key: value for key, value in vars(self).items() if key != "_stated"}

    def __repr__(self) -> str:
        counts = ", ".join(f"{count:,} {noun}" for noun, count in self.size._asdict().items())
        return f"<Model {self._formulation.name}: {counts}>"


def formulate(
    network: Network, formulation: str, *, levels: int = 3, recirculation: bool = True
) -> Model:
    """Build a formulation without solving it. The arguments are those of :func:`solve`.

    >>> import cvxpy as cp
    >>> from rank1hull.pooling import example
    >>> model = formulate(example("Haverly1"), "F1S")
    >>> round(float(model.problem.solve(cp.HIGHS)))
    -500
    """
    return Model(network, formulation, levels, recirculation)

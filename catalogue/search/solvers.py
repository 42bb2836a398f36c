"""The two solvers of a node, by name. A solver's libraries are imported when it is made."""

from collections.abc import Collection
from typing import TYPE_CHECKING, Literal, Protocol, cast, get_args

from ..errors import InputError
from ..runtime.stop import Stop

if TYPE_CHECKING:
    import numpy as np

    from .tree import Node, Plan, Tree

SolverName = Literal["cover", "gurobi"]


class Solver(Protocol):
    tree: "Tree"

    def solve(self, node: "Node") -> "tuple[np.ndarray, bool]":
        """Solutions, one to a row, and True if the node holds no class but theirs and the cuts."""

    def close(self) -> None:
        """Give back memory, and any licence."""


def check_solver(name: str) -> SolverName:
    if name not in get_args(SolverName):
        raise InputError(f"There is no solver called {name!r:.40}. Use cover or gurobi.")
    return cast(SolverName, name)


def make_solver(plan: "Plan", name: SolverName, stop: Stop, cuts: Collection[str] = ()) -> Solver:
    """A solver on the tree of a plan. `gurobi` reports no class whose label is among the `cuts`."""
    if name == "gurobi":
        from .master_problem import GurobiSolver

        return GurobiSolver(plan, stop, cuts)
    from .cover import CoverSolver

    return CoverSolver(plan, stop)

"""What a run of `solve` stores."""

import copy
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._events import State, Watch
from ._inputs import Array
from ._results import Solution
from ._solver import Solver

Keep: TypeAlias = Callable[[float, Array, Array], Any]


class Outputs:
    def __init__(
        self,
        solver: Solver,
        keep: Keep | None,
        watched: list[Watch] | None,
        seen: Callable[[Array], Array],
    ) -> None:
        self._solver, self._keep, self._watched, self._seen = solver, keep, watched, seen
        self._states: list[State] = []
        self._kept: list[Any] = []
        self.times: list[float] = []

    def add(self, state: State) -> None:
        if self._keep is None:
            self._states.append(state)
        else:
            # The result may be a buffer that is used again, or a view that holds the whole field.
            kept = self._keep(state.t, self._seen(state.psi), self._seen(state.dpsi))
            self._kept.append(copy.deepcopy(kept))
        self.times.append(state.t)

    def solution(self, status: int) -> Solution:
        solver, has_fields = self._solver, self._keep is None
        psi, dpsi = self._fields(self._states) if has_fields else (None, None)
        solution = Solution(np.array(self.times), psi, dpsi, solver.statistics)
        solution.coordinates = tuple(map(solver.coordinates, range(len(solver.shape))))
        solution.status = status
        if not has_fields:
            solution.kept = _stacked(self._kept)
        if self._watched is not None:
            found = [watch.states for watch in self._watched]
            solution.t_events = [np.array([state.t for state in states]) for states in found]
            if has_fields:
                fields = list(map(self._fields, found))
                solution.psi_events = [psi for psi, _ in fields]
                solution.dpsi_events = [dpsi for _, dpsi in fields]
        return solution

    def _fields(self, states: list[State]) -> tuple[Array, Array]:
        if not states:
            nothing = self._seen(self._solver.psi)[np.newaxis][:0].copy()
            return nothing, nothing
        psi = np.array([self._seen(state.psi) for state in states])
        return psi, np.array([self._seen(state.dpsi) for state in states])


def _stacked(values: list[Any]) -> NDArray[Any]:
    try:
        return np.array(values)
    except ValueError:
        return np.fromiter(values, object, len(values))

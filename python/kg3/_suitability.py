"""Whether the grid and its boundaries suit the field of a run."""

from contextlib import suppress

import numpy as np

from ._errors import warn
from ._inputs import Array
from ._solver import Solver

# The share of the field in the top third of the wavenumbers at which a smooth field's error is
# of the order of 1e-3. A jump at a boundary is held to the same share of the field's size.
_TAIL = 5e-3
# How many times the largest difference between neighbours makes a jump.
_JUMP = 4
# The most looks at the tail in a run, after the one at its start.
_LOOKS = 8


class GridCheck:
    """Looks at a run now and then, and warns once at its end."""

    def __init__(self, solver: Solver, end: float, *, is_nonlinear: bool) -> None:
        # A lattice is meant to be what it is.
        self._solver, self._may_alias = solver, is_nonlinear and not solver._options.stencil
        self._peaks = np.zeros(2)
        self._interval, self._last_look = abs(end - solver.t) / _LOOKS, solver.t
        background = solver._kernel.record.get(("background", 0))
        fields = solver.psi.reshape(-1, *solver.shape)
        levels = background.arguments[0].reshape(fields.shape) if background else 0 * fields
        jumps = (
            _jump(*pair, solver._options.boundary) for pair in zip(fields, levels, strict=True)
        )
        self._doubt = next(filter(None, jumps), None)
        self._look()

    def at_output(self) -> None:
        if abs(self._solver.t - self._last_look) >= self._interval:
            self._look()

    def at_end(self) -> None:
        if self._solver.t != self._last_look:
            self._look()
        # A scheme that is unstable fills the tail too.
        if not self._solver._has_warned:
            warn(self._doubt)

    def _look(self) -> None:
        self._last_look = self._solver.t
        if self._doubt or not self._may_alias:
            return
        # What layers or damping have left of a field may be mostly tail, and no longer matters.
        peaks = np.array([np.abs(array).max() for array in self._solver.get_state()])
        self._peaks = np.maximum(self._peaks, peaks)
        left = np.divide(peaks, self._peaks, out=np.zeros(2), where=peaks > 0).max()
        # It samples the callables, which may be singular at this very time.
        with suppress(ArithmeticError, ValueError):
            tail = self._solver._resolution(0).tail
            if tail * left > _TAIL:
                self._doubt = (
                    f"The grid is too coarse: at t = {self._last_look:g}, {tail:.1%} of the field "
                    "is in the top third of its wavenumbers, and a nonlinear force is aliased "
                    "there. Use more points."
                )


def _jump(psi: Array, background: Array, boundaries: tuple[str, ...]) -> str | None:
    least = _TAIL * np.abs(psi).max()
    for axis, boundary in enumerate(map(str.lower, boundaries)):
        # Eighths, whose differences cannot overflow.
        lines = np.moveaxis(psi / 8 - background / 8, axis, 0)
        if len(lines) < 2 * _JUMP or boundary == "neumann":
            continue
        is_periodic = boundary == "periodic"
        jump = np.abs(lines[-1] - lines[0] if is_periodic else 2 * lines[[0, -1]]).max()
        if jump > least / 8 and jump / _JUMP > np.abs(np.diff(lines, axis=0)).max():
            if is_periodic:
                return (
                    f"psi0 jumps between the two ends of axis {axis}, which the periodic boundary "
                    'joins. A kink needs a background, or another boundary such as "neumann".'
                )
            return (
                f'psi0 jumps at a wall of axis {axis}, where the "dirichlet" boundary holds 0. '
                "A background gives the walls other values."
            )
    return None

"""What the diagnostics and `solve` return."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._inputs import Array


class Statistics(NamedTuple):
    """The steps kept, the steps that error control threw away, and the real transforms."""

    steps: int
    rejections: int
    transforms: int


class Energy(NamedTuple):
    """Integrals over the domain.

    Attributes:
        total: The sum of the four parts.
        kinetic: Of ψ′²/2.
        gradient: Of c²|∇ψ|²/2.
        rest: Of m₀²ψ²/2.
        potential: Of minus each term times the antiderivative of its law.
    """

    total: float
    kinetic: float
    gradient: float
    rest: float
    potential: float


class Moments(NamedTuple):
    """The means and variances of ψ and of ψ′ over the grid's points."""

    mean: float
    variance: float
    dpsi_mean: float
    dpsi_variance: float


class Spectrum(NamedTuple):
    """One value for each shell of |k|. An empty shell has zeros.

    Attributes:
        modes: The number of modes; k and −k count as two.
        wavenumber: Their mean |k|.
        power: Their share of the mean of ψ².
        oscillating: How many of them have a positive squared frequency.
        occupation: The mean occupation number of those; the vacuum has ½.
    """

    modes: NDArray[np.float64]
    wavenumber: NDArray[np.float64]
    power: NDArray[np.float64]
    oscillating: NDArray[np.float64]
    occupation: NDArray[np.float64]


class Resolution(NamedTuple):
    """How well a step and the grid resolve the field.

    Attributes:
        max_step: The longest step that resolves every mode that matters.
        unresolved: The share of the field in modes that turn by more than a radian in the step.
        tail: The share of the field in the top third of the wavenumbers.
    """

    max_step: float
    unresolved: float
    tail: float


class _Outputs(NamedTuple):
    t: NDArray[np.float64]
    # None under `keep`. With Any in its place, no caller has to check for that.
    psi: Array | Any
    dpsi: Array | Any
    statistics: Statistics


class Solution(_Outputs):
    """The field at the output times. It unpacks as t, psi, dpsi and statistics.

    Attributes:
        t: The times.
        psi: ψ, with time as the first axis: `psi[j]` is the field at `t[j]`. None under `keep`.
        dpsi: ψ′, likewise.
        statistics: The work that it took.
        coordinates: The points of each axis.
        kept: What `keep` returned, with time as the first axis. None without it.
        t_events: For each event, the times at which it happened. None without events.
        psi_events: For each event, ψ at those times. None without events, and under `keep`.
        dpsi_events: ψ′, likewise.
        status: 0 if the run reached its end, 1 if an event ended it, and −1 if it failed.
    """

    coordinates: tuple[NDArray[np.float64], ...] = ()
    kept: NDArray[Any] | Any = None
    t_events: list[NDArray[np.float64]] | Any = None
    psi_events: list[Array] | Any = None
    dpsi_events: list[Array] | Any = None
    status: int = 0

"""What a kernel is built from. src/options.rs reads these by their attributes."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from ._errors import InputError
from ._inputs import number


@dataclass(frozen=True)
class Options:
    shape: tuple[int, ...]
    length: tuple[float, ...]
    boundary: tuple[str, ...]
    method: str
    rest_mass: float
    wave_speed: float
    damping: float
    error_control: bool
    simd: str
    transform: str
    threads: int
    # Older pickles lack the rest, as they do the last of `Room`.
    components: int | None = None
    stencil: int = 0


class Room(NamedTuple):
    """The kernel's capacities."""

    profiles: int = 1
    uniform_profiles: int = 1
    terms: int = 8
    fields: int = 0
    monomials: int = 0
    backgrounds: int = 0
    absorbers: int = 0

    def holding(self, needs: "Room") -> "Room":
        """Grown by at least a half where it falls short, so that growing stays rare."""
        return Room._make(
            room if need <= room else min(max(need, room + room // 2), most)
            for room, need, most in zip(self, needs, MOST_ROOM, strict=True)
        )


MOST_ROOM = Room(1024, 1024, 1024, 1024, 4096, 1, 1)


def per_axis(name: str, values: object, axes: int, of: str = "the grid has {} axes") -> list[Any]:
    """One value for each axis or other part, from that or from one for all."""
    if np.ndim(np.asarray(values, object)) == 0:
        return [values] * axes
    items = list(np.asarray(values, object))
    if len(items) != axes:
        raise InputError(f"{name} has {len(items)} entries, but {of.format(axes)}.")
    return items


def per_component(name: str, values: object, components: int | None) -> list[float]:
    items = per_axis(name, values, components or 1, "the number of components is {}")
    return [number(name, item) for item in items]


def layer_widths(widths: object, shape: tuple[int, ...]) -> list[tuple[float, float]]:
    """A pair for each axis, from one number for all ends, or a number or a pair for each axis."""
    if np.ndim(np.asarray(widths, object)) == 0:
        width = number("absorber", widths)
        return [(width, width) if points > 1 else (0, 0) for points in shape]
    if len(shape) == 1 and np.shape(np.asarray(widths, object)) == (2,):
        widths = [widths]
    axes = per_axis("absorber", widths, len(shape))
    pairs = (per_axis("absorber", ends, 2, "an axis has {} ends") for ends in axes)
    return [(number("absorber", first), number("absorber", last)) for first, last in pairs]


def precision(dtype: DTypeLike) -> np.dtype[np.floating[Any]]:
    for choice in (np.float64, np.float32):
        if np.dtype(dtype) == choice:
            return np.dtype(choice)
    raise InputError(f"dtype must be float64 or float32, not {np.dtype(dtype)}.")

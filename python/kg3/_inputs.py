"""Makes what users give clean for the kernel, or says what is wrong with it."""

import math
import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Array: TypeAlias = NDArray[np.floating[Any]]
Monomials: TypeAlias = Mapping[Any, float]

# More than any array here has, and few enough to end the search of a list that holds itself.
_MOST_AXES = 6


def _is_masked(values: object, axes: int = _MOST_AXES) -> bool:
    if isinstance(values, np.ndarray):
        if type(values) is not np.ndarray and np.ma.is_masked(values):
            return True
        values = values.ravel().tolist() if values.dtype == object else ()
    if not axes or not isinstance(values, Sequence) or isinstance(values, str | bytes | memoryview):
        return False
    return any(_is_masked(item, axes - 1) for item in values if type(item) is not float)


def any_array(name: str, values: object) -> NDArray[Any]:
    """Values of any shape and type. NumPy alone would drop masks."""
    if _is_masked(values):
        raise InputError(f"{name} has masked values.")
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InputError(f"{name} has no regular shape.") from error
    if array.dtype == object and any(np.iscomplexobj(item) for item in array.ravel()):
        return array.astype(np.complex128)
    return array


def real_array(name: str, values: object) -> NDArray[Any]:
    """The same for real numbers. NumPy alone would drop imaginary parts."""
    array = any_array(name, values)
    if array.dtype.kind == "c":
        raise TypeError(f"{name} is complex, where a real number is needed.")
    # Fractions, and integers past 64 bits, are held as objects.
    items = array.ravel() if array.dtype == object else ()
    if array.dtype == object and all(hasattr(item, "__float__") for item in items):
        try:
            array = array.astype(np.float64)
        except OverflowError:
            raise InputError(f"{name} is too large for float64.") from None
    if array.dtype.kind not in "biuf":
        found = f"an array of {array.dtype}" if array.ndim else repr(values)
        raise TypeError(f"{name} must be real, not {found}.")
    return array


def require_finite(name: str, array: NDArray[Any]) -> None:
    is_finite = np.isfinite(array)
    if not is_finite.all():
        index = tuple(np.argwhere(~is_finite)[0].tolist())
        found = "NaN" if np.isnan(array[index]) else "infinite"
        raise InputError(f"{name}{list(index) if index else ''} is not finite: it is {found}.")


def number(name: str, value: object) -> float:
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    array = real_array(name, value)
    if array.ndim:
        raise InputError(f"{name} must be one number, not of shape {array.shape}.")
    require_finite(name, array)
    return float(array)


def numbers(name: str, values: object) -> NDArray[np.float64]:
    array = real_array(name, values)
    if array.ndim != 1:
        raise InputError(f"{name} must have one dimension, not the shape {array.shape}.")
    require_finite(name, array)
    return np.array(array, np.float64)


def count(name: str, value: SupportsIndex, bits: int = 32) -> int:
    try:
        index = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}.") from None
    if not 0 <= index < 2**bits:
        raise InputError(f"{name} is {'negative' if index < 0 else 'too large'}: {index}.")
    return index


def polynomial(monomials: Monomials, components: int) -> tuple[list[float], list[int]]:
    """Its coefficients, and their rows of powers one after another."""
    if not isinstance(monomials, Mapping):
        raise TypeError(f"A polynomial must map powers to coefficients, not be {monomials!r}.")
    powers: list[int] = []
    for key in monomials:
        row = key if isinstance(key, tuple) else (key,)
        if len(row) != components:
            raise InputError(f"The powers {key} must be one for each of {components} components.")
        powers += (count("A power", power) for power in row)
    return [number(f"The coefficient of {key}", c) for key, c in monomials.items()], powers


def direction_of(direction: ArrayLike | None, components: int) -> list[float]:
    """Empty for none."""
    if direction is None:
        return []
    values: list[float] = numbers("direction", direction).tolist()
    if len(values) != components:
        raise InputError(f"direction has {len(values)} entries, for {components} components.")
    return values


@dataclass(frozen=True)
class Grid:
    """The shape and the type of the kernel's arrays."""

    shape: tuple[int, ...]
    dtype: np.dtype[np.floating[Any]]

    def empty(self) -> Array:
        return np.empty(self.shape, self.dtype)

    def convert(self, name: str, values: object) -> Array:
        """A new array in C order, to which the values are broadcast."""
        array = real_array(name, values)
        sizes = zip(array.shape[::-1], self.shape[::-1], strict=False)
        if array.ndim > len(self.shape) or any(size not in (1, own) for size, own in sizes):
            raise InputError(
                f"{name} has the shape {array.shape}, but must have {self.shape}, "
                "or one that broadcasts to it."
            )
        converted = self.empty()
        with np.errstate(over="ignore", under="ignore"):
            converted[...] = array
        return converted

    def finite(self, name: str, values: object) -> Array:
        converted = self.convert(name, values)
        if not np.isfinite(converted).all():
            require_finite(name, real_array(name, values))
            raise InputError(f"{name} is too large for {self.dtype}.")
        return converted

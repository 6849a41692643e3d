"""The problem that a kernel holds, as the calls that would set it up again.

A checkpoint holds the state alone, so pickling and growing replay this record. The kernel also
finds its callables in it, and calls the methods below, which check what those return.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from types import BuiltinMethodType, MethodType
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

from ._errors import InputError
from ._inputs import Array, Grid, number, real_array
from ._options import Room

Envelope: TypeAlias = Callable[[float], float]
Amplitude: TypeAlias = Callable[[float], ArrayLike]
Derivatives: TypeAlias = Callable[[Array], tuple[ArrayLike, ArrayLike, ArrayLike]]
Antiderivative: TypeAlias = Callable[[Array], ArrayLike]
Forces: TypeAlias = Callable[[Array], ArrayLike]

# What is set, such as "profile", "term", "law" or "field law", and its id.
Key: TypeAlias = tuple[str, int]


@dataclass(frozen=True)
class Entry:
    method: str
    arguments: tuple[Any, ...]


@dataclass(frozen=True)
class EnvelopeEntry(Entry):
    envelope: Envelope

    def __post_init__(self) -> None:
        require_callable("envelope", self.envelope)

    def sample(self, t: float) -> float:
        return number("envelope(t)", self.envelope(t))


@dataclass(frozen=True)
class FieldEntry(Entry):
    grid: Grid
    cos: Amplitude | None
    sin: Amplitude | None

    def __post_init__(self) -> None:
        require_callable("cos", self.cos, or_none=True)
        require_callable("sin", self.sin, or_none=True)
        if self.cos is None and self.sin is None:
            raise TypeError("A field term needs cos, sin or both.")

    def sample(self, t: float) -> list[Array]:
        return [
            self.grid.finite(name, 0 if amplitude is None else amplitude(t))
            for name, amplitude in (("cos(t)", self.cos), ("sin(t)", self.sin))
        ]


@dataclass(frozen=True)
class LawEntry(Entry):
    """Values that are not finite are left to the kernel, which may only have tried a long step."""

    law: Derivatives | Forces
    antiderivative: Antiderivative | None

    def __post_init__(self) -> None:
        require_callable("law", self.law)
        require_callable("antiderivative", self.antiderivative, or_none=True)

    def is_like(self, other: Entry) -> bool:
        """Whether the kernel may take both for one law."""
        return (
            isinstance(other, LawEntry)
            and type(other) is type(self)
            and _is_same(self.law, other.law)
            and _is_same(self.antiderivative, other.antiderivative)
        )

    def derivatives(self, psi: Array) -> list[Array]:
        block, values = Grid(psi.shape, psi.dtype), self.law(psi)
        if not isinstance(values, tuple | list) or len(values) != 3:
            raise TypeError("A law must return a tuple of three: f, f' and f''.")
        names = ("The law's f", "The law's f'", "The law's f''")
        return [block.convert(name, value) for name, value in zip(names, values, strict=True)]

    def integral(self, psi: Array) -> list[Array]:
        if self.antiderivative is None:
            raise InputError("The energy needs the law's antiderivative, and none was given.")
        return [Grid(psi.shape, psi.dtype).convert("antiderivative(psi)", self.antiderivative(psi))]


@dataclass(frozen=True)
class CoupledEntry(LawEntry):
    """Its callables take all components, and its antiderivative is a potential."""

    def __post_init__(self) -> None:
        require_callable("force", self.law)
        require_callable("potential", self.antiderivative, or_none=True)

    def forces(self, psi: Array, points: int) -> list[Array]:
        field = psi.reshape(-1, points)
        forces = real_array("force(psi)", self.law(field))
        # Broadcasting would hide a missing component.
        if forces.ndim != 2 or len(forces) != len(field):
            raise InputError(f"force(psi) has the shape {forces.shape}, not {field.shape}.")
        return [Grid(field.shape, psi.dtype).convert("force(psi)", forces)]

    def potential(self, psi: Array, points: int) -> list[Array]:
        if self.antiderivative is None:
            raise InputError("The energy needs the law's potential, and none was given.")
        values = self.antiderivative(psi.reshape(-1, points))
        return [Grid((points,), psi.dtype).convert("potential(psi)", values)]


def needed_room(entries: Iterable[Entry]) -> Room:
    entries = list(entries)
    calls = Counter(entry.method for entry in entries)
    polynomials = (entry for entry in entries if entry.method.endswith("polynomial_law"))
    return Room(
        profiles=calls["add_profile"],
        uniform_profiles=calls["add_uniform_profile"],
        terms=calls["add_term"] + calls["add_envelope_term"] + calls["add_field_term"],
        fields=calls["add_field_term"],
        monomials=sum(len(entry.arguments[1]) for entry in polynomials),
        backgrounds=calls["set_background"],
        absorbers=calls["set_absorber"] + calls["set_absorber_rates"],
    )


def _is_same(first: object, second: object) -> bool:
    # A method is bound anew each time that it is looked up.
    return first is second or (
        isinstance(first, MethodType | BuiltinMethodType) and first == second
    )


def require_callable(name: str, function: object, *, or_none: bool = False) -> None:
    if not (callable(function) or (or_none and function is None)):
        raise TypeError(f"{name} must be callable, not {type(function).__name__}.")

"""A complex run as a real one, in which each component's two parts are neighbours."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError
from ._inputs import Array, Grid, any_array, direction_of
from ._laws import CoupledLaw, ModulusLaw, PowerLaw
from ._options import per_component, precision
from ._terms import FieldTerm, Term

_MOST_COMPONENTS = 8
_SOURCE = PowerLaw(0)


@dataclass(frozen=True)
class ComplexField:
    """Its grid, and its number of components if it has an axis for them."""

    shape: tuple[int, ...]
    components: int | None

    def split(self, name: str, values: ArrayLike) -> Array:
        array, axis = any_array(name, values), () if self.components is None else (self.components,)
        grid = Grid(axis + self.shape, np.dtype(np.float64))
        parts = [
            grid.finite(name, part).reshape(-1, *self.shape) for part in (array.real, array.imag)
        ]
        return np.stack(parts, axis=1).reshape(-1, *self.shape)

    def join(self, parts: Array) -> NDArray[Any]:
        field = parts[0::2] + 1j * parts[1::2]
        return field[0] if self.components is None else field

    def real_options(self, options: dict[str, Any]) -> dict[str, Any]:
        """Those of the `Solver`."""
        if (self.components or 1) > _MOST_COMPONENTS:
            raise InputError(f"A complex field has at most {_MOST_COMPONENTS} components.")
        real = options | {"components": 2 * (self.components or 1)}
        for name in options.keys() & {"rest_mass", "wave_speed"}:
            real[name] = np.repeat(per_component(name, options[name], self.components), 2)
        for name in options.keys() & {"background", "background_laplacian"}:
            real[name] = None if options[name] is None else self.split(name, options[name])
        if "dtype" in options:
            real["dtype"] = precision(np.empty(0, options["dtype"]).real.dtype)
        return real

    def real_terms(self, term: Term | FieldTerm) -> Iterator[Term | FieldTerm]:
        direction = direction_of(term.direction, self.components or 1)
        if term.law == _SOURCE:
            for part, unit in _parts(term, with_callables=True):
                along = np.kron(direction or np.ones(self.components or 1), [unit.real, unit.imag])
                yield replace(part, direction=along.tolist())
        elif term.law in (None, PowerLaw(1), ModulusLaw(0)):
            for part, unit in _parts(term, with_callables=False):
                yield from _masses(part, unit, direction)
        elif isinstance(term.law, ModulusLaw):
            yield term
        else:
            raise InputError(
                f"{type(term.law).__name__} has no clear meaning for a complex field. Use "
                "ModulusLaw, or real components with a PolynomialLaw or a CoupledLaw."
            )


def _masses(
    term: Term | FieldTerm, unit: complex, direction: list[float]
) -> list[Term | FieldTerm]:
    """For the force `unit` · ψ, or `unit` · d (d·ψ)."""
    if unit != 1:

        def force(psi: Array) -> Array:
            field = unit * (psi[0::2] + 1j * psi[1::2])
            field = np.outer(direction, direction @ field) if direction else field
            return np.stack([field.real, field.imag], axis=1).reshape(psi.shape)

        return [replace(term, law=CoupledLaw(force), direction=None)]
    if direction:
        return [replace(term, direction=np.kron(direction, part).tolist()) for part in np.eye(2)]
    return [term]


def _parts(
    term: Term | FieldTerm, *, with_callables: bool
) -> Iterator[tuple[Term | FieldTerm, complex]]:
    """Real terms, each with the power of i that multiplies it."""

    def of_callable(name: str, function: Callable[[float], Any] | None, part: str) -> Any:  # noqa: ANN401
        return function and (lambda t: getattr(any_array(name, function(t)), part))

    units = {"real": 1 + 0j, "imag": 1j}
    if isinstance(term, FieldTerm):
        for part in units if with_callables else ():
            cos, sin = of_callable("cos(t)", term.cos, part), of_callable("sin(t)", term.sin, part)
            yield replace(term, cos=cos, sin=sin), units[part]
        if not with_callables:
            yield term, 1
        return

    profile = any_array("profile", term.profile)
    waves = [1 if term.cos is None and term.sin is None else term.cos, term.sin]
    wave = any_array("cos and sin", [0 if value is None else value for value in waves])
    splits_envelope = with_callables and term.envelope is not None
    for a, b, c in product(units, units, units if splits_envelope else ["real"]):
        if (a == "real" or np.any(profile.imag)) and np.any(getattr(wave, b)):
            envelope = (
                of_callable("envelope(t)", term.envelope, c) if splits_envelope else term.envelope
            )
            cos, sin = getattr(wave, b)
            part_term = replace(
                term, profile=getattr(profile, a), cos=cos, sin=sin, envelope=envelope
            )
            yield part_term, units[a] * units[b] * units[c]

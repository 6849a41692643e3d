"""Terms and laws as values, for `solve`."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import Array, number, real_array
from ._record import Amplitude, Antiderivative, Derivatives, Envelope
from ._solver import Solver, coefficients


@dataclass(frozen=True)
class PowerLaw:
    """f = ψ^power. 0 makes a source."""

    power: int


@dataclass(frozen=True)
class SineLaw:
    """f = sin(scale · ψ)."""

    scale: float = 1.0


@dataclass(frozen=True)
class CallbackLaw:
    """A law of your own: see `Solver.set_callback_law`."""

    law: Derivatives
    antiderivative: Antiderivative | None = None


Law: TypeAlias = PowerLaw | SineLaw | CallbackLaw


@dataclass(frozen=True, eq=False)
class Term:
    """envelope(t) · profile(x) · (cos · cos ωt + sin · sin ωt) · f(ψ), with f = ψ by default.

    The profile is broadcast to the grid. See `Solver.add_term` for the rest.
    """

    profile: ArrayLike
    omega: float = 0.0
    cos: float | None = None
    sin: float | None = None
    envelope: Envelope | None = None
    law: Law | None = None


@dataclass(frozen=True)
class FieldTerm:
    """(cos(t) · cos ωt + sin(t) · sin ωt) · f(ψ): see `Solver.add_field_term`."""

    omega: float = 0.0
    cos: Amplitude | None = None
    sin: Amplitude | None = None
    law: Law | None = None


# The largest magnitude of a source at a time.
Source: TypeAlias = Callable[[float], float]


def collect(terms: Term | FieldTerm | Iterable[Term | FieldTerm]) -> list[Term | FieldTerm]:
    """The terms with copies of their profiles, since a generator may fill one array again."""
    collected: list[Term | FieldTerm] = []
    copies: list[Array] = []
    for term in [terms] if isinstance(terms, Term | FieldTerm) else terms:
        if isinstance(term, Term):
            profile = real_array("profile", term.profile)
            # Many terms may share a large profile, and then share its copy.
            equal = (copy for copy in copies if np.array_equal(copy, profile))
            copy = next(equal, None)
            if copy is None:
                copies.append(copy := profile.copy())
            collected.append(replace(term, profile=copy))
        elif isinstance(term, FieldTerm):
            collected.append(term)
        else:
            raise TypeError(f"terms must hold Term and FieldTerm, not {type(term).__name__}.")
    return collected


def is_nonlinear(term: Term | FieldTerm) -> bool:
    return term.law not in (None, PowerLaw(0), PowerLaw(1))


def add_terms(solver: Solver, terms: Iterable[Term | FieldTerm]) -> list[Source]:
    """Adds the collected terms, and returns the sources among them that have a callable.

    Terms with equal profiles and laws share them, since a step's work grows with profiles.
    """
    owners: list[Term] = []
    sources: list[Source] = []
    for term in terms:
        if isinstance(term, FieldTerm):
            index = solver.add_field_term(term.omega, term.cos, term.sin)
            _set_law(solver, index, term.law, is_field=True)
        else:
            arguments = _profile_of(solver, term, owners), term.omega, term.cos, term.sin
            if term.envelope is None:
                solver.add_term(*arguments)
            else:
                solver.add_envelope_term(*arguments, envelope=term.envelope)
        if term.law == PowerLaw(0):
            sources += _sources_of(term)
    return sources


def _sources_of(term: Term | FieldTerm) -> list[Source]:
    def source(name: str, amplitude: Amplitude, factor: float = 1.0) -> Source:
        return lambda t: factor * _peak(name, amplitude(t))

    if isinstance(term, FieldTerm):
        parts = {"cos(t)": term.cos, "sin(t)": term.sin}
        return [source(name, part) for name, part in parts.items() if part is not None]
    if term.envelope is None:
        return []
    wave = math.hypot(*coefficients(term.cos, term.sin))
    return [source("envelope(t)", term.envelope, wave * _peak("profile", term.profile))]


def _peak(name: str, values: ArrayLike) -> float:
    """Of the finite values. Others are refused by name if a step meets them."""
    array = real_array(name, values).astype(np.float64)
    return float(np.abs(array).max(initial=0, where=np.isfinite(array)))


def _profile_of(solver: Solver, term: Term, owners: list[Term]) -> int:
    """`owners` holds the first term of each profile so far."""
    values = real_array("profile", term.profile)
    for profile, owner in enumerate(owners):
        if owner.profile is term.profile and owner.law == term.law:
            return profile
    owners.append(term)
    if values.ndim:
        profile = solver.add_profile(values)
    else:
        profile = solver.add_uniform_profile(number("profile", values))
    _set_law(solver, profile, term.law, is_field=False)
    return profile


def _set_law(solver: Solver, owner: int, law: Law | None, *, is_field: bool) -> None:
    match law:
        case None:
            pass
        case PowerLaw(power):
            (solver.set_field_power_law if is_field else solver.set_power_law)(owner, power)
        case SineLaw(scale):
            (solver.set_field_sine_law if is_field else solver.set_sine_law)(owner, scale)
        case CallbackLaw(function, antiderivative):
            set_law = solver.set_field_callback_law if is_field else solver.set_callback_law
            set_law(owner, function, antiderivative)
        case _:
            raise TypeError(f"law must be a PowerLaw, SineLaw or CallbackLaw, not {law!r}.")

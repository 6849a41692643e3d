"""Terms as values, for `solve`."""

import copy
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._inputs import any_array, number, numbers, real_array
from ._laws import Law, PolynomialLaw, PowerLaw, set_law
from ._record import Amplitude
from ._solver import Solver, coefficients


@dataclass(frozen=True, eq=False)
class Term:
    """envelope(t) · profile(x) · (cos · cos ωt + sin · sin ωt) · f(ψ), with f = ψ by default.

    The profile is broadcast to the grid. With a direction d, the law is d f(d·ψ). See
    `Solver.add_term` for the rest. In a complex run, a source's factors may be complex.
    """

    profile: ArrayLike
    omega: float = 0.0
    # Each real, but for a complex run.
    cos: float | Any = None
    sin: float | Any = None
    envelope: Callable[[float], float | Any] | None = None
    law: Law | None = None
    direction: ArrayLike | None = None


@dataclass(frozen=True)
class FieldTerm:
    """(cos(t) · cos ωt + sin(t) · sin ωt) · f(ψ): see `Solver.add_field_term`."""

    omega: float = 0.0
    cos: Amplitude | None = None
    sin: Amplitude | None = None
    law: Law | None = None
    direction: ArrayLike | None = None


# The largest magnitude of a source at a time.
Source: TypeAlias = Callable[[float], float]


def collect(terms: Term | FieldTerm | Iterable[Term | FieldTerm]) -> list[Term | FieldTerm]:
    """The terms with copies of their arrays, since a generator may fill one again."""
    collected: list[Term | FieldTerm] = []
    profiles: list[NDArray[Any]] = []
    for term in [terms] if isinstance(terms, Term | FieldTerm) else terms:
        if not isinstance(term, Term | FieldTerm):
            raise TypeError(f"terms must hold Term and FieldTerm, not {type(term).__name__}.")
        if isinstance(term.law, PolynomialLaw):
            term = replace(term, law=PolynomialLaw(copy.copy(term.law.monomials)))
        if term.direction is not None:
            term = replace(term, direction=numbers("direction", term.direction).tolist())
        if isinstance(term, Term):
            profile = any_array("profile", term.profile)
            # Many terms may share a large profile, and then share its copy.
            kept = next((other for other in profiles if np.array_equal(other, profile)), None)
            if kept is None:
                profiles.append(kept := profile.copy())
            term = replace(term, profile=kept)
        collected.append(term)
    return collected


def add_terms(solver: Solver, terms: Iterable[Term | FieldTerm]) -> list[Source]:
    """Adds the collected terms, and returns the sources among them that have a callable.

    Terms with equal profiles and laws share them, since a step's work grows with profiles.
    """
    owners: list[Term] = []
    sources: list[Source] = []
    for term in terms:
        if isinstance(term, FieldTerm):
            index = solver.add_field_term(term.omega, term.cos, term.sin)
            _set_law(solver, index, term)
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
        is_alike = owner.law == term.law and owner.direction == term.direction
        if owner.profile is term.profile and is_alike:
            return profile
    owners.append(term)
    if values.ndim:
        profile = solver.add_profile(values)
    else:
        profile = solver.add_uniform_profile(number("profile", values))
    _set_law(solver, profile, term)
    return profile


def _set_law(solver: Solver, owner: int, term: Term | FieldTerm) -> None:
    is_field = isinstance(term, FieldTerm)
    set_law(solver, owner, term.law, is_field=is_field)
    if term.direction is not None:
        (solver.set_field_direction if is_field else solver.set_direction)(owner, term.direction)

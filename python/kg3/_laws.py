"""Laws as values, for the terms of `solve`."""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import TypeAlias

from ._errors import InputError, from_status
from ._inputs import Monomials, count, polynomial
from ._options import MOST_ROOM
from ._record import Antiderivative, Derivatives, Forces
from ._solver import Solver

# |ψ|^2k ψ has the power 2k + 1, and that is at most 15.
_MOST_MODULUS = 7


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


@dataclass(frozen=True)
class PolynomialLaw:
    """f = ∇U, with U as a map from powers to coefficients: see `Solver.set_polynomial_law`."""

    monomials: Monomials


@dataclass(frozen=True)
class CoupledLaw:
    """Forces of your own on all components: see `Solver.set_coupled_law`."""

    force: Forces
    potential: Forces | None = None


@dataclass(frozen=True)
class ModulusLaw:
    """f = |ψ|^(2 · power) ψ, where |ψ|² is the sum over all components, real or complex."""

    power: int


Law: TypeAlias = PowerLaw | SineLaw | CallbackLaw | PolynomialLaw | CoupledLaw | ModulusLaw


def is_nonlinear(law: Law | None, components: int) -> bool:
    if isinstance(law, PolynomialLaw):
        powers = polynomial(law.monomials, components)[1]
        return any(sum(powers[j : j + components]) > 2 for j in range(0, len(powers), components))
    return law not in (None, PowerLaw(0), PowerLaw(1), ModulusLaw(0))


def set_law(solver: Solver, owner: int, law: Law | None, *, is_field: bool) -> None:
    """For a profile, or for a field term."""
    match law:
        case None:
            pass
        case PowerLaw(power):
            (solver.set_field_power_law if is_field else solver.set_power_law)(owner, power)
        case SineLaw(scale):
            (solver.set_field_sine_law if is_field else solver.set_sine_law)(owner, scale)
        case CallbackLaw(function, antiderivative):
            set_callback = solver.set_field_callback_law if is_field else solver.set_callback_law
            set_callback(owner, function, antiderivative)
        case PolynomialLaw(monomials):
            set_sum = solver.set_field_polynomial_law if is_field else solver.set_polynomial_law
            set_sum(owner, monomials)
        case CoupledLaw(force, potential):
            set_coupled = solver.set_field_coupled_law if is_field else solver.set_coupled_law
            set_coupled(owner, force, potential)
        case ModulusLaw(power):
            set_law(solver, owner, _expanded(power, solver.components), is_field=is_field)
        case _:
            raise TypeError(f"law must be a PowerLaw, SineLaw or another law of kg3, not {law!r}.")


def _expanded(power: int, components: int) -> Law:
    """|ψ|^2k ψ is the gradient of (Σψ²)^n / 2n, with n = k + 1."""
    n = count("The power of a ModulusLaw", power) + 1
    if power > _MOST_MODULUS:
        raise InputError(f"The power of a ModulusLaw is too high: at most {_MOST_MODULUS}.")
    if components == 1 or n == 1:
        return PowerLaw(2 * n - 1)
    if math.comb(components + n - 1, n) > MOST_ROOM.monomials:
        raise from_status("MonomialsFull", "")
    monomials = {}
    for squares in map(Counter, combinations_with_replacement(range(components), n)):
        ways = math.factorial(n) / math.prod(map(math.factorial, squares.values()))
        monomials[tuple(2 * squares[j] for j in range(components))] = ways / (2 * n)
    return PolynomialLaw(monomials)

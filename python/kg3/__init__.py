"""Integrators for the Klein-Gordon equation, whose steps ignore the frequencies of its terms.

    ψ_tt + γ ψ_t = c²Δψ − m₀²ψ + Σ b(x) (cos · cos ωt + sin · sin ωt) f(ψ)

`solve` is the one-call form. A `Solver` can be stepped, changed, inspected and saved.
"""

from ._errors import BusyError, Error, InputError, RunError, SolverWarning
from ._laws import CallbackLaw, CoupledLaw, ModulusLaw, PolynomialLaw, PowerLaw, SineLaw
from ._native import VERSION as __version__
from ._results import Energy, Moments, Resolution, Solution, Spectrum, Statistics
from ._solve import solve
from ._solver import Solver
from ._terms import FieldTerm, Term

__all__ = [
    "BusyError",
    "CallbackLaw",
    "CoupledLaw",
    "Energy",
    "Error",
    "FieldTerm",
    "InputError",
    "ModulusLaw",
    "Moments",
    "PolynomialLaw",
    "PowerLaw",
    "Resolution",
    "RunError",
    "SineLaw",
    "Solution",
    "Solver",
    "SolverWarning",
    "Spectrum",
    "Statistics",
    "Term",
    "__version__",
    "solve",
]

"""The kernel's statuses as exceptions and warnings."""

import sys
import warnings
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._results import Solution


class Error(Exception):
    """A call was refused or a step failed. The solver keeps its last good state.

    Attributes:
        name: The kernel's name of the cause, such as "StepLimit". None if Python found it.
    """

    name: str | None = None


class InputError(Error, ValueError):
    """An argument, or the result of a callable, cannot be used."""


class RunError(Error, RuntimeError):
    """The run cannot go on, as when the field overflows or the tolerance is out of reach.

    Attributes:
        t: From `solve`, the last time that the run reached. Otherwise None.
        solution: From `solve`, the outputs so far. Otherwise None.
    """

    t: float | None = None
    solution: "Solution | None" = None


class BusyError(Error, RuntimeError):
    """The solver is in use by another thread, or by the call that runs this callable."""

    name = "Busy"


class SolverWarning(RuntimeWarning):
    """The work was done, but its result deserves doubt."""


_KINDS: dict[str, type[Error]] = {
    "Busy": BusyError,
    "LawOutOfRange": RunError,
    "NonFiniteResult": RunError,
    "StepLimit": RunError,
    "StepsTooShort": RunError,
    "ToleranceUnreachable": RunError,
}

# In place of the kernel's own, where that speaks of C or gives a cure that Python has no use for.
_MESSAGES = {
    "Busy": "A callable used the solver that is running it. Only an observer may.",
    "BadStencil": "stencil must be 0 or 2.",
    "ControlDisabled": "This solver was built with error_control=False.",
    "FieldsFull": "At most 1024 terms are possible.",
    "MonomialsFull": "At most 4096 monomials are possible.",
    "ProfilesFull": "At most 1024 profiles are possible.",
    "ProfileWithoutArray": "This profile was added as uniform, so its values must be equal.",
    "TermsFull": "At most 1024 terms are possible.",
    "TransformUnsupported": (
        'transform="microfft" needs float32, the portable vector path and one periodic axis '
        "whose points are a power of two."
    ),
}


def from_status(name: str, message: str) -> Error:
    message = _MESSAGES.get(name, message).replace("use Split4", 'use method="split4"')
    error = _KINDS.get(name, InputError)(message)
    error.name = name
    return error


def warn(message: str | None) -> None:
    """Warns, if there is a message, from the nearest line outside this package."""
    if message is None:
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, SolverWarning, stacklevel=level)

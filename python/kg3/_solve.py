"""The one-call form."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._errors import InputError
from ._inputs import Array, count, number, numbers, real_array
from ._results import Solution
from ._solver import Solver
from ._terms import FieldTerm, Source, Term, add_terms

# The times at which the sources are sized.
_SAMPLES = 17


def solve(
    terms: Term | FieldTerm | Iterable[Term | FieldTerm],
    t_span: ArrayLike,
    psi0: ArrayLike,
    dpsi0: ArrayLike = 0.0,
    *,
    length: float | Sequence[float],
    t_eval: ArrayLike | None = None,
    rtol: float | None = None,
    atol: float | None = None,
    max_step: float = np.inf,
    first_step: float | None = None,
    steps: int | None = None,
    progress: bool = False,
    **options: Any,  # noqa: ANN401
) -> Solution:
    """Solves ψ_tt + γ ψ_t = c²Δψ − m₀²ψ + Σ terms, in the manner of SciPy's `solve_ivp`.

    Args:
        terms: Each a `Term` or a `FieldTerm`.
        t_span: The first and the last time, in either order.
        psi0: ψ at the first time. Its shape is the grid's.
        dpsi0: ψ′ at the first time.
        length: The length of each axis, or of all.
        t_eval: The output times, in order within `t_span`. Steps land on them, and the run ends
            at the last. By default the start and every step are kept.
        rtol: See `Solver.integrate`.
        atol: Likewise. By default it is what the rounding errors of the sources' callables could
            add to ψ, so that a field can start from nothing. Without those it is zero.
        max_step: The longest step.
        first_step: A suggestion for the first step.
        steps: In place of error control, so many equal steps to each output time, or over
            `t_span` if there is no `t_eval`.
        progress: Shows a progress bar.
        **options: Those of `Solver`, such as method, boundary, rest_mass, damping and threads.

    Returns:
        The arrays t, psi and dpsi, with time as their first axis.

    Raises:
        Error: Unlike `solve_ivp`, a run that fails raises.
    """
    start, stops = _output_times(t_span, t_eval)
    solver = Solver(real_array("psi0", psi0).shape, length, **options)
    sources = add_terms(solver, [terms] if isinstance(terms, Term | FieldTerm) else terms)
    solver.set_state(psi0, dpsi0, start)
    if steps is None:
        solver.set_max_step(max_step)
        solver.set_first_step(first_step or 0.0)
    elif rtol is not None or atol or max_step != np.inf or first_step:
        raise InputError("steps excludes rtol, atol, max_step and first_step.")
    if atol is None:
        rest_mass = number("rest_mass", options.get("rest_mass", 0))
        atol = _rounding_noise([] if steps else sources, start, stops[-1], rest_mass)

    outputs: list[tuple[float, Array, Array]] = []

    def keep() -> None:
        outputs.append((solver.t, *solver.get_state()))

    with _progress_bar(start, stops[-1], progress) as show:

        def after_step(_: Solver) -> None:
            if t_eval is None:
                keep()
            show(solver.t)

        observer = after_step if progress or t_eval is None else None
        if t_eval is None:
            keep()
        for stop in stops:
            if steps is None:
                solver.integrate(stop, rtol, atol, observer=observer)
            else:
                solver.advance(stop, count("steps", steps, 64), observer=observer)
            if t_eval is not None:
                keep()

    t, psi, dpsi = (np.array(column) for column in zip(*outputs, strict=True))
    return Solution(t, psi, dpsi, solver.statistics)


def _output_times(t_span: ArrayLike, t_eval: ArrayLike | None) -> tuple[float, list[float]]:
    span = numbers("t_span", t_span)
    if len(span) != 2:
        raise InputError(f"t_span must hold two times, not {len(span)}.")
    start, end = span
    stops = [end] if t_eval is None else numbers("t_eval", t_eval)
    if not stops:
        raise InputError("t_eval is empty.")
    if any(a > b if start <= end else a < b for a, b in pairwise([start, *stops, end])):
        raise InputError("t_eval must lie within t_span, and be in its order.")
    return start, stops


def _rounding_noise(sources: list[Source], start: float, end: float, rest_mass: float) -> float:
    """How far ψ could move if each source were off by a rounding of its largest value."""
    span = abs(end - start)
    if not (sources and span):
        return 0.0
    # Not at the ends, where a callable may be singular.
    times = np.linspace(start, end, 2 * _SAMPLES + 1)[1::2].tolist()
    force = sum(max(map(source, times)) for source in sources)
    return sys.float_info.epsilon * force * span / max(1 / span, rest_mass)


@contextmanager
def _progress_bar(start: float, end: float, is_wanted: bool) -> Iterator[Callable[[float], object]]:
    """Gives a function that takes the time reached."""
    if not is_wanted or start == end:
        yield lambda _: None
        return
    # Imported late, because it is slow to load.
    from tqdm import tqdm

    with tqdm(total=1000, bar_format="{l_bar}{bar}| {elapsed}<{remaining}") as bar:
        yield lambda t: bar.update(round(1000 * (t - start) / (end - start)) - bar.n)

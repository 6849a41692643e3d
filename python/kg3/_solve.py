"""The one-call form."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._complex import ComplexField
from ._errors import InputError, RunError, from_status
from ._events import Event, Search, State, watches
from ._inputs import Array, any_array, count, numbers
from ._laws import is_nonlinear
from ._outputs import Keep, Outputs
from ._record import require_callable
from ._results import Solution
from ._solver import Observer, Solver, step_length
from ._suitability import GridCheck
from ._terms import FieldTerm, Source, Term, add_terms, collect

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
    events: Event | Iterable[Event] | None = None,
    keep: Keep | None = None,
    rtol: float | None = None,
    atol: float | None = None,
    max_step: float | None = np.inf,
    first_step: float | None = None,
    step_limit: int | None = None,
    steps: int | None = None,
    progress: bool = False,
    **options: Any,  # noqa: ANN401
) -> Solution:
    """Solves ψ_tt + γ ψ_t = c²Δψ − m₀²ψ + Σ terms, in the manner of SciPy's `solve_ivp`.

    Args:
        terms: Each a `Term` or a `FieldTerm`.
        t_span: The first and the last time, in either order.
        psi0: ψ at the first time. It is broadcast with `dpsi0` and the profiles, and the result
            has the grid's shape, after a first axis for the component if `components` is given.
            If it or `dpsi0` is complex, so is the run.
        dpsi0: ψ′ at the first time.
        length: The length of each axis, or of all.
        t_eval: The output times, in order within `t_span`. Steps land on them, and without
            events the run ends at the last. By default the start and every step are stored.
        events: Functions `g(t, psi, dpsi)`, whose zeros are found. As in `solve_ivp`, `g.terminal`
            is True, or a number of zeros, to end the run, and `g.direction` is positive or
            negative to count only zeros where g rises or falls.
        keep: A function `f(t, psi, dpsi)`, whose results are stored in place of the fields.
        rtol: See `Solver.integrate`.
        atol: Likewise. By default it is what the rounding errors of the sources' callables could
            add to ψ, so that a field can start from nothing. Without those it is zero.
        max_step: The longest step. None is no limit.
        first_step: A suggestion for the first step.
        step_limit: The most steps that error control may try in the whole run. By default it may
            try a million to each output time.
        steps: In place of error control, so many equal steps to each output time, or over
            `t_span` if there is no `t_eval`.
        progress: Shows a progress bar.
        **options: Those of `Solver`, such as method, boundary, rest_mass, damping, components,
            background, absorber and threads.

    Returns:
        The arrays t, psi and dpsi, with time as their first axis.

    Raises:
        RunError: Unlike `solve_ivp`, a run that fails raises. The error has the outputs so far.

    Warns:
        SolverWarning: The grid is too coarse for a nonlinear force, or psi0 does not fit the
            boundaries.
    """
    start, end, stops = _output_times(t_span, t_eval)
    require_callable("keep", keep, or_none=True)
    longest, first = step_length("max_step", max_step), step_length("first_step", first_step)
    if steps is not None and (rtol is not None or atol or longest or first or step_limit):
        raise InputError("steps excludes rtol, atol, max_step, first_step and step_limit.")

    collected = collect(terms)
    psi0, dpsi0 = any_array("psi0", psi0), any_array("dpsi0", dpsi0)
    components = options.get("components")
    components = None if components is None else max(count("components", components), 1)
    shape = _grid_shape([psi0.shape, dpsi0.shape], components, collected)
    # What users see of an array of the solver.
    seen: Callable[[Array], Array] = np.asarray
    if np.iscomplexobj(psi0) or np.iscomplexobj(dpsi0):
        field = ComplexField(shape, components)
        collected = collect(part for term in collected for part in field.real_terms(term))
        psi0, dpsi0 = field.split("psi0", psi0), field.split("dpsi0", dpsi0)
        options, seen = field.real_options(options), field.join
    watched = None if events is None else watches(events, seen)
    solver = Solver(shape, length, **options)
    sources = add_terms(solver, collected)
    arrays = solver._field.finite("psi0", psi0), solver._field.finite("dpsi0", dpsi0)
    solver.set_state(*arrays, start)
    last = end if watched or not stops else stops[-1]
    if steps is None:
        solver.set_max_step(longest)
        solver.set_first_step(first)
        if atol is None:
            atol = _rounding_noise(sources, start, last, solver._options.rest_mass)
        go_to = _controlled(solver, rtol, atol, step_limit)
    else:
        go_to = _in_equal_steps(solver, count("steps", steps, 64))

    def read() -> State:
        return State(solver.t, *solver.get_state())

    outputs = Outputs(solver, keep, watched, seen)
    grid = GridCheck(
        solver,
        last,
        is_nonlinear=any(is_nonlinear(term.law, solver.components) for term in collected),
    )
    search = Search(solver, watched, read) if watched else None
    terminal: State | None = None

    def store(state: State) -> None:
        outputs.add(state)
        grid.at_output()

    def after_step(_: Solver) -> bool:
        nonlocal terminal
        terminal = search.after_step() if search else None
        if not stops and (terminal is None or terminal.t != outputs.times[-1]):
            store(terminal or read())
        show(solver.t)
        return terminal is not None

    observer = after_step if progress or search or not stops else None
    try:
        with _progress_bar(start, last, progress) as show:
            if not stops:
                store(read())
            for stop in stops:
                go_to(stop, observer)
                if terminal is None or terminal.t == stop:
                    store(read())
                if terminal is not None:
                    break
            if terminal is None and (not stops or last != stops[-1]):
                go_to(last, observer)
    except RunError as error:
        # One that has a solution is from another run, within a callable.
        if error.solution is None:
            error.args = (f"The run failed at t = {solver.t:.9g}. {error}",)
            error.t, error.solution = solver.t, outputs.solution(status=-1)
        raise
    grid.at_end()
    return outputs.solution(status=int(terminal is not None))


def _output_times(t_span: ArrayLike, t_eval: ArrayLike | None) -> tuple[float, float, list[float]]:
    """The first time, the last, and those of `t_eval`."""
    span = numbers("t_span", t_span).tolist()
    if len(span) != 2:
        raise InputError(f"t_span must hold two times, not {len(span)}.")
    start, end = span
    stops = [] if t_eval is None else numbers("t_eval", t_eval).tolist()
    if t_eval is not None and not stops:
        raise InputError("t_eval is empty.")
    if any(a > b if start <= end else a < b for a, b in pairwise([start, *stops, end])):
        raise InputError("t_eval must lie within t_span, and be in its order.")
    return start, end, stops


def _grid_shape(
    shapes: list[tuple[int, ...]], components: int | None, terms: list[Term | FieldTerm]
) -> tuple[int, ...]:
    """A profile adds no axis to a state that has some. An array that misfits is refused later."""
    if components is not None:
        longest = max(shapes, key=len)
        if longest and longest[0] not in (1, components):
            raise InputError(
                f"The state has the shape {longest}, but its first axis must be that of the "
                f"{components} components."
            )
        shapes = [shape[len(shape) == len(longest) :] for shape in shapes]
    profiles = [np.shape(term.profile) for term in terms if isinstance(term, Term)]
    axes = max(map(len, shapes)) or max(map(len, profiles), default=0)
    if not axes:
        raise InputError("The grid has no dimensions: psi0, dpsi0 or a profile must be an array.")
    padded = [(1,) * (axes - len(shape)) + shape for shape in shapes + profiles]
    columns = zip(*(shape for shape in padded if len(shape) == axes), strict=True)
    return tuple(next((size for size in sizes if size != 1), 1) for sizes in columns)


_GoTo: TypeAlias = Callable[[float, Observer | None], None]


def _in_equal_steps(solver: Solver, steps: int) -> _GoTo:
    return lambda stop, observer: solver.advance(stop, steps, observer=observer)


def _controlled(solver: Solver, rtol: float | None, atol: float, step_limit: int | None) -> _GoTo:
    limit = None if step_limit is None else count("step_limit", step_limit, 64)
    if limit == 0:
        raise InputError("step_limit must be positive.")

    def go_to(stop: float, observer: Observer | None) -> None:
        too_many = "The step limit was reached: raise step_limit."
        if limit is not None and stop != solver.t:
            left = limit - solver.statistics.steps - solver.statistics.rejections
            if left <= 0:
                raise from_status("StepLimit", too_many)
            solver.set_step_limit(left)
        try:
            solver.integrate(stop, rtol, atol, observer=observer)
        except RunError as error:
            if error.name == "StepLimit" and error.solution is None:
                error.args = (too_many,)
            raise

    return go_to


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

"""Exceptions from callables, calls from within them, and their lifetimes."""

import gc
import io
import weakref
from collections.abc import Callable
from typing import Any

import pytest
from support import Array, X, assert_same_bits, cubic, driven

import kg3

Hook = Callable[[], object]


def with_envelope(solver: kg3.Solver, hook: Hook) -> None:
    solver.add_envelope_term(0, 20, envelope=lambda t: (hook(), t)[1])


def with_field(solver: kg3.Solver, hook: Hook) -> None:
    solver.add_field_term(20, cos=lambda t: (hook(), t * X)[1])


def with_law(solver: kg3.Solver, hook: Hook) -> None:
    solver.set_callback_law(0, lambda psi: (hook(), cubic(psi))[1])


each_kind = pytest.mark.parametrize("attach", [with_envelope, with_field, with_law])
Attach = Callable[[kg3.Solver, Hook], None]


@each_kind
@pytest.mark.parametrize("exception", [LookupError("mine"), KeyboardInterrupt()])
def test_an_exception_comes_back_as_itself(attach: Attach, exception: BaseException) -> None:
    calls = iter(range(10**6))

    def fail_once() -> None:
        if next(calls) == 30:
            raise exception

    solver, unbroken = driven(), driven()
    attach(solver, fail_once)
    attach(unbroken, lambda: None)
    with pytest.raises(type(exception)) as caught:
        solver.advance(1, 64)
    assert caught.value is exception
    assert caught.traceback[-1].name == "fail_once"

    done = solver.statistics.steps
    assert 0 < done < 64 and solver.t == done / 64
    solver.advance(1, 64 - done)
    unbroken.advance(1, 64)
    assert_same_bits(solver, unbroken)


@each_kind
def test_a_callable_cannot_use_its_solver(attach: Attach) -> None:
    solver = driven()
    attach(solver, lambda: solver.psi)
    with pytest.raises(kg3.BusyError, match="Only an observer"):
        solver.integrate(1)
    assert_same_bits(solver, driven())


@each_kind
def test_a_cycle_through_a_callable_is_collected(attach: Attach) -> None:
    solver = driven()
    attach(solver, solver.__repr__)
    solver.step(0.1)
    alive = weakref.ref(solver)
    del solver
    gc.collect()
    assert alive() is None


def test_a_law_is_let_go_when_replaced_or_with_its_solver() -> None:
    def attach() -> Callable[[], object]:
        def hook() -> None:
            pass

        with_law(solver, hook)
        solver.step(0.01)
        return weakref.ref(hook)

    solver = driven()
    first, second = attach(), attach()
    assert first() is None and second() is not None
    solver = driven()
    assert second() is None


def test_a_replaced_law_serves_the_steps_before() -> None:
    def square(psi: Array) -> tuple[Array, Array, float]:
        return psi * psi, 2 * psi, 2

    solver, built_in = driven(), driven()
    for law, power in ((cubic, 3), (square, 2)):
        solver.set_callback_law(0, law)
        built_in.set_power_law(0, power)
        solver.step(0.1)
        built_in.step(0.1)
    assert solver.dpsi == pytest.approx(built_in.dpsi, abs=1e-13)


@pytest.mark.parametrize(
    ("law", "kind", "cause"),
    [
        (lambda psi: psi, TypeError, "tuple of three"),
        (lambda psi: (psi[:-1], 1, 0), kg3.InputError, "shape"),
        (lambda psi: (psi, 1j, 0), TypeError, "f' is complex"),
        (lambda psi: (float("nan"), 1, 0), kg3.Error, "NaN|not finite"),
    ],
)
def test_a_bad_result_of_a_law(law: Any, kind: type[Exception], cause: str) -> None:
    solver = driven()
    solver.set_callback_law(0, law)
    with pytest.raises(kind, match=cause):
        solver.step(0.1)
    assert_same_bits(solver, driven())


def test_energy_asks_for_the_antiderivative() -> None:
    solver = driven()
    solver.set_callback_law(0, cubic)
    with pytest.raises(kg3.InputError, match="antiderivative"):
        solver.energy()


def test_an_observer_reads_saves_and_stops() -> None:
    saved: dict[float, bytes] = {}

    def observer(solver: kg3.Solver) -> bool:
        saved[solver.t] = solver.save()
        return solver.energy().total > 0 and solver.t >= 0.5

    solver, unobserved = driven(), driven()
    solver.advance(1, 8, observer=observer)
    unobserved.advance(0.5, 4)
    assert list(saved) == [0.125, 0.25, 0.375, 0.5]
    assert_same_bits(solver, unobserved)
    assert saved[0.5] == solver.save()


def test_an_observer_that_stops_by_accident_gets_a_warning() -> None:
    solver, log = driven(), io.StringIO()
    with pytest.warns(kg3.SolverWarning, match="at t = 0.125 .* type int") as caught:
        solver.advance(1, 8, observer=lambda solver: log.write(f"{solver.t}"))
    assert (solver.t, caught[0].filename) == (0.125, __file__)
    solver.advance(1, 7, observer=lambda solver: solver.psi[0] < 100)
    assert solver.t == 0.25


def test_sixteen_laws_can_each_be_replaced() -> None:
    solver = driven()
    for profile in [0, *(solver.add_uniform_profile() for _ in range(15))] * 2:
        solver.set_callback_law(profile, lambda psi: cubic(psi))
        solver.step(0.01)
    with pytest.raises(kg3.InputError, match="16 different laws"):
        solver.add_uniform_profile()


def test_an_observers_exception_after_the_last_step_is_not_lost() -> None:
    solver = driven()
    with pytest.raises(ZeroDivisionError):
        solver.integrate(1, observer=lambda solver: 1 / (1 - solver.t) < 0)
    assert solver.t == 1
    with pytest.raises(ZeroDivisionError):
        solver.advance(2, 5, observer=lambda solver: 1 / (2 - solver.t) < 0)
    assert solver.t == 2


@pytest.mark.parametrize(
    "move",
    [
        lambda solver: solver.step(1),
        lambda solver: solver.advance(5, 1),
        lambda solver: solver.integrate(5),
        lambda solver: solver.set_state(0),
        lambda solver: solver.restore(driven().save()),
    ],
)
def test_an_observer_cannot_move_the_state(move: Any) -> None:
    solver = driven()
    with pytest.raises(kg3.BusyError, match="running"):
        solver.advance(1, 8, observer=move)
    assert solver.t == 1 / 8


def test_an_observer_adds_terms_only_where_there_is_room() -> None:
    solver = driven(max_terms=4)
    with pytest.raises(kg3.BusyError, match="room"):
        solver.advance(1, 8, observer=lambda solver: solver.add_term(0) < 0)
    assert solver.t == 3 / 8
    assert solver.add_term(0) == 4

"""Events, `keep`, and what a run that fails leaves."""

import pickle
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp
from scipy.special import ellipk
from support import TAU, Array, X

import kg3


def first_point(**attributes: Any) -> Any:
    def event(t: float, psi: Array, dpsi: Array) -> float:
        return float(psi[0])

    vars(event).update(attributes)
    return event


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("terms", [[], kg3.Term(0), kg3.Term(-1e-12 * np.cos(X))])
def test_no_zero_of_a_free_wave_is_stepped_over(terms: Any, sign: int) -> None:
    events = [first_point(), first_point(direction=1), first_point(direction=-1)]
    run = kg3.solve(terms, (0, 20 * sign), np.cos(2 * X), length=TAU, events=events)
    zeros = sign * np.pi / 4 * np.arange(1, 26, 2)
    for found, expected in zip(run.t_events, [zeros, zeros[1::2], zeros[::2]], strict=True):
        assert_allclose(found, expected, atol=1e-9)
    assert np.abs(run.psi_events[0]).max() < 1e-9
    assert_allclose(run.dpsi_events[2][0], -2 * sign * np.cos(2 * X), atol=1e-9)
    assert run.status == 0


@pytest.mark.parametrize("rtol", [1e-5, 1e-10])
def test_a_pendulum_stops_after_three_quarters_of_its_period(rtol: float) -> None:
    pendulum, event = kg3.Term(-1, law=kg3.SineLaw()), first_point(terminal=2)
    run = kg3.solve(pendulum, (0, 50), [2.0], length=1, events=event, rtol=rtol)
    assert_allclose(run.t_events[0], ellipk(np.sin(1) ** 2) * np.array([1, 3]), atol=rtol)
    assert (run.t[-1], run.status) == (run.t_events[0][1], 1)
    assert abs(run.psi[-1, 0]) < 1e-12


def test_events_under_a_fast_drive_leave_the_steps_as_they_were() -> None:
    terms = [kg3.Term(-1), kg3.Term(30, omega=200)]
    options: dict[str, Any] = {"length": 1, "rtol": 1e-8, "t_eval": [1, 6]}
    run = kg3.solve(terms, (0, 6), [1.0], events=first_point(), **options)
    expected = solve_ivp(
        lambda t, y: [y[1], (30 * np.cos(200 * t) - 1) * y[0]],
        (0, 6),
        [1, 0],
        "DOP853",
        events=lambda t, y: y[0],
        rtol=1e-12,
        atol=1e-13,
    )
    assert expected.t_events is not None
    assert_allclose(run.t_events[0], expected.t_events[0], atol=2e-8)
    assert np.array_equal(run.psi, kg3.solve(terms, (0, 6), [1.0], **options).psi)


@pytest.mark.parametrize("options", [{}, {"steps": 40}, {"dtype": np.float32}])
def test_a_terminal_event_cuts_the_outputs_short(options: dict[str, Any]) -> None:
    def run(*t_eval: float) -> kg3.Solution:
        events = [first_point(terminal=True), lambda t, psi, dpsi: t - 1.6]
        return kg3.solve(
            kg3.Term(-1), (0, 3), [1.0], length=1, t_eval=t_eval, events=events, **options
        )

    for solution, times in [(run(1, 2), [1]), (run(1), [1]), (run(3), [])]:
        assert solution.t.tolist() == times and solution.psi.shape == (len(times), 1)
        assert_allclose(solution.t_events[0], [np.pi / 2], atol=1e-4)
        assert solution.t_events[1].size == 0


def test_a_zero_counts_once_and_also_at_the_start() -> None:
    events = [lambda t, psi, dpsi: t * (t - 0.5), lambda t, psi, dpsi: 0]
    run = kg3.solve([], (0, 1), [1.0], length=1, steps=4, events=events)
    assert [times.tolist() for times in run.t_events] == [[0, 0.5], []]


def test_keep_stores_copies_in_place_of_the_fields() -> None:
    buffer = np.empty(2)

    def ends(t: float, psi: Array, dpsi: Array) -> Array:
        buffer[:] = psi[0], dpsi[0]
        return buffer

    t = np.array([0, 1, 2.0])
    run = kg3.solve([], (0, 2), np.cos(X), length=TAU, t_eval=t, keep=ends)
    assert run.psi is None and run.dpsi is None
    assert_allclose(run.kept, np.transpose([np.cos(t), -np.sin(t)]), atol=1e-14)
    assert np.array_equal(pickle.loads(pickle.dumps(run)).kept, run.kept)

    run = kg3.solve([], (0, 2), np.cos(X), length=TAU, t_eval=t, keep=lambda t, psi, _: (t, psi))
    assert_allclose(run.kept[2][1], np.cos(2) * np.cos(X), atol=1e-14)


def test_a_failed_run_says_when_and_keeps_its_outputs() -> None:
    # ψ = 1/(1 − t)
    cubic = kg3.Term(2, law=kg3.PowerLaw(3))
    with pytest.raises(kg3.RunError, match=r"failed at t = (0\.99|1\b)") as caught:
        kg3.solve(cubic, (0, 2), [1.0], 1, length=1, t_eval=[0.5, 0.75, 2])
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.t == pytest.approx(1, abs=1e-2) and error.solution.status == -1
    assert_allclose(error.solution.psi[:, 0], [2, 4], rtol=1e-5)


@pytest.mark.parametrize("t_eval", [None, np.linspace(0, 10, 50)])
def test_the_step_limit_is_of_the_whole_run(t_eval: Any) -> None:
    with pytest.raises(kg3.RunError, match="step.limit") as caught:
        kg3.solve(kg3.Term(-1), (0, 10), [1.0], length=1, t_eval=t_eval, step_limit=10)
    assert caught.value.solution is not None
    assert 0 < sum(caught.value.solution.statistics[:2]) <= 10

"""The physics that the examples show."""

import runpy
from pathlib import Path
from typing import Any

import numpy as np
import pytest


def example(name: str) -> dict[str, Any]:
    return runpy.run_path(str(Path(__file__).parents[1] / "examples" / f"{name}.py"))


def test_preheating_grows_at_the_floquet_rate_and_keeps_its_energy() -> None:
    preheating = example("preheating")
    times = preheating["PERIOD"] * np.array([0, 3, 6, 14, 18])
    moments, energies = preheating["history"](times)
    mean, variance = moments[:, 1, 0], moments[:, 1, 1]
    assert np.log(abs(mean[2] / mean[1])) / (times[2] - times[1]) == pytest.approx(0.2359, abs=2e-4)
    assert 1e-3 < min(variance[3:]) <= max(variance[3:]) < 1
    assert energies == pytest.approx(energies[0], rel=1e-4)


@pytest.mark.parametrize(("speed", "bounces"), [(0.17, None), (0.197, 2), (0.27, 1)])
def test_kinks_are_captured_or_escape(speed: float, bounces: int | None) -> None:
    phi = example("kinks")["centre"](speed)
    if bounces is None:
        assert phi[-200:].mean() < 0 and np.count_nonzero((phi[:-1] > 0) & (phi[1:] <= 0)) > 4
    else:
        assert np.count_nonzero((phi[:-1] > 0) & (phi[1:] <= 0)) == bounces
        assert phi[-50:].min() > 0.7

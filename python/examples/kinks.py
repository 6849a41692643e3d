"""A φ⁴ kink and antikink collide between open ends, over a scan of their speed.

They escape above a speed near 0.26. Below it they capture each other, except in windows where they
escape after a second bounce (Campbell, Schonfeld and Wingate, 1983).
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

import kg3

POINTS, LENGTH = 512, 64.0
TIMES = np.linspace(0, 100, 501)


def centre(speed: float) -> NDArray[Any]:
    """φ between the kinks, under φ_tt = φ_xx + 2φ − 2φ³. It is 1 while they are apart."""
    x, squeeze = (np.arange(POINTS) / POINTS - 0.5) * LENGTH, 1 / np.sqrt(1 - speed**2)
    left, right = np.tanh(squeeze * (x + 6)), np.tanh(squeeze * (x - 6))
    run = kg3.solve(
        [kg3.Term(2), kg3.Term(-2, law=kg3.PowerLaw(3))],
        (0, TIMES[-1]),
        left - right - 1,
        -speed * squeeze * (2 - left**2 - right**2),
        length=LENGTH,
        background=-1,
        absorber=10,
        t_eval=TIMES,
        keep=lambda t, phi, dphi: phi[POINTS // 2],
    )
    return np.asarray(run.kept)


def draw(path: str) -> None:
    """Each column is a run, and each dark line across them a bounce."""
    import matplotlib.pyplot as plt

    speeds = np.linspace(0.17, 0.29, 361)
    fields = np.array([centre(speed) for speed in speeds])
    mesh = plt.pcolormesh(speeds, TIMES, fields.T, cmap="magma")
    plt.colorbar(mesh, label="φ at the centre")
    plt.gca().set(xlabel="speed", ylabel="t")
    plt.savefig(path)


if __name__ == "__main__":
    draw("kinks.png")

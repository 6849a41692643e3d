"""The preheating program's spectra against the mode equation and Floquet theory."""

import math
import subprocess

import numpy as np
from harness import PreheatingTest
from numpy.testing import assert_allclose
from spectra import read_spectra
from theory import Array, Universe, floquet_exponent


def wavenumbers(points: int, box: float) -> Array:
    axis = 2 * math.pi * np.fft.fftfreq(points, box / points)
    return np.asarray(np.linalg.norm(np.meshgrid(axis, axis, axis), axis=0).ravel())


def shell_sums(values: Array, points: int, box: float) -> Array:
    """Sums over the last axis, which runs over the modes."""
    shell = np.rint(wavenumbers(points, box) * box / (2 * math.pi))
    members = shell[:, np.newaxis] == np.arange(points // 2 + 1)
    return np.asarray(values @ members)


class Physics(PreheatingTest):
    def test_the_vacuum_has_half_a_quantum_and_depends_on_the_seed(self) -> None:
        powers = []
        for points, seed in [(8, 1), (8, 2), (9, 1)]:
            self.start_again()
            self.succeed(f"--points {points} --seed {seed} --periods 0")
            run = read_spectra(self.csv)
            assert_allclose(run["occupation"], 0.5, rtol=1e-12)
            powers.append(run["power"])
        self.assertTrue(np.all(powers[0] != powers[1]))

    def test_each_shell_follows_the_mode_equation_from_the_same_noise(self) -> None:
        points, box, periods = 8, 14, 6
        options = f"--points {points} --box {box} --periods {periods} --q 8 --t0 12"
        self.succeed(f"{options} --tolerance 1e-9")
        run = read_spectra(self.csv)

        vacuum = subprocess.check_output(self.command(options, "dump_vacuum"))
        fields = np.frombuffer(vacuum).reshape(2, points, points, points)
        modes = np.fft.fftn(fields, axes=(1, 2, 3)).reshape(2, -1) / points**3
        psi, dpsi = np.stack([modes.real, modes.imag], axis=1)
        k = wavenumbers(points, box)
        squares, occupations = Universe(t0=12, q0=8).evolve(
            k, psi, dpsi, 2 * periods, angle=0.02
        )

        counts = shell_sums(np.ones_like(k), points, box)
        power = shell_sums(squares.sum(axis=1), points, box)
        occupation = box**3 * shell_sums(occupations.sum(axis=1), points, box) / counts
        self.assertGreater(occupation.max(), 100)
        assert_allclose(run["t"][:, 0], 12 + math.pi * np.arange(2 * periods + 1))
        assert_allclose(run["modes"][-1], counts)
        assert_allclose(run["k"][-1], shell_sums(k, points, box) / counts)
        assert_allclose(run["power"], power, rtol=1e-6)
        assert_allclose(run["occupation"], occupation, rtol=1e-6)

    def test_the_noise_amplifies_as_the_quantum_vacuum_does(self) -> None:
        points, box, periods = 24, 50, 5
        self.succeed(f"--points {points} --box {box} --periods {periods}")
        found = read_spectra(self.csv)["occupation"][-1]

        k, group = np.unique(wavenumbers(points, box).round(12), return_inverse=True)
        mean = Universe(t0=25, q0=10).expected_occupation(k, 2 * periods)[-1, group]
        counts = shell_sums(np.ones_like(mean), points, box)
        expected = shell_sums(mean, points, box) / counts
        # Over its phase, a mode's occupation has the variance (mean^2 - 1/4) / 2.
        deviation = np.sqrt(shell_sums((mean**2 - 0.25) / 2, points, box)) / counts
        self.assertGreater(expected.max(), 100)
        self.assertLess(np.abs((found - expected) / deviation).max(), 4)

    def test_without_expansion_two_bands_grow_at_their_floquet_rates(self) -> None:
        # The uniform mode is in the first band at q = 0.5, and in the second at q = 2.
        for q in [0.5, 2]:
            self.start_again()
            self.succeed(f"--points 2 --periods 10 --q {q} --t0 1e12 --tolerance 1e-8")
            occupation = read_spectra(self.csv)["occupation"][:, 0]
            rate = math.log(occupation[-1] / occupation[-2]) / (2 * math.pi)
            self.assertGreater(rate, 0.1)
            assert_allclose(rate, floquet_exponent(np.zeros(1), np.full(1, q)), 1e-4)

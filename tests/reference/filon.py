"""Prints filon.txt: Filon moments, pair weights and phases from 300-digit arithmetic.

The pair weights come from their definition, as complex integrals over the triangle v < u,
which is not how the library evaluates them.
"""

from functools import cache
from typing import Any

from mpmath import mp

mp.dps = 300
HALF = mp.mpf(1) / 2
NODES = [-HALF, -1 / mp.sqrt(20), 1 / mp.sqrt(20), HALF]

# Zero, opposites, near-equal pairs, tiny beside huge, and both sides of each switch of formula.
BELOW_TWO, BELOW_FOUR = 2 - 2**-52, 4 - 2**-51
CLUSTERED = [
    0.0,
    1e-9,
    -1e-4,
    0.3,
    1.0,
    BELOW_TWO,
    2.0,
    -2.0000000001,
    3.141592653589793,
]
CLUSTERED += [
    BELOW_FOUR,
    4.0,
    6.283185307179586,
    -7.5,
    1000.0,
    1000.0000000001,
    -1000.0,
]
CLUSTERED += [1003.9999, -1004.0001, 1e9, -1000000000.5]
SINGLE = CLUSTERED + [
    sign * 10.0**power for power in (-300, -100, -16, 1, 5) for sign in (1, -1)
]
PHASES = [
    (1e6, 1e6 + 0.1, 3e-11),
    (-1e9 / 3, 1e5 / 7, -4e-13),
    (0.7, -2.5, 0.0),
    (1e12, 1e3, 1e-14),
]


@cache
def moment(k: int, theta: Any) -> Any:
    """The integral of u^k exp(i theta u) over [-1/2, 1/2]."""
    if abs(theta) < 1:
        powers = range(k % 2, 160, 2)
        return sum(
            2 * (1j * theta) ** n / mp.factorial(n) * HALF ** (k + n + 1) / (k + n + 1)
            for n in powers
        )
    ends = HALF**k * mp.expj(theta / 2) - (-HALF) ** k * mp.expj(-theta / 2)
    return (ends - (k * moment(k - 1, theta) if k else 0)) / (1j * theta)


@cache
def node_weights(theta: Any) -> list[Any]:
    """The integrals of the Lagrange polynomials against exp(i theta u)."""
    vandermonde = mp.matrix([[u**k for u in NODES] for k in range(4)])
    return list(mp.lu_solve(vandermonde, [moment(k, theta) for k in range(4)]))


def missed(power: int, alpha: Any, beta: Any) -> Any:
    """The integral of (u - v) u^power exp(i alpha u + i beta v), less the impulses' sum."""
    z = 1j * (beta or mp.mpf(10) ** -40)
    # The inner integral is (exp(zu) - exp(-z/2) (1 + z/2 + zu)) / z^2.
    line = (1 + z / 2) * moment(power, alpha) + z * moment(power + 1, alpha)
    exact = (moment(power, alpha + z.imag) - mp.exp(-z / 2) * line) / z**2
    outer, inner = node_weights(alpha), node_weights(beta)
    return exact - sum(
        (NODES[i] - NODES[j]) * NODES[i] ** power * outer[i] * inner[j]
        for i in range(4)
        for j in range(i)
    )


def row(name: str, *numbers: Any) -> None:
    print(name, *(repr(float(number)) for number in numbers))


def main() -> None:
    for theta in map(mp.mpf, SINGLE):
        moments = [moment(k, theta) for k in range(4)]
        row(
            "moments",
            theta,
            *(m.imag if k % 2 else m.real for k, m in enumerate(moments)),
        )
    for alpha in map(mp.mpf, CLUSTERED):
        weights = node_weights(alpha)
        row("nodes", alpha, *(w.real for w in weights), *(w.imag for w in weights))
        for beta in map(mp.mpf, CLUSTERED):
            level = [missed(0, alpha, b).real for b in (beta, -beta)]
            tilt = [missed(1, alpha, b).imag for b in (beta, -beta)]
            row(
                "pair",
                alpha,
                beta,
                sum(level),
                level[1] - level[0],
                sum(tilt),
                tilt[0] - tilt[1],
            )
    for omega, high, low in PHASES:
        phase = mp.expj(omega * (mp.mpf(high) + low))
        row("phase", omega, high, low, phase.real, phase.imag)


if __name__ == "__main__":
    main()

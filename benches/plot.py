"""Draw NAME.png from NAME.csv, as written by figures.c, race.c or josephson.c."""

import argparse
import csv
import math
from collections.abc import Callable
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

Row = dict[str, str]

# kg3's schemes keep their colours throughout. The palette is mostly Okabe and Ito's.
STYLES = {
    "Split4": ("#D55E00", "o"),
    "Split6": ("#E69F00", "*"),
    "Ξ[3]": ("#000000", "s"),
    "Ξ[3] Gauss 4": ("#56B4E9", "v"),
    "Ξ[3] Gauss 6": ("#009E73", "^"),
    "Ξ[3] Gauss 8": ("#0072B2", "D"),
    "RK2": ("#56B4E9", "v"),
    "RK4": ("#0072B2", "^"),
    "Magnus splitting 4": ("#009E73", "D"),
    "Asymptotic 3": ("#CC79A7", "x"),
    "Leapfrog": ("#009E73", "D"),
    "Nyström 6": ("#332288", "<"),
    "Nyström 6 with exact drift": ("#AA4499", ">"),
    "GSL rk8pd": ("#0072B2", "^"),
    "ARKODE Fehlberg 8": ("#CC79A7", "v"),
    "ARKODE Verner 6": ("#999999", "+"),
    "ARKODE Dormand-Prince 5": ("#56B4E9", "x"),
}
ERROR_LABEL = "$l_2$ error in ψ at t = 1"


def grouped(rows: list[Row], key: str) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault(row[key], []).append(row)
    return groups


def column(rows: list[Row], key: str) -> list[float]:
    return [float(row[key]) for row in rows]


def new_figure(rows: int, columns: int) -> tuple[Figure, list[Axes]]:
    size = (max(4.0 * columns, 6.5), 3.5 * rows + 0.6)
    figure = Figure(figsize=size, layout="constrained")
    panels = [figure.add_subplot(rows, columns, i + 1) for i in range(rows * columns)]
    for i, panel in enumerate(panels):
        panel.set(xscale="log", yscale="log")
        panel.set_ylabel(ERROR_LABEL if i % columns == 0 else "")
        panel.grid(alpha=0.25)
    return figure, panels


def draw_methods(
    panel: Axes, rows: list[Row], abscissa: Callable[[Row], float], line: str = "-"
) -> list[Line2D]:
    lines = []
    for method, runs in grouped(rows, "method").items():
        colour, marker = STYLES[method]
        lines += panel.plot(
            [abscissa(run) for run in runs],
            column(runs, "error"),
            label=method,
            color=colour,
            marker=marker,
            markersize=3,
            markerfacecolor=colour if line == "-" else "white",
            linestyle=line,
            linewidth=1.1,
        )
    return lines


def step_size(row: Row) -> float:
    return 1 / float(row["steps"])


def seconds(row: Row) -> float:
    return float(row["seconds"])


def convergence(rows: list[Row]) -> Figure:
    """For each problem, the error by step and the error by time."""
    problems = grouped(rows, "problem")
    count = len(problems)
    figure, panels = new_figure(2, count) if count > 1 else new_figure(1, 2)
    for i, (title, runs) in enumerate(problems.items()):
        by_step, by_time = panels[i], panels[count + i]
        lines = draw_methods(by_step, runs, step_size)
        draw_methods(by_time, runs, seconds)
        by_step.set(title=title, xlabel="step h", ylim=(1e-15, 1e2))
        by_time.set(title=title, xlabel="seconds", ylim=(1e-15, 1e2))
    figure.legend(
        handles=lines, loc="outside lower center", ncols=3 if count == 1 else 6
    )
    return figure


def over_omega(rows: list[Row]) -> Figure:
    """The error over ω at each h for each scheme, and the order of its worst case."""
    figure, (*scheme_panels, worst_panel) = new_figure(1, 3)
    for panel, (method, runs) in zip(
        scheme_panels, grouped(rows, "method").items(), strict=True
    ):
        worst = {}
        for steps, curve in grouped(runs, "steps").items():
            panel.plot(
                column(curve, "omega"), column(curve, "error"), label=f"h = 1/{steps}"
            )
            worst[1 / int(steps)] = max(column(curve, "error"))
        panel.set(title=f"Example 1, {method}", xlabel="ω", ylim=(1e-13, 1e-2))

        long, short = max(worst), min(worst)
        order = math.log(worst[long] / worst[short]) / math.log(long / short)
        colour, marker = STYLES[method]
        label = f"{method}: order {order:.2f}"
        worst_panel.plot(
            list(worst), list(worst.values()), marker, ls="-", c=colour, label=label
        )
    scheme_panels[0].legend(loc="lower left", ncols=2)
    worst_panel.set(title="The worst error over ω", xlabel="step h", ylim=(1e-13, 1e-2))
    worst_panel.legend(loc="lower right")
    return figure


def as_counted(rows: list[Row]) -> list[Row]:
    """Each finished run, charged the worst error of itself and its finer runs."""
    counted = []
    for sweep in grouped(rows, "method").values():
        runs = [run for run in sweep if run["finished"] == "1"]
        errors = column(runs, "error")
        charged = [run | {"error": str(max(errors[i:]))} for i, run in enumerate(runs)]
        counted += [run for run in charged if float(run["error"]) < 1]
    return counted


def race(rows: list[Row]) -> Figure:
    """Work against precision."""
    figure, (*panels, key) = new_figure(2, 5)
    legend: dict[object, Line2D] = {}
    for panel, (title, runs) in zip(
        panels, grouped(rows, "problem").items(), strict=False
    ):
        controls = grouped(runs, "control")
        lines = draw_methods(panel, as_counted(controls["equal steps"]), seconds)
        legend |= {line.get_label(): line for line in lines}
        draw_methods(panel, as_counted(controls["error control"]), seconds, line="--")
        panel.set(title=title, xlabel="seconds", ylim=(1e-12, 1e-2))
    lines = [
        *legend.values(),
        Line2D([], [], color="grey", linestyle="-", label="equal steps"),
        Line2D([], [], color="grey", linestyle="--", label="error control"),
    ]
    key.axis("off")
    key.legend(
        handles=lines, loc="center", title="The first three are kg3", frameon=False
    )
    return figure


def josephson(rows: list[Row]) -> Figure:
    """The fluxon's path, and its shape before and under the drive."""
    moments = list(grouped(rows, "t").values())
    t = np.array([float(moment[0]["t"]) for moment in moments])
    x = np.array(column(moments[0], "x"))
    psi = np.array([column(moment, "driven") for moment in moments])
    place = x[np.argmax(psi < math.pi, axis=1)]

    figure = Figure(figsize=(10, 3.8), layout="constrained")
    path, shape = figure.add_subplot(1, 2, 1), figure.add_subplot(1, 2, 2)
    field = path.pcolormesh(x, t, -np.gradient(psi, x, axis=1), cmap="Oranges")
    figure.colorbar(field, ax=path, label=r"magnetic field $-\partial_x ψ$")
    half = len(t) // 2
    for last, name, colour in (
        (half - 1, "before the drive", "#0072B2"),
        (-1, "under the drive", "#D55E00"),
    ):
        speed = float(moments[last][0]["predicted speed"])
        span = np.array([t[last - half + 1], t[last]])
        theory = path.plot(place[last] + speed * (span - t[last]), span, "k--", lw=1)
        shape.plot(x - place[last], psi[last], "o", c=colour, ms=3, label=name)
        averaged = column(moments[last], "averaged")
        lines = shape.plot(x - place[last], averaged, "k", lw=0.8)
    lines[0].set_label("averaged equation")
    path.axhline(t[half - 1], color="grey", linewidth=0.8)
    path.legend(theory, ["predicted final speed"], loc="upper left")
    path.set(xlabel="x", ylabel="t")
    shape.set(xlabel="distance from the fluxon", ylabel="ψ", xlim=(-6, 6))
    shape.legend()
    return figure


PLOTS = {
    "josephson": josephson,
    "quadrature": convergence,
    "example1": convergence,
    "example2": convergence,
    "omega": over_omega,
    "race": race,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("directory", type=Path)
    parser.add_argument("names", nargs="+", choices=PLOTS)
    arguments = parser.parse_args()
    for name in arguments.names:
        with (arguments.directory / f"{name}.csv").open(encoding="utf-8") as file:
            figure = PLOTS[name](list(csv.DictReader(file)))
        figure.savefig(arguments.directory / f"{name}.png", dpi=110)


if __name__ == "__main__":
    main()

"""Plots the people who gain service against those who lose it for each setting of a sweep, with the Pareto frontier."""

import textwrap
from pathlib import Path
from typing import Any

from am_study import Row, Run
from am_study.output.replace_files import replace_files
from exhibits.docket.outlook import LOSS
from exhibits.figures.drawing import figure_style, titled_files
from exhibits.figures.maps import WITH_COMMAS, new_figure
from exhibits.text.cases import case_title
from exhibits.text.caveats import Caveats
from exhibits.text.run_words import RunWords


def plot_sweep(run: Run, sweep: str, out: Path) -> list[Path]:
    """Write the plot as PNG and SVG. Each point on the frontier is labeled with its scenario's number."""
    words = RunWords(run)
    rows = run.rows("FROM sweep_results WHERE sweep = ? ORDER BY lose_any_primary, scenario", sweep)
    case = rows[0]["case_name"]
    run_rows = run.without_sweeps(
        run.rows(f"FROM service_cases WHERE case_name = ? ORDER BY {LOSS}, scenario", case)
    )
    rows += [row | {"sweep": None} for row in run_rows]
    groups: dict[str, tuple[list[Row], dict[str, Any]]] = {
        "Other combinations": (
            [row for row in rows if row["sweep"] and not row["is_unbeaten"]],
            {"marker": "o", "color": "#8c8c8c", "fillstyle": "none", "linestyle": ""},
        ),
        "Best trade-offs in the sweep": (
            [row for row in rows if row["sweep"] and row["is_unbeaten"]],
            {"marker": "o", "color": "#2166ac", "linewidth": 0.7},
        ),
        "The run's own scenarios": (
            [row for row in rows if not row["sweep"]],
            {"marker": "x", "color": "#b2182b", "linestyle": "", "markersize": 8},
        ),
    }
    with figure_style():
        drawing = new_figure(4.8)
        axes = drawing.add_subplot()
        for index, (label, (points, style)) in enumerate(groups.items()):
            positions = [(row["lose_any_primary"], row["gain_any_primary"]) for row in points]
            axes.plot([x for x, _ in positions], [y for _, y in positions], label=label, **style)
            if index == 0:
                continue  # Settings that are not on the frontier have no labels.
            # Where points coincide, only the first is labeled.
            for position, row in dict(zip(positions[::-1], points[::-1], strict=True)).items():
                text = row["scenario"].rsplit("_", 1)[1] if row["sweep"] else words.title(row["scenario"])
                side: dict[str, Any] = (
                    {"xytext": (-3, 4), "ha": "right"} if row["sweep"] else {"xytext": (5, -8), "ha": "left"}
                )
                axes.annotate(text, position, textcoords="offset points", size=6.5, **side)
        axes.set(xlabel="People who lose primary service", ylabel="People who gain primary service")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(WITH_COMMAS)
        axes.locator_params(nbins=6)
        axes.grid(linewidth=0.3)
        axes.legend(loc="lower right")
        caveats = Caveats(words)
        caveats.add(run.caveats_in(rows[0]["caveat"]))
        drawing.supxlabel(textwrap.fill(caveats.in_brief(), 130), size=6.5)
        title = f"Sweep {sweep}: people who would gain and lose primary service at night ({case_title(case)})"
        png, svg = titled_files(drawing, title, words.source_line)
    return replace_files(out, {f"sweep-{sweep}.png": png, f"sweep-{sweep}.svg": svg}, "the sweep's plot")

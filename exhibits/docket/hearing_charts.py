"""The docket exhibit's charts for the listening study."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from am_study import Row
from exhibits.figures.drawing import Figure
from exhibits.figures.maps import WITH_COMMAS, line_style, new_figure
from exhibits.text.listening import GRADES_DB
from exhibits.text.run_words import RunWords
from exhibits.text.spread import Spread
from exhibits.text.wording import grouped

_TICKS_MV_M = (0.1, 0.5, 2)
_GRADE_COLORS = dict(zip(GRADES_DB, ("#08306b", "#4292c6", "#c6dbef"), strict=True))
_CURVES: dict[tuple[str, str], dict[str, Any]] = {
    ("as_set", "rural"): {"label": "rural", **line_style(2)},
    ("as_set", "residential"): {"label": "residential", **line_style(0)},
    ("as_set", "city"): {"label": "city", **line_style(3)},
    ("more_modulation", "residential"): {
        "label": "residential, twice the modulation",
        **line_style(4),
        "linewidth": 0.8,
    },
    ("more_noise", "residential"): {
        "label": "residential, 10 dB more noise",
        **line_style(1),
        "linewidth": 1.1,
    },
}


def hours_by_field(rows: Sequence[Row], is_narrow: bool = False) -> Figure:
    """Plot the rows of the query `hours_by_field_curves`, with one panel for each period and grade."""
    drawing = new_figure(3.3 if is_narrow else 2.8, is_narrow)
    panels = drawing.subplots(2, len(GRADES_DB), sharex=True, sharey=True)
    curves = grouped(rows, lambda row: (row["period"], row["grade_db"], row["variation"], row["setting"]))
    for period, panel_row in zip(("day", "night"), panels, strict=True):
        for grade_db, axes in zip(GRADES_DB, panel_row, strict=True):
            for key, style in _CURVES.items():
                curve = curves[period, grade_db, *key]
                axes.plot(
                    [row["field_mv_m"] for row in curve], [100 * row["share"] for row in curve], **style
                )
            axes.set(xscale="log", xlim=(0.03, 12), ylim=(0, 100), yticks=(0, 50, 100))
            axes.set_xticks(_TICKS_MV_M, map(str, _TICKS_MV_M))
            axes.minorticks_off()
            axes.grid(linewidth=0.4)
            axes.set_title(f"{period.capitalize()}, {grade_db} dB", size=8, pad=2)
        panel_row[0].set_ylabel("% of hours")
    panels[1, 1].set_xlabel("field strength, mV/m", labelpad=1)
    drawing.legend(
        *axes.get_legend_handles_labels(),
        loc="outside lower center",
        ncols=2 if is_narrow else 5,
        frameon=False,
        fontsize=6.5,
        columnspacing=1,
    )
    return drawing


def change_in_hours(
    change: Callable[[str, str, int], Spread],
    services: Sequence[str],
    words: RunWords,
    in_points: bool,
    is_narrow: bool = False,
) -> Figure:
    """Plot the change in listening, with a separately scaled panel for each service.

    `change` takes a scenario, a service and a grade.
    """
    rows, columns = (len(services), 1) if is_narrow else (1, len(services))
    drawing = new_figure(rows * min(1 + 0.4 * len(words.proposals), 3), is_narrow)
    panels = drawing.subplots(rows, columns, sharey=True, squeeze=False).ravel()
    for service, axes in zip(services, panels, strict=True):
        for index, (grade_db, color) in enumerate(_GRADE_COLORS.items()):
            spreads = [change(name, service, grade_db) for name in words.proposals]
            positions = np.arange(len(spreads)) + 0.27 * (index - 1)
            axes.barh(
                positions,
                [spread.base for spread in spreads],
                0.27,
                color=color,
                edgecolor="black",
                linewidth=0.3,
                label=f"{grade_db} dB",
            )
            for position, spread in zip(positions, spreads, strict=True):
                axes.plot(
                    [spread.low, spread.high],
                    [position] * 2,
                    "|-",
                    color="#b35806",
                    lw=0.9,
                    ms=4 if spread.low < spread.high else 0,
                )
        axes.axvline(0, color="black", linewidth=0.6)
        axes.set_title(service.capitalize(), size=8.5, pad=2)
        axes.set_xlabel("points of the hours" if in_points else "% of the audience", labelpad=1)
        axes.spines[["top", "right"]].set_visible(False)
    panels[0].set_yticks(range(len(words.proposals)), map(words.title, words.proposals))
    panels[0].invert_yaxis()
    drawing.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    return drawing


def entry_points(rows: Sequence[Row], words: RunWords, is_narrow: bool = False) -> Figure:
    """Plot the rows of the query `alert_reliability`.

    Bars show today's counts, and a marker shows each count at 14 dB that a proposal changes.
    """
    counts = {
        (row["call_sign"], row["scenario"], grade_db): row[f"stations_at_{grade_db}_db"]
        for row in rows
        for grade_db in GRADES_DB
    }
    calls = sorted(
        {row["call_sign"] for row in rows}, key=lambda call: (-counts.get((call, "current", 14), 0), call)
    )
    drawing = new_figure(1.6 + 0.11 * len(calls) if is_narrow else 2.6, is_narrow)
    axes = drawing.add_subplot()
    axis_end = max(len(calls), 8) - 0.3
    for grade_db, color in reversed(_GRADE_COLORS.items()):
        today = [counts.get((call, "current", grade_db), 0) for call in calls]
        draw_bars = axes.barh if is_narrow else axes.bar
        draw_bars(calls, today, color=color, label=f"today, {grade_db} dB")
    for index, name in enumerate(words.proposals):
        after = [counts.get((call, name, 14), 0) for call in calls]
        changed = [
            (count, position) if is_narrow else (position, count)
            for position, count in enumerate(after)
            if count != counts.get((calls[position], "current", 14), 0)
        ]
        if changed:
            style = {
                "color": line_style(index + 1)["color"],
                "marker": ("+|x.^" if is_narrow else "+_x.^")[index % 5],
                "markersize": 4,
                "linestyle": "",
            }
            axes.plot(*zip(*changed, strict=True), label=f"{words.title(name)}, 14 dB", **style)
    if is_narrow:
        axes.set(xlabel="monitoring stations", ylim=(axis_end, -0.7))
        axes.tick_params("y", labelsize=7, length=0)
        axes.legend(frameon=False, loc="lower right")
    else:
        axes.set(ylabel="monitoring stations", xlim=(-0.7, axis_end))
        axes.tick_params("x", rotation=90, labelsize=6, length=0)
        axes.legend(frameon=False, ncols=2, loc="upper right")
    axes.locator_params(axis="x" if is_narrow else "y", integer=True)
    count_axis = axes.xaxis if is_narrow else axes.yaxis
    count_axis.set_major_formatter(WITH_COMMAS)
    axes.spines[["top", "right"]].set_visible(False)
    return drawing

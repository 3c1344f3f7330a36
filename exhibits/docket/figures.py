"""The maps and charts of the docket exhibit."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from am_study import Row, Run, Station
from exhibits.figures.drawing import Figure
from exhibits.figures.maps import WITH_COMMAS, line_style, new_figure
from exhibits.figures.point_map import PointLayer, point_map
from exhibits.text.listening import GRADES_DB
from exhibits.text.run_words import RunWords
from exhibits.text.wording import grouped

_MARKER_STYLES: dict[str, dict[str, Any]] = {
    "1-10 W": {"marker": ".", "s": 9, "color": "#9a9a9a"},
    "10-100 W": {"marker": "o", "s": 9, "facecolors": "none", "edgecolors": "#2166ac", "linewidths": 0.6},
    "100-250 W": {"marker": "^", "s": 12, "color": "#e08214", "linewidths": 0},
    "250 W up": {"marker": "s", "s": 10, "color": "#40004b", "linewidths": 0},
}
_TICKS_MV_M = (0.1, 0.5, 2)
_CURVES: dict[tuple[str, str], dict[str, Any]] = {
    ("as_set", "rural"): {"label": "Rural", **line_style(2)},
    ("as_set", "residential"): {"label": "Residential", **line_style(0)},
    ("as_set", "city"): {"label": "City", **line_style(3)},
    ("more_modulation", "residential"): {
        "label": "Residential, twice the modulation",
        **line_style(4),
        "linewidth": 0.8,
    },
    ("more_noise", "residential"): {
        "label": "Residential, 10 dB more noise",
        **line_style(1),
        "linewidth": 1.1,
    },
}
_BAND_LABELS = {
    "1-10 W": "1 to 10 W",
    "10-100 W": "10 to 100 W",
    "100-250 W": "100 to 250 W",
    "250 W up": "250 W or more",
}


def gainers_map(run: Run, gainers: Sequence[Row], region: Sequence[Station] | None = None) -> Figure:
    """Map the stations that gain nighttime power, marked by their new power."""
    layers = []
    for band, style in _MARKER_STYLES.items():
        rows = [row for row in gainers if row["power_band"] == band]
        layers.append(PointLayer(f"{_BAND_LABELS[band]} ({len(rows):,})", rows, style))
    return point_map(run, layers, region)


def power_distribution(powers_w: dict[str, list[float]], words: RunWords, is_narrow: bool = False) -> Figure:
    """Plot how many daytimers could operate with at least each power. `powers_w` is keyed by scenario."""
    drawing = new_figure(2.4, is_narrow)
    axes = drawing.add_subplot(xscale="log")
    steps_w = np.geomspace(1, 2_000, 300)
    for scenario, each_w in powers_w.items():
        counts = (np.array(each_w)[:, None] >= steps_w).sum(axis=0)
        axes.plot(steps_w, counts, label=words.title(scenario), **line_style(words.scenarios.index(scenario)))
    axes.set(xlabel="Nighttime power (W)", ylabel="Daytimers", xlim=(1, steps_w[-1]), ylim=(0, None))
    axes.xaxis.set_major_formatter(WITH_COMMAS)
    axes.locator_params(axis="y", integer=True)
    axes.grid(linewidth=0.3)
    axes.legend(frameon=False)
    return drawing


def hours_by_field(rows: Sequence[Row], is_narrow: bool = False) -> Figure:
    """Plot the rows of the query `hours_by_field_curves`, with one panel for each period and grade."""
    drawing = new_figure(3.3 if is_narrow else 2.6, is_narrow)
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
        panel_row[0].set_ylabel("Hours (%)")
    panels[1, 1].set_xlabel("Field strength (mV/m)", labelpad=1)
    drawing.legend(
        *axes.get_legend_handles_labels(),
        loc="outside lower center",
        ncols=2 if is_narrow else 5,
        frameon=False,
        fontsize=6.5,
        columnspacing=1,
    )
    return drawing

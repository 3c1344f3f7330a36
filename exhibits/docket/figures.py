"""The maps and charts of the docket exhibit."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from am_study import Row, Run, Station
from exhibits.docket.outlook import GAIN, LOSS, Outlook
from exhibits.figures.drawing import Figure, FuncFormatter
from exhibits.figures.maps import WITH_COMMAS, line_style, new_figure
from exhibits.figures.point_map import PointLayer, point_map
from exhibits.text.rounding import in_words, rounded
from exhibits.text.run_words import RunWords

_MARKER_STYLES: dict[str, dict[str, Any]] = {
    "1-10 W": {"marker": ".", "s": 9, "color": "#9a9a9a"},
    "10-100 W": {"marker": "o", "s": 9, "facecolors": "none", "edgecolors": "#2166ac", "linewidths": 0.6},
    "100-250 W": {"marker": "^", "s": 12, "color": "#e08214", "linewidths": 0},
    "250 W up": {"marker": "s", "s": 10, "color": "#40004b", "linewidths": 0},
}
_BAR_STYLES: dict[str, dict[str, Any]] = {
    GAIN: {"label": "gain", "color": "#92c5de"},
    LOSS: {"label": "lose", "color": "#f4a582", "hatch": "////"},
}


def gainers_map(run: Run, gainers: Sequence[Row], region: Sequence[Station] | None = None) -> Figure:
    """Map the stations that gain nighttime power, marked by their new power."""
    layers = []
    for band, style in _MARKER_STYLES.items():
        rows = [row for row in gainers if row["power_band"] == band]
        layers.append(PointLayer(f"{band} ({len(rows):,})", rows, style))
    return point_map(run, layers, region)


def power_distribution(
    powers_w: dict[str, dict[str, list[float]]], words: RunWords, is_narrow: bool = False
) -> Figure:
    """Plot how many daytimers could operate with at least each power. `powers_w` is keyed by scenario, then case."""
    drawing = new_figure(2.6, is_narrow)
    axes = drawing.add_subplot(xscale="log")
    steps_w = np.geomspace(1, 10_000, 300)
    for index, (scenario, by_case) in enumerate(powers_w.items()):
        counts = {
            case: (np.array(case_powers_w)[:, None] >= steps_w).sum(axis=0)
            for case, case_powers_w in by_case.items()
        }
        (line,) = axes.plot(
            steps_w, counts[words.primary_case_name], label=words.title(scenario), **line_style(index)
        )
        fewest = np.min(list(counts.values()), axis=0)
        most = np.max(list(counts.values()), axis=0)
        axes.fill_between(steps_w, fewest, most, color=line.get_color(), alpha=0.15, linewidth=0)
    axes.set(
        xlabel="night power, W",
        ylabel="daytimers that could run this",
        xlim=(1, 10_000),
        ylim=(0, None),
    )
    axes.xaxis.set_major_formatter(WITH_COMMAS)
    axes.locator_params(axis="y", integer=True)
    axes.grid(linewidth=0.3)
    axes.legend(frameon=False)
    return drawing


def gains_and_losses(outlook: Outlook) -> Figure:
    """Plot the people who gain and lose service, with bars for the primary case and lines for the range."""
    count = len(outlook.proposals)
    drawing = new_figure(0.55 + 0.42 * count)
    axes = drawing.add_subplot()
    for index, (column, style) in enumerate(_BAR_STYLES.items()):
        spreads = [outlook.people(name, column) for name in outlook.proposals]
        positions = np.arange(count) + 0.38 * (index - 0.5)
        axes.barh(
            positions, [spread.base for spread in spreads], 0.38, edgecolor="black", linewidth=0.4, **style
        )
        for position, spread in zip(positions, spreads, strict=True):
            if spread.varies:
                axes.plot([spread.low, spread.high], [position] * 2, "|-", color="black", lw=0.8, ms=4)
    axes.set_yticks(range(count), map(outlook.words.title, outlook.proposals))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda people, _: in_words(rounded(people, 3))))
    axes.locator_params(axis="x", nbins=5, integer=True)
    axes.set_xlim(0, None)
    axes.invert_yaxis()
    axes.tick_params("y", length=0)
    axes.grid(axis="x", linewidth=0.3)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    drawing.legend(loc="outside right upper", frameon=False)
    return drawing

"""Draws the bar chart of the options, with a panel for each period."""

from collections.abc import Iterable, Sequence
from typing import Any

from am_study.compare.contest import Contest
from exhibits.decision.bars import Bars, Side, chart_panels
from exhibits.figures.drawing import Axes, Figure
from exhibits.figures.maps import new_figure
from exhibits.render.document import Document
from exhibits.text.cases import case_title
from exhibits.text.extent import Extent

_ROW_IN = 0.135
_PANEL_TITLE_IN = 0.22
_LOSS_STYLE: dict[str, Any] = {"color": "#f4a582", "hatch": "////"}
_GAIN_STYLE: dict[str, Any] = {"color": "#92c5de"}


def _draw_panel(axes: Axes, bars: Bars, is_narrow: bool) -> None:
    rows = range(len(bars.options))
    for side, sign, style in ((bars.loss, -1, _LOSS_STYLE), (bars.gain, 1, _GAIN_STYLE)):
        if side:
            lengths = [sign * figure for figure in side.figures]
            axes.barh(rows, lengths, 0.72, label=side.label, edgecolor="black", linewidth=0.4, **style)
            for row, length, figure in zip(rows, lengths, side.figures, strict=True):
                text = figure.text.replace(" million", "M") if is_narrow else figure.text
                place: dict[str, Any] = {
                    "xytext": (3 * sign, 0),
                    "ha": "left" if sign > 0 else "right",
                    "va": "center_baseline",
                }
                axes.annotate(text, (length, row), textcoords="offset points", size=7, **place)
    # Both sides have the same scale, with room for the longest bar's label.
    longest = max(figure for side in (bars.gain, bars.loss) if side for figure in side.figures)
    limit = longest * (1.7 if is_narrow else 1.3)
    axes.set(xlim=(-limit if bars.loss else 0, limit if bars.gain else 0), ylim=(len(rows) - 0.5, -0.5))
    axes.set_xticks([])
    axes.set_yticks(rows, bars.options, size=7.5)
    axes.tick_params(length=0)
    axes.axvline(0, color="black", linewidth=0.5)
    axes.spines[:].set_visible(False)


def _draw(panels: Sequence[Bars], is_narrow: bool) -> Figure:
    # One legend can serve every panel only if they show the same measures. Otherwise each title names its own.
    sides = ([bars.gain for bars in panels], [bars.loss for bars in panels])
    has_legend = all(len({side.label for side in each if side}) <= 1 for each in sides)
    heights_in = [_ROW_IN * len(bars.options) for bars in panels]
    titles_in = _PANEL_TITLE_IN * len(panels) * (1 if has_legend else 1.5)
    drawing = new_figure(sum(heights_in) + titles_in + (0.4 if is_narrow else 0.25), is_narrow)
    drawing.set_layout_engine("constrained", w_pad=0.08)
    grid = drawing.add_gridspec(len(panels), 1, height_ratios=heights_in)
    key: dict[str, Any] = {}
    for index, bars in enumerate(panels):
        axes = drawing.add_subplot(grid[index])
        _draw_panel(axes, bars, is_narrow)
        handles, labels = axes.get_legend_handles_labels()
        title = bars.title if has_legend else f"{bars.title}\n{'  |  '.join(labels)}"
        axes.set_title(title, loc="right" if is_narrow else "center", size=7.5, weight="bold", pad=2)
        key |= dict(zip(labels, handles, strict=True))
    if has_legend:
        drawing.legend(
            key.values(), key, loc="outside lower center", ncols=1 if is_narrow else 2, frameon=False
        )
    return drawing


def _what_is_shown(sides: Iterable[Side | None], default: str) -> str:
    """Name the measure on one side of every panel. It is `default` if they differ, and empty if there is none."""
    labels = {side.label[0].lower() + side.label[1:] for side in sides if side}
    return default if len(labels) > 1 else "".join(labels)


def add_chart(
    document: Document, contests: Sequence[Contest], who: str = "", is_narrow: bool = False
) -> None:
    """Add the chart, unless no option changes anything. `who` names any subject other than the nation."""
    panels = chart_panels(contests)
    if not panels:
        return
    scores = contests[0].scores
    document.picture(
        "options-narrow" if is_narrow else "options",
        _draw(panels, is_narrow),
        "chart.decision",
        who=who,
        has_panels=len(panels) > 1,
        gain=_what_is_shown((bars.gain for bars in panels), "gain"),
        loss=_what_is_shown((bars.loss for bars in panels), "loss"),
        other_case=case_title(scores.night_case) if scores.night_case != scores.primary_case else "",
        is_whole_band=Extent.of(document.words.run).is_whole_band,
    )

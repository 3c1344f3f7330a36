"""Draws a bar chart in plain ASCII, which every console can show."""

from daytimer.cli.reports.text_table import prose
from exhibits.decision.bars import Bars, Side

_GAIN_MARK, _LOSS_MARK = "#", "-"
_WIDEST_CHART = 100
_FEWEST_BAR_COLUMNS = 10


def _largest(side: Side | None) -> float:
    return max(side.figures) if side else 0


def _text_width(side: Side | None) -> int:
    return max(len(figure.text) for figure in side.figures) + 1 if side else 0


def bar_chart(bars: Bars, width: int) -> str:
    """Draw losses to the left of a line and gains to its right, on one scale."""
    label_width = max(map(len, bars.options)) + 2
    text_width = label_width + _text_width(bars.loss) + _text_width(bars.gain) + 1
    bar_columns = max(min(width, _WIDEST_CHART) - text_width - 1, _FEWEST_BAR_COLUMNS)
    per_column = (_largest(bars.loss) + _largest(bars.gain)) / bar_columns
    left_width = _text_width(bars.loss) + round(_largest(bars.loss) / per_column)
    lines = []
    for index, option in enumerate(bars.options):
        left = right = ""
        if bars.loss:
            loss = bars.loss.figures[index]
            left = f"{loss.text} {_LOSS_MARK * round(loss / per_column)}"
        if bars.gain:
            gain = bars.gain.figures[index]
            right = f"{_GAIN_MARK * round(gain / per_column)} {gain.text}"
        lines.append(f"{option:<{label_width}}{left:>{left_width}}|{right}")
    sides = ((bars.loss, _LOSS_MARK), (bars.gain, _GAIN_MARK))
    key = " and ".join(f"{side.label[0].lower()}{side.label[1:]} ({mark})" for side, mark in sides if side)
    return "\n".join([prose([f"{bars.title}: {key}"], width), *lines])

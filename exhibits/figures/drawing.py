"""Imports Matplotlib without using or changing the user's backend and settings. No other module imports it."""

import io
import os
import sys
import textwrap
from contextlib import AbstractContextManager, suppress
from typing import Any

from am_study import InputError

# Matplotlib will not load if MPLBACKEND names a backend that is not installed, as Jupyter's may be. No figure needs one.
_backend = None if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", None)
try:
    import matplotlib
    from matplotlib import patheffects
    from matplotlib.axes import Axes
    from matplotlib.collections import LineCollection, PolyCollection
    from matplotlib.figure import Figure
    from matplotlib.font_manager import FontProperties
    from matplotlib.layout_engine import ConstrainedLayoutEngine
    from matplotlib.patches import Circle, PathPatch
    from matplotlib.path import Path
    from matplotlib.textpath import text_to_path
    from matplotlib.ticker import FuncFormatter
    from matplotlib.transforms import Bbox
except UnicodeDecodeError:
    raise InputError(
        "Matplotlib cannot load because your matplotlibrc file is not UTF-8. Save the file as UTF-8."
    ) from None
finally:
    if _backend is not None:
        os.environ["MPLBACKEND"] = _backend
if _backend:
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = _backend

__all__ = [
    "Axes",
    "Circle",
    "Figure",
    "FuncFormatter",
    "LineCollection",
    "Path",
    "PathPatch",
    "PolyCollection",
    "figure_style",
    "patheffects",
    "titled_files",
]

# External text is never parsed as math, and a figure's bytes depend only on its content.
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "svg.hashsalt": "daytimer",
    "font.size": 8,
    "legend.fontsize": 7.5,
}


def figure_style() -> AbstractContextManager[None]:
    """Return the context in which to draw and save figures. It ignores the user's matplotlibrc and notebook style."""
    defaults: dict[Any, Any] = {
        key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"
    }
    return matplotlib.rc_context(defaults | _STYLE)


def _wrapped(text: str, font: FontProperties, width_in: float) -> list[str]:
    """Wrap text to a figure's width. The lines are measured, because call signs are much wider than ordinary words."""

    def width_pt(line: str) -> float:
        return text_to_path.get_text_width_height_descent(line, font, ismath=False)[0]

    characters = len(text)
    while True:
        lines = textwrap.wrap(text, max(characters, 1))
        if characters <= 1 or all(width_pt(line) <= 0.97 * 72 * width_in for line in lines):
            return lines
        characters = int(0.93 * characters)


def titled_files(figure: Figure, title: str, source: str) -> tuple[bytes, bytes]:
    """Return a figure as PNG and SVG bytes, with a title above it and a source credit below it."""
    width_in, height_in = figure.get_size_inches()
    title_lines = _wrapped(title, FontProperties(size=9, weight="bold"), width_in)
    source_lines = _wrapped(source, FontProperties(size=6), width_in)
    margin_style: dict[str, Any] = {"in_layout": False, "clip_on": False}
    figure.text(0.005, 1, "\n".join(title_lines), va="bottom", size=9, weight="bold", **margin_style)
    figure.text(0.005, 0, "\n".join(source_lines), va="top", size=6, color="#555555", **margin_style)
    # Calculate the layout once, and use it for both formats.
    if isinstance(figure.get_layout_engine(), ConstrainedLayoutEngine):
        figure.draw_without_rendering()
        figure.set_layout_engine("none")
    # Otherwise a legend would follow the edge of the larger page.
    for legend in figure.legends:
        legend.set_bbox_to_anchor((0, 0, 1, 1), figure.transFigure)
    bounds = Bbox(
        [[0, -0.02 - 0.1 * len(source_lines)], [width_in, height_in + 0.04 + 0.155 * len(title_lines)]]
    )
    png = io.BytesIO()
    svg = io.BytesIO()
    figure.savefig(png, format="png", dpi=170, bbox_inches=bounds)
    figure.savefig(svg, format="svg", dpi=170, bbox_inches=bounds, metadata={"Date": None})
    return png.getvalue(), svg.getvalue()

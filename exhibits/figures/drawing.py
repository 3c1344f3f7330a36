"""Matplotlib, untouched by the user's backend and settings, and leaving them as they were. It is imported only here."""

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
    from matplotlib.layout_engine import ConstrainedLayoutEngine
    from matplotlib.patches import Circle, PathPatch
    from matplotlib.path import Path
    from matplotlib.ticker import FuncFormatter
    from matplotlib.transforms import Bbox
except UnicodeDecodeError:
    raise InputError("Matplotlib cannot load, since your matplotlibrc is not UTF-8; save it so") from None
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
    "our_style",
    "patheffects",
    "titled_files",
]

# Outside text is never read as mathematics, and a figure's bytes depend on nothing but its content.
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "svg.hashsalt": "daytimer",
    "font.size": 8,
    "legend.fontsize": 7.5,
}


def our_style() -> AbstractContextManager[None]:
    """Figures are made and saved inside this: Matplotlib's defaults, and not the user's matplotlibrc or notebook's."""
    defaults: dict[Any, Any] = {
        key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"
    }
    return matplotlib.rc_context(defaults | _STYLE)


def titled_files(figure: Figure, title: str, source: str) -> tuple[bytes, bytes]:
    """As PNG and SVG, with a title added above it and its source below."""
    width_in, height_in = figure.get_size_inches()
    above, below = textwrap.wrap(title, round(13.5 * width_in)), textwrap.wrap(source, round(23.1 * width_in))
    outside: dict[str, Any] = {"in_layout": False, "clip_on": False}
    figure.text(0.005, 1, "\n".join(above), va="bottom", size=9, weight="bold", **outside)
    figure.text(0.005, 0, "\n".join(below), va="top", size=6, color="#555555", **outside)
    # Laid out once, for both forms.
    if isinstance(figure.get_layout_engine(), ConstrainedLayoutEngine):
        figure.draw_without_rendering()
        figure.set_layout_engine("none")
    # Otherwise a legend would follow the edge of the larger page.
    for legend in figure.legends:
        legend.set_bbox_to_anchor((0, 0, 1, 1), figure.transFigure)
    whole = Bbox([[0, -0.02 - 0.1 * len(below)], [width_in, height_in + 0.04 + 0.155 * len(above)]])
    png, svg = io.BytesIO(), io.BytesIO()
    figure.savefig(png, format="png", dpi=170, bbox_inches=whole)
    figure.savefig(svg, format="svg", dpi=170, bbox_inches=whole, metadata={"Date": None})
    return png.getvalue(), svg.getvalue()

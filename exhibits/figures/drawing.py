"""Matplotlib, untouched by the user's backend and settings, and leaving them as they were. It is imported only here."""

import io
import os
import sys
from contextlib import AbstractContextManager, suppress
from typing import Any

from warehouse.store import WarehouseError

# Matplotlib will not load if MPLBACKEND names a backend that is not installed, as Jupyter's may be. No figure needs one.
_backend = None if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", None)
try:
    import matplotlib
    from matplotlib import patheffects
    from matplotlib.axes import Axes
    from matplotlib.collections import LineCollection, PolyCollection
    from matplotlib.figure import Figure
    from matplotlib.patches import Circle, PathPatch
    from matplotlib.path import Path
    from matplotlib.ticker import FuncFormatter
except UnicodeDecodeError:
    raise WarehouseError("Matplotlib cannot load, since your matplotlibrc is not UTF-8; save it so") from None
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
    "as_bytes",
    "our_style",
    "patheffects",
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


def as_bytes(figure: Figure, form: str) -> bytes:
    saved = io.BytesIO()
    figure.savefig(saved, format=form, dpi=170, metadata={"Date": None} if form == "svg" else {})
    return saved.getvalue()

"""Puts each station's limits in order."""

import numpy as np

from am_engine.runtime.compiled import Array


def joined_records(parts: list[Array], dtype: np.dtype) -> Array:
    # Raw bytes join many times as fast as records do.
    return np.frombuffer(b"".join(part.tobytes() for part in parts), dtype)


def tightest_first(station: Array, power_w: Array) -> tuple[Array, Array]:
    """The order that sorts limits by station and power, and each sorted limit's rank from 1."""
    order = np.lexsort((power_w, station))
    ordered = station[order]
    return order, np.arange(len(order)) - np.searchsorted(ordered, ordered) + 1

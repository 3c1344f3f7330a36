"""Helpers for sorting each station's limits."""

import numpy as np

from am_engine.runtime.compiled import Array


def concatenate_records(parts: list[Array], dtype: np.dtype) -> Array:
    """Concatenate structured arrays of one dtype into a read-only array."""
    # Joining raw bytes is many times faster than concatenating structured arrays.
    return np.frombuffer(b"".join(part.tobytes() for part in parts), dtype)


def rank_limits(station: Array, power_w: Array) -> tuple[Array, Array]:
    """Return the order that sorts limits by station and then power, and each sorted limit's rank, starting at 1."""
    order = np.lexsort((power_w, station))
    sorted_stations = station[order]
    return order, np.arange(len(order)) - np.searchsorted(sorted_stations, sorted_stations) + 1

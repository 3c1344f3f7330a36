"""Places labels next to their points without overlaps."""

from collections.abc import Iterable
from itertools import product
from typing import NamedTuple


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    def overlaps(self, other: "Box") -> bool:
        horizontally = self.left < other.right and other.left < self.right
        return horizontally and self.bottom < other.top and other.bottom < self.top

    def contains(self, other: "Box") -> bool:
        horizontally = self.left <= other.left and other.right <= self.right
        return horizontally and self.bottom <= other.bottom and other.top <= self.top


def _extent(text: str, size: float) -> tuple[float, float]:
    """Estimate a generous width and height for sans-serif text, which avoids measuring each label."""
    return size * sum(0.8 if letter.isupper() else 0.6 for letter in text), 1.2 * size


class Labels:
    """Tracks the free space in a view. Lengths are in the same unit as the font size."""

    def __init__(self, view: Box) -> None:
        self._view = view
        self._taken: list[Box] = []

    def reserve(self, box: Box) -> None:
        self._taken.append(box)

    def mark(self, x: float, y: float, radius: float) -> bool:
        """Reserve the space for a point's marker if it is free, and return whether it was."""
        box = Box(x - radius, y - radius, x + radius, y + radius)
        is_free = not any(map(box.overlaps, self._taken))
        if is_free:
            self._taken.append(box)
        return is_free

    def _first_free(self, corners: Iterable[tuple[float, float]], width: float, height: float) -> Box | None:
        for left, bottom in corners:
            box = Box(left, bottom, left + width, bottom + height)
            if self._view.contains(box) and not any(map(box.overlaps, self._taken)):
                self._taken.append(box)
                return box
        return None

    def beside(self, x: float, y: float, text: str, size: float, gap: float) -> Box | None:
        """Reserve and return the first free box for a label next to a point, or return None if there is no room."""
        width, height = _extent(text, size)
        return self._first_free(product((x + gap, x - gap - width), (y, y - height)), width, height)

    def near(self, x: float, y: float, text: str, size: float) -> Box | None:
        """Reserve and return a box for an area's label, centered on a point or within two lines of it, or return
        None.
        """
        width, height = _extent(text, size)
        return self._first_free(
            ((x - width / 2, y + lines * height) for lines in (-0.5, 0.6, -1.6, 1.7, -2.7)), width, height
        )

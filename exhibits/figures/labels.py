"""Places labels beside their points, so that none covers another."""

from collections.abc import Iterable
from itertools import product
from typing import NamedTuple


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    def meets(self, other: "Box") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.bottom < other.top and other.bottom < self.top

    def holds(self, other: "Box") -> bool:
        across = self.left <= other.left and other.right <= self.right
        return across and self.bottom <= other.bottom and other.top <= self.top


def _extent(text: str, size: float) -> tuple[float, float]:
    """A generous width and height for a sans-serif face, which spares measuring each name."""
    return size * sum(0.8 if letter.isupper() else 0.6 for letter in text), 1.2 * size


class Labels:
    """The room left in a view. Lengths are in the unit of the type's size."""

    def __init__(self, view: Box) -> None:
        self._view, self._taken = view, list[Box]()

    def reserve(self, box: Box) -> None:
        self._taken.append(box)

    def mark(self, x: float, y: float, radius: float) -> bool:
        """Take the room for a point's marker, and say whether it was free."""
        box = Box(x - radius, y - radius, x + radius, y + radius)
        is_free = not any(map(box.meets, self._taken))
        self._taken += [box] * is_free
        return is_free

    def _first_free(self, corners: Iterable[tuple[float, float]], width: float, height: float) -> Box | None:
        for left, bottom in corners:
            box = Box(left, bottom, left + width, bottom + height)
            if self._view.holds(box) and not any(map(box.meets, self._taken)):
                self._taken.append(box)
                return box
        return None

    def beside(self, x: float, y: float, text: str, size: float, gap: float) -> Box | None:
        """Take the first free corner of a point for some text; None if there is none."""
        width, height = _extent(text, size)
        return self._first_free(product((x + gap, x - gap - width), (y, y - height)), width, height)

    def near(self, x: float, y: float, text: str, size: float) -> Box | None:
        """The same for an area's name, which is centred on the point, or a line or two from it."""
        width, height = _extent(text, size)
        return self._first_free(
            ((x - width / 2, y + lines * height) for lines in (-0.5, 0.6, -1.6, 1.7, -2.7)), width, height
        )

"""Places labels beside their points, so that none covers another."""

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

    def beside(self, x: float, y: float, text: str, size: float, gap: float) -> Box | None:
        """Take the first free corner of a point for some text; None if there is none."""
        # A generous width for a sans-serif face, which spares measuring each name.
        width, height = size * sum(0.8 if letter.isupper() else 0.6 for letter in text), 1.2 * size
        for left in (x + gap, x - gap - width):
            for bottom in (y, y - height):
                box = Box(left, bottom, left + width, bottom + height)
                if self._view.holds(box) and not any(map(box.meets, self._taken)):
                    self._taken.append(box)
                    return box
        return None

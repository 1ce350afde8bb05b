"""A plan's lines and points, as a file gives them."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from rsn.errors import InputError

MAX_FILE_BYTES = 20_000_000
MAX_POINTS = 200_000
MAX_LABEL = 120


class Shape(NamedTuple):
    """A line through its points, or one point alone."""

    label: str
    points: list[tuple[float, float]]


@dataclass
class Drawing:
    name: str
    is_on_grid: bool = True
    shapes: list[Shape] = field(default_factory=list)
    left_out: Counter[str] = field(default_factory=Counter)
    point_count: int = 0

    def add(self, label: str, points: list[tuple[float, float]]) -> None:
        self.count(len(points))
        if points:
            printable = "".join(c if c.isprintable() else " " for c in label[:MAX_LABEL])
            self.shapes.append(Shape(printable.strip(), points))

    def count(self, points: int) -> None:
        self.point_count += points
        if self.point_count > MAX_POINTS:
            raise InputError(
                f"{self.name} is over the limit of {MAX_POINTS:,} points. Bring fewer layers, or "
                "each level as a plan of its own."
            )

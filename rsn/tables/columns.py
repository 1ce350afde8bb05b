"""What a caller expects of a table."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Text:
    max_length: int = 1000


@dataclass(frozen=True)
class Number:
    """A finite number in `unit`, as are the bounds, which are inclusive.

    Where neither header nor cell names a unit, a magnitude over `ambiguous_above` is refused.
    """

    unit: str | None = None
    minimum: float | None = None
    maximum: float | None = None
    ambiguous_above: float | None = None


@dataclass(frozen=True)
class Time:
    """An instant. With `date_only`, a bare date is the start of that day in the table's zone."""

    date_only: bool = False


@dataclass(frozen=True)
class Flag:
    """Yes or no."""


@dataclass(frozen=True)
class Column:
    """One field. Unless it is `required`, the column may be absent and its cells blank."""

    name: str
    kind: Text | Number | Time | Flag
    aliases: tuple[str, ...] = ()
    required: bool = True

"""Numbers and times as a request gives them, and as the answers write them."""

import math
from datetime import UTC, datetime

from rsn.errors import InputError


def moment(text: str) -> datetime:
    try:
        found = datetime.fromisoformat(text)
        return found.astimezone(UTC) if found.tzinfo else found.replace(tzinfo=UTC)
    except (ValueError, OverflowError) as error:
        raise InputError(f"{text!r} is not a time like 2026-03-04T14:30:00.") from error


def time(given: dict[str, str], name: str) -> datetime | None:
    return moment(given[name]) if name in given else None


def number(
    given: dict[str, str], name: str, least: float = -math.inf, most: float = math.inf
) -> float | None:
    if name not in given:
        return None
    try:
        value = float(given[name])
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{name} must be a number.")
    if not least <= value <= most:
        limit = f"at least {least:g}" if value < least else f"at most {most:g}"
        raise InputError(f"{name} must be {limit}.")
    return value


def number_range(
    given: dict[str, str], name: str, least: float = -math.inf, most: float = math.inf
) -> tuple[float | None, float | None]:
    """Of minNAME and maxNAME."""
    low, high = (number(given, end + name, least, most) for end in ("min", "max"))
    if low is not None and high is not None and low > high:
        raise InputError(f"min{name} is beyond max{name}.")
    return low, high


def written(value: object) -> str:
    """On one line, and without the control characters that XML cannot hold."""
    if isinstance(value, datetime):
        return value.astimezone(UTC).replace(tzinfo=None).isoformat()
    text = "" if value is None else str(value)
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def text_row(*cells: object) -> str:
    """The format has no way to quote a bar."""
    return "|".join(written(cell).replace("|", "/") for cell in cells) + "\n"

"""Units, and the words of headers and cells that name them."""

import re
import unicodedata
from decimal import Decimal

Words = tuple[str, ...]

LENGTHS = {
    "m metre metres meter meters": "1",
    "km kilometre kilometres kilometer kilometers": "1000",
    "cm centimetres centimeters": "0.01",
    "mm millimetre millimetres millimeter millimeters": "0.001",
    "ft foot feet": "0.3048",
    "in inch inches": "0.0254",
    "yd yards": "0.9144",
    "mi mile miles": "1609.344",
}
TIMES = {
    "s sec secs second seconds": "1",
    "ms msec millisecond milliseconds": "0.001",
    "us μs microseconds": "0.000001",
    "minute minutes": "60",
    "h hr hour hours": "3600",
}
MASSES = {
    "kg kgs kilogram kilograms": "1",
    "g gram grams": "0.001",
    "t tonne tonnes": "1000",
    "lb lbs pound pounds": "0.45359237",
}
SPEEDS = {"mps": "1", "kms kmps": "1000", "fps": "0.3048", "mms": "0.001", "ips": "0.0254"}
# Recognised so that their columns are refused, not ignored. A ton is 907, 1,000 or 1,016 kg.
UNCONVERTED = "ton tons mt rad radians gon fathoms samples"


def words(text: str) -> Words:
    """The text without case, accents, spacing and punctuation."""
    text = text.replace("º", "°").replace("˚", "°").replace("°", " deg ").replace("%", " percent ")
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return tuple(re.findall(r"[^\W_]+", "".join(letters).casefold()))


def _sizes(spellings: dict[str, str]) -> dict[Words, Decimal]:
    return {(name,): Decimal(size) for names, size in spellings.items() for name in names.split()}


def _speeds() -> dict[Words, Decimal]:
    speeds = _sizes(SPEEDS)
    for (length,), size in _sizes(LENGTHS).items():
        speeds[f"{length}s", "1"] = size
        for per_second in ("s", "sec", "second", "per s", "per sec", "per second", "s 1"):
            speeds[length, *per_second.split()] = size
    return speeds


# Decimal sizes make 1100 m exactly the float that "1.1" km is.
SIZES: dict[str, dict[Words, Decimal]] = {
    "length": _sizes(LENGTHS),
    "time": _sizes(TIMES),
    "mass": _sizes(MASSES),
    "speed": _speeds(),
    "frequency": _sizes({"hz hertz sps": "1", "khz": "1000"}),
    "angle": _sizes({"deg degree degrees dd dms": "1"}),
    "percentage": _sizes({"percent pct": "1"}),
    "density": {
        ("kg", "m3"): Decimal(1),
        ("g", "cm3"): Decimal(1000),
        ("g", "cc"): Decimal(1000),
        ("t", "m3"): Decimal(1000),
    },
}


def kind_of(unit: Words) -> str | None:
    return next((kind for kind, sizes in SIZES.items() if unit in sizes), None)


def is_unit(unit: Words) -> bool:
    return kind_of(unit) is not None or (len(unit) == 1 and unit[0] in UNCONVERTED.split())


def factor(unit: Words, target: str) -> Decimal | None:
    """How many of `target` make one `unit`; None unless they measure the same thing."""
    wanted = words(target)
    if unit == wanted:
        return Decimal(1)
    sizes = SIZES.get(kind_of(wanted) or "", {})
    return sizes[unit] / sizes[wanted] if unit in sizes else None


def mismatch(unit: Words, target: str) -> str:
    """Why `factor` gave None."""
    kind, wanted = kind_of(unit), kind_of(words(target))
    if kind and wanted:
        return f"has a unit of {kind}, but the column needs one of {wanted}, such as {target}."
    return f"has {' '.join(unit)!r}, which is not a unit that converts to {target}. Use {target}."

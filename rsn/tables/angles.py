"""Angles in decimal degrees, or in degrees, minutes and seconds."""

import re
from decimal import Decimal

from rsn.tables.cells import CellError
from rsn.tables.decimals import PLAIN

SIGNS = str.maketrans({"º": "°", "˚": "°", "′": "'", "‘": "'", "´": "'", "″": '"', "”": '"'})
PART = r"\d+(?:\.\d*)?"
ANGLE = re.compile(
    rf"""(?P<before>[NSEW])?\ ?(?P<sign>[-+])?\ ?
    (?P<degrees>(?:{PART}|\.\d+)(?:e[-+]?\d{{1,3}})?)
    (?:
        (?:\ ?[°d:]\ ?|\ )(?P<minutes>{PART})
        (?:(?:\ ?['m:]\ ?|\ )(?P<seconds>{PART})\ ?(?:"|''|(?-i:(?<=\d)s(?=\ ?[NSEW])))?|\ ?')?
        |\ ?(?:°|deg(?:rees?)?)
    )?
    \ ?(?P<after>north|south|east|west|[NSEW])?""",
    re.VERBOSE | re.IGNORECASE,
)


def read_angle(text: str, hemispheres: str, header_hemisphere: str) -> Decimal:
    """`hemispheres` holds the letters that this angle may have, the positive one first."""
    plain = " ".join(text.translate(PLAIN).translate(SIGNS).replace(",", ".").split())
    parts = ANGLE.fullmatch(plain)
    if not parts or (parts["before"] and parts["after"]):
        raise CellError("is not an angle in degrees. Write it like -33.8675 or 33°52'03\"S.")
    if re.search(r"m ?[\d.]+s$", plain):
        raise CellError("ends in s, for seconds or for south. Add N, S, E or W after it.")
    size = _degrees([part for part in parts.group("degrees", "minutes", "seconds") if part])
    own = (parts["before"] or parts["after"] or "")[:1].upper()
    if own and own not in hemispheres:
        allowed = " or ".join(hemispheres) or "no letter"
        raise CellError(f"has the hemisphere {own}, but this column takes {allowed}.")
    letter = own or header_hemisphere
    negative = letter in ("S", "W")
    if parts["sign"] and (negative or (own and parts["sign"] == "-")):
        raise CellError(f"has a sign as well as the hemisphere {letter}. Keep only one.")
    return -size if negative or parts["sign"] == "-" else size


def _degrees(parts: list[str]) -> Decimal:
    values = [Decimal(part) for part in parts]
    if not all(part.isdigit() for part in parts[:-1]):
        raise CellError("has a fraction before its last part. Write it like 33°52'03.5\".")
    if any(value >= 60 for value in values[1:]):
        raise CellError("has 60 or more minutes or seconds.")
    return sum((value / 60**place for place, value in enumerate(values)), Decimal(0))

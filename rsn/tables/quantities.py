"""A column of numbers: its unit, its decimal mark and its bounds."""

import math
from decimal import Decimal

from rsn.tables.angles import read_angle
from rsn.tables.cells import CellError, SheetDate, SheetNumber, check_spelling_length
from rsn.tables.columns import Column, Number
from rsn.tables.decimals import read_decimal, split_quantity
from rsn.tables.names import hemispheres_of, unit_note
from rsn.tables.units import Words, factor, mismatch, words

# The unit that people most often mean when a value is too large for the expected one.
SMALLER_UNIT = {"km": "m", "km/s": "m/s", "s": "ms", "m": "ft", "t": "kg"}


class NumberReader:
    def __init__(
        self, column: Column, kind: Number, note: str, marks: set[str], separator: str | None
    ) -> None:
        self.column, self.kind, self.marks, self.separator = column, kind, marks, separator
        self.hemispheres = hemispheres_of(column)
        self.header_unit, self.header_hemisphere = unit_note(note, column)
        self.header_factor = self._factor(self.header_unit)
        if self.header_hemisphere not in self.hemispheres:
            raise CellError(
                f"has the hemisphere {self.header_hemisphere}, "
                f"but {column.name} takes {' or '.join(self.hemispheres)}."
            )

    def __call__(self, cell: str) -> float:
        check_spelling_length(cell)
        if isinstance(cell, SheetDate):
            raise CellError("was turned into a date by Excel. Format it as a number and retype it.")
        if self.kind.unit == "deg":
            value = float(read_angle(cell, self.hemispheres, self.header_hemisphere))
        else:
            value = self._quantity(cell)
        self._check_bounds(value)
        return value

    def _quantity(self, cell: str) -> float:
        digits, suffix = split_quantity(cell)
        marks = {"."} if isinstance(cell, SheetNumber) else self.marks
        value = read_decimal(digits, marks, self.separator)
        if suffix:
            return float(value * self._factor(words(suffix)))
        if not self.header_unit:
            self._check_unit_is_plain(float(value))
        return float(value * self.header_factor)

    def _factor(self, unit: Words) -> Decimal:
        if not unit:
            return Decimal(1)
        if self.kind.unit is None:
            raise CellError("is not a plain number. Remove what follows the digits.")
        if size := factor(unit, self.kind.unit):
            return size
        raise CellError(mismatch(unit, self.kind.unit))

    def _check_unit_is_plain(self, value: float) -> None:
        unit, limit = self.kind.unit or "", self.kind.ambiguous_above
        if limit is not None and abs(value) > limit:
            other = SMALLER_UNIT.get(unit)
            example = f"({unit}) or ({other})" if other else f"({unit})"
            raise CellError(
                f"could be in {unit} or in {other or 'another unit'}. "
                f"Put the unit in the header: add {example} to the name."
            )

    def _check_bounds(self, value: float) -> None:
        low, high = self.kind.minimum, self.kind.maximum
        unit = f" {self.kind.unit}" if self.kind.unit else ""
        if not math.isfinite(value):
            raise CellError("is too large to be a number.")
        if low is not None and value < low:
            cause = f"below the minimum of {low:.10g}{unit}"
        elif high is not None and value > high:
            cause = f"above the maximum of {high:.10g}{unit}"
        else:
            return
        read_as = f"is {value:.10g}{unit}, " if unit else "is "
        raise CellError(f"{read_as}{cause}. Check the value{' and its unit' if unit else ''}.")

"""Single cells of the line formats, AGS, KTG and 理正."""

import math
import re
from functools import lru_cache

from pipelines.readers.cells.arrays import strings
from pipelines.readers.cells.numbers import NON_PLASTIC, Fault, Style, read_numbers
from pipelines.readers.cells.units import factor, written_unit
from pipelines.readers.messages import tell
from schemas.fields import Field
from schemas.reported import REPORTED_VALUE

# A fault stands in for the value that could not be read.
Number = float | Fault | None
Value = Number | str | bool
_PLAIN = re.compile(r"-?\d{1,15}(?:\.\d{1,15})?", re.ASCII)
# What stands for nothing in any column. Words such as "none" may be a result.
DASH = r"(?i)^(?:[-–—/ ]*|n/a|not applicable)$"
_UNSTATED = Style()


def plain(number: Number) -> float | None:
    """The number, if there is one."""
    return None if isinstance(number, Fault) else number


def is_dash(cell: str) -> bool:
    return re.match(DASH, cell) is not None


def is_non_plastic(cell: str) -> bool:
    return re.match(NON_PLASTIC, cell) is not None


@lru_cache(maxsize=1 << 15)
def read_number(
    cell: str, field: Field = REPORTED_VALUE, unit: str = "", style: Style = _UNSTATED
) -> Number:
    """The cell's value, converted from `unit` to that of `field`."""
    if not cell:
        return None
    wanted = written_unit(field)
    scale = factor(unit, wanted) if wanted and unit.strip("- ") else 1
    if scale == 1 and not style.doubtful_point and _PLAIN.fullmatch(cell):
        return float(cell)
    # A # before or after the number marks an assumed value.
    numbers = read_numbers(strings([cell.strip("#")]), field, scale or 1, style)
    value = float(numbers.values[0])
    if numbers.faults:
        return numbers.faults[0]
    if math.isnan(value):
        return None
    if math.isinf(value):
        return Fault(cell, "not_a_number", tell("line_not_a_number", field=field.name))
    if scale is None:
        message = tell("line_unknown_unit", unit=unit, wanted=wanted, field=field.name)
        return Fault(cell, "unknown_unit", message)
    return value

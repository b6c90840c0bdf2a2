"""What Excel's two binary formats share."""

import struct

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_DOUBLE, _HALVES = struct.Struct("<d"), struct.Struct("<ii")


def error_text(code: int) -> str:
    return _ERRORS.get(code, "#VALUE!")


def short_number(packed: int) -> float:
    """An RK: 30 bits of a whole number or of a double, perhaps in hundredths."""
    value: float = packed >> 2 if packed & 2 else _DOUBLE.unpack(_HALVES.pack(0, packed & ~3))[0]
    return value / (100 if packed & 1 else 1)

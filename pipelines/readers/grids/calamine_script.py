"""A script: a workbook's bytes in, and a line of JSON out for each sheet that calamine can read.

It runs in a process of its own, as calamine may panic, loop or abort on a damaged file. Its
argument is the most bytes that a sheet may unpack to. It imports nothing of geocore, to start fast.
"""

import datetime
import io
import json
import sys
from contextlib import suppress

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_OWN_BYTES = 500_000_000


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
        return f"{'-' * (cell.days < 0)}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return cell.isoformat() if isinstance(cell, datetime.date) else str(cell)


def _content(sheet: CalamineSheet) -> dict[str, object]:
    top, left = sheet.start or (0, 0)
    rows = [[_text(cell) for cell in row] for row in sheet.to_python()]
    return {"top": top, "left": left, "rows": rows, "merges": sheet.merged_cell_ranges or []}


def main() -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_OWN_BYTES + 2 * int(sys.argv[1]),) * 2)
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    for entry in book.sheets_metadata:
        if entry.typ == SheetTypeEnum.WorkSheet:
            content = None
            with suppress(BaseException):  # A panic is no Exception.
                sheet = book.get_sheet_by_name(entry.name)
                if sheet.height * sheet.width * 16 <= int(sys.argv[1]):
                    content = _content(sheet)
            print(json.dumps([entry.name, entry.visible != SheetVisibleEnum.Visible, content]))


if __name__ == "__main__":
    main()

"""Where our parsers fail on a workbook, calamine may still read its values."""

import json
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import errors

from pipelines.readers.grids.grid import Grid, Tab
from pipelines.readers.grids.sheet import Refusal
from pipelines.readers.options import ReadingOptions

_SCRIPT = Path(__file__).with_name("calamine_script.py")
_SECONDS, _BYTES_A_SECOND = 20, 200_000
_UNENDED = (errors.XML_ERROR_NO_ELEMENTS, errors.XML_ERROR_UNCLOSED_TOKEN)

# By name, whether a sheet is hidden, and its content if it could be read.
_Spare = dict[str, tuple[bool, dict[str, Any] | None]]


def with_fallback(tabs: Iterable[Tab], data: bytes, options: ReadingOptions) -> Iterator[Tab]:
    """If calamine fails too, the error is our own."""
    spare = cache(partial(_by_calamine, data, options))
    listed = set()
    try:
        for tab in tabs:
            listed.add(tab.name)
            yield tab._replace(fill=partial(_either, tab, spare, options))
    except Exception as error:
        sheets = {} if _is_final(error) else spare()
        rest = {name: sheet for name, sheet in sheets.items() if name not in listed}
        if not any(content and content["rows"] for _, content in rest.values()):
            raise
        for name, (hidden, content) in rest.items():
            yield Tab(name, hidden, partial(_grid, content, error, options))


def _either(tab: Tab, spare: Callable[[], _Spare], options: ReadingOptions) -> Grid:
    try:
        return tab.fill()
    except Exception as error:
        content = None if _is_final(error) else spare().get(tab.name, (False, None))[1]
        return _grid(content if content and content["rows"] else None, error, options)


def _is_final(error: Exception) -> bool:
    """A limit, or bytes that are known to be missing or changed, which calamine might overlook."""
    if isinstance(error, ParseError):
        return errors.messages[error.code] in _UNENDED
    if isinstance(error, zipfile.BadZipFile):
        return "CRC" in str(error)
    return isinstance(error, Refusal | EOFError | MemoryError | zlib.error)


def _by_calamine(data: bytes, options: ReadingOptions) -> _Spare:
    command = [sys.executable, "-P", str(_SCRIPT), f"{options.max_unpacked_mb * 1e6:.0f}"]
    seconds = _SECONDS + len(data) / _BYTES_A_SECOND
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=seconds, check=True)
    except (subprocess.SubprocessError, OSError):
        return {}
    sheets = map(json.loads, done.stdout.splitlines())
    return {name: (hidden, content) for name, hidden, content in sheets}


def _grid(content: dict[str, Any] | None, error: Exception, options: ReadingOptions) -> Grid:
    if content is None:
        raise error
    grid = Grid(options, values_only=True)
    for line, row in enumerate(content["rows"], content["top"] + 1):
        for position, text in enumerate(row, content["left"]):
            grid.put(line, position, text)
    for (top, left), (bottom, right) in content["merges"]:
        grid.merges.append((top + 1, left, bottom + 1, right))
    return grid

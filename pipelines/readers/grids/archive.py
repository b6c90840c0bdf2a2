"""A zip archive's members, one at a time and within one allowance for all that is unpacked."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import PurePosixPath
from typing import NamedTuple

from pipelines.readers.grids.grid import too_large
from pipelines.readers.grids.packages import ZIP, Package
from pipelines.readers.grids.sheet import Refusal
from pipelines.readers.grids.workbook import is_document, refusing_damage, unique_name
from pipelines.readers.messages import tell
from pipelines.readers.options import ReadingOptions

_DEEPEST = 3
_CLUTTER = re.compile(r"\..*|~\$.*|__MACOSX|thumbs\.db|desktop\.ini", re.IGNORECASE)
_UTF8_NAME = 0x800


class Member(NamedTuple):
    # Its name in the archive, after those of any archives between.
    name: str
    # Where it would lie if every archive were unpacked in its place.
    path: PurePosixPath
    content: bytes | Refusal


def is_archive(data: bytes) -> bool:
    """A zip that does not open is left to the readers of workbooks."""
    with suppress(Refusal), refusing_damage():
        return data.startswith(ZIP) and not is_document(Package(data))
    return False


def members(data: bytes, path: PurePosixPath, options: ReadingOptions) -> Iterator[Member]:
    unpacked = 0
    names: set[str] = set()

    def allow(size: int) -> None:
        nonlocal unpacked
        if unpacked + size > options.max_unpacked_mb * 1e6:
            raise too_large(unpacked + size)
        unpacked += size

    def walk(package: Package, within: str, folder: PurePosixPath, depth: int) -> Iterator[Member]:
        for entry in package.members:
            written = _name(entry, options.encoding).replace("\\", "/")
            own = PurePosixPath(written)
            leaves = own.is_absolute() or ".." in own.parts or re.match("[A-Za-z]:", written)
            if written.endswith("/") or (not leaves and any(map(_CLUTTER.fullmatch, own.parts))):
                continue
            name = unique_name(f"{within}{own}", names)
            try:
                if leaves:
                    raise Refusal("unsupported_format", tell("grid_member_outside"))
                check_file_size(entry.file_size, options)
                allow(entry.file_size)
                with refusing_damage():
                    content = package.read(entry)
                    inner = Package(content) if content.startswith(ZIP) else None
                if inner is None or is_document(inner):
                    allow(inner.size if inner else 0)
                    yield Member(name, folder / own, content)
                elif depth < _DEEPEST:
                    yield from walk(inner, f"{name}/", folder / own.parent, depth + 1)
                else:
                    raise Refusal("unsupported_format", tell("grid_nested", depth=_DEEPEST))
            except Refusal as refusal:
                yield Member(name, folder, refusal)

    return walk(Package(data), "", path.parent, 1)


def check_file_size(size: int, options: ReadingOptions) -> None:
    if size > options.max_file_mb * 1e6:
        raise Refusal("file_too_large", tell("grid_file_size", size=f"{size / 1e6:,.1f}"))


def _name(entry: zipfile.ZipInfo, encoding: str) -> str:
    """Windows writes names in its own code page, and does not say which."""
    if not entry.flag_bits & _UTF8_NAME:
        # Not `filename`: on Windows it has lost any second byte that is a backslash.
        written = entry.orig_filename.partition("\0")[0].encode("cp437")
        for name, everyday in (("utf-8", "utf-8"), (encoding, encoding), ("gb18030", "gbk")):
            with suppress(ValueError, LookupError):
                return written.decode(name).encode(everyday).decode(everyday)
    return entry.filename

"""Zip containers and the XML in them. Nothing is written to disk, expanded or fetched."""

import io
import posixpath
import zipfile
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import cast
from xml.etree.ElementTree import Element, XMLPullParser
from xml.parsers import expat

from pipelines.readers.grids.sheet import Refusal
from pipelines.readers.messages import tell

ZIP = (b"PK\x03\x04", b"PK\x05\x06")

_CHUNK = 2_000_000
_XML_CHUNK = 65_536


class Package:
    """A zip file's parts by name, in any case and with either slash."""

    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self.members = self._zip.infolist()
        self.parts = {_key(member.filename): member for member in self.members}
        # No member is read past the size that it declares.
        self.size = sum(member.file_size for member in self.members)

    def __contains__(self, name: str) -> bool:
        return _key(name) in self.parts

    def chunks(self, part: str | zipfile.ZipInfo) -> Iterator[bytes]:
        member = self.parts[_key(part)] if isinstance(part, str) else part
        if member.flag_bits & 1:
            raise Refusal("encrypted_file", tell("grid_password"))
        # The other methods cannot be stopped at a limit.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise Refusal("unsupported_format", tell("grid_compression"))
        with self._zip.open(member) as stream:
            while chunk := stream.read(_CHUNK):
                yield chunk

    def read(self, part: str | zipfile.ZipInfo) -> bytes:
        return b"".join(self.chunks(part))

    def elements(self, part: str, *names: str) -> Iterator[Element]:
        return elements(self.chunks(part), *names)

    def related(self, part: str) -> dict[str, tuple[str, str]]:
        """By id, the kind and the name of each part that an Office part refers to."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        return {
            link.get("Id", ""): (
                link.get("Type", "").rpartition("/")[2],
                _key(posixpath.join(folder, link.get("Target", "").replace("\\", "/"))),
            )
            for link in (self.elements(listing, "Relationship") if listing in self else ())
        }


def _key(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/")).lstrip("/").lower()


def local(name: str) -> str:
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    """Without their namespaces, which writers vary."""
    return {local(name): value for name, value in element.items()}


def events(chunks: Iterable[bytes] | Iterable[str]) -> Iterator[tuple[bool, str, Element]]:
    """Whether it opens, the local name and the element, for each tag of a document."""
    parser: XMLPullParser[Element] = XMLPullParser(("start", "end"))
    guard, begun = expat.ParserCreate(), False
    guard.EntityDeclHandler = _refuse_entity
    pieces = (c[at : at + _XML_CHUNK] for c in chunks for at in range(0, len(c), _XML_CHUNK))
    for piece in chain(pieces, [None]):
        if piece is None:
            parser.close()
        else:
            if not begun:  # Entities are declared before the first tag.
                guard.Parse(piece)
            parser.feed(piece)
        for event, element in cast(Iterator[tuple[str, Element]], parser.read_events()):
            begun = True
            yield event == "start", local(element.tag), element


def elements(chunks: Iterable[bytes], *names: str) -> Iterator[Element]:
    """The elements with these local names. Each is emptied once the next is asked for."""
    for opens, name, element in events(chunks):
        if not opens and name in names:
            yield element
            element.clear()


def _refuse_entity(*_: object) -> None:
    raise Refusal("unsupported_format", tell("grid_xml_entities"))

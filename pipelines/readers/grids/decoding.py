"""Bytes to text, for every text format."""

import codecs
import re
from contextlib import suppress

from pipelines.readers.grids.sheet import Refusal
from pipelines.readers.messages import tell

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 200_000
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1b-\x1f]")
# Beside a value a NUL is padding. Within a number, it stands where something was lost.
_INNER_NULS = re.compile(r"(?<=[\d.])\x00+(?=[\d.])")
_DECLARED = re.compile(rb"""\s*<.*?\b(?:charset|encoding)\s*=\s*["']?([\w-]+)""", re.I | re.S)
# As a browser takes them. Latin-1 is left out: it is declared by default, whatever follows.
_CHARSETS = dict.fromkeys(("gb2312", "gbk", "gb18030"), "gb18030")
_CHARSETS |= {name: name for name in ("big5", "shift_jis", "euc_kr", "koi8-r", "iso8859-2")}
_CHARSETS |= {f"cp{page}": f"cp{page}" for page in range(1250, 1259)}
# Other code pages can pass for Chinese, but hardly with these in them.
_SOIL_WORDS = re.compile("[土样孔号砂黏粘液塑程验桩]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
# Inside a Latin word, what decodes as one Chinese character is two accented letters.
_WITHIN_A_WORD = re.compile(r"(?<=[a-z])[^\x00-\x7f](?=[a-z])|(?<=\b[A-Z])[^\x00-\x7f](?=[a-z]{2})")


def decode(data: bytes, encoding: str, declared: str = "") -> tuple[str, str | None]:
    """The text with plain line ends, and the code page if one had to be assumed.

    A character set that is `declared`, or that markup declares, counts where the text fits it.
    """
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if data.startswith(codecs.BOM_UTF8):
        data, encoding = data[3:], "auto"
    name = marked or (_unmarked_utf16(data) if encoding == "auto" else encoding)
    try:
        text, assumed = (data.decode(name), None) if name else _detect(data, declared)
    except ValueError as error:
        message = tell("grid_wrong_encoding", encoding=name, byte=getattr(error, "start", 0) + 1)
        raise Refusal("wrong_encoding", message) from None
    if "\0" in text:
        text = _INNER_NULS.sub("\ufffd", text).replace("\0", "")
    if text.endswith(("\x1a", "\x1a\r\n", "\x1a\n")):
        text = text.rstrip("\x1a\r\n") + "\n"
    head = text[:4096]
    if len(_CONTROL.findall(head)) > 2 + len(head) / 100:
        raise Refusal("binary_file", tell("grid_binary"))
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Joining files leaves their marks in the middle.
    return text.replace("\ufeff", ""), assumed


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) / 10, 5 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _detect(data: bytes, declared: str) -> tuple[str, str | None]:
    try:
        return data.decode("utf-8"), None
    except UnicodeDecodeError:
        text = data.decode("utf-8", "surrogateescape")
    foreign = re.sub(r"[\x00-\x7f]+", "", text)[:_SAMPLE]
    if len(_STRAY_BYTE.findall(foreign)) * 5 <= len(foreign):
        return _STRAY_BYTE.sub(lambda byte: _western(bytes([ord(byte[0]) & 0xFF])), text), None
    if found := _DECLARED.match(data[:4096]):
        declared = declared or found[1].decode()
    with suppress(LookupError, ValueError):
        return data.decode(_CHARSETS[codecs.lookup(declared).name]), None
    chinese = data.decode("gb18030", "replace")
    foreign = re.sub(r"[\x00-\x7f]+", "", chinese)[:_SAMPLE]
    everyday = len(foreign.encode("gb2312", "ignore")) // 2
    everyday -= len(_WITHIN_A_WORD.findall(chinese[:_SAMPLE]))
    # Only GB18030 has signs such as ³ in four bytes, of which two are digits.
    everyday += sum(foreign.count(sign) for sign in "\ufeff²³µ\xa0−")
    if everyday >= 0.6 * len(foreign):
        return chinese, None if _SOIL_WORDS.search(foreign) else "GB18030"
    return _western(data), "Windows-1252"


def _western(data: bytes) -> str:
    return data.decode("cp1252", "replace")

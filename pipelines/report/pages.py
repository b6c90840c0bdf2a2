"""What every page shares: its words, its templates and the way it is written."""

import os
import shlex
from collections.abc import Collection
from contextlib import suppress
from functools import partial
from importlib import resources
from pathlib import Path
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined

from pipelines.registry import FIELDS, WORDS
from pipelines.store.folder import OutputFolder, write_whole
from pipelines.text.filenames import safe_name
from pipelines.text.words import Language, Phrase
from schemas.index import LL_METHOD

PACKAGE = resources.files("pipelines.report")
# Longer lists are cut, and say where the rest is.
LIST_LIMIT = 25
# What to do about a file that was not read whole, by the codes that call for it.
_REMEDIES = {
    "fix_format": "binary_file unsupported_format encrypted_file formulas_not_calculated",
    "fix_encoding": "wrong_encoding",
    "fix_size": "file_too_large too_large_unpacked too_many_rows too_many_columns",
    "fix_header": """no_table no_measurements missing_column duplicate_column ambiguous_header
        unknown_unit rows_above_header wetted_column_not_read""",
    "fix_unaccounted": "cells_unaccounted",
}
_REMEDY = {code: remedy for remedy, codes in _REMEDIES.items() for code in codes.split()}


def page_name(name: str) -> str:
    """The file of a project or region, within its folder."""
    return f"{safe_name(name)}.html"


def number(value: float | None, decimals: int = 0) -> str:
    return "–" if value is None else f"{value:z,.{decimals}f}"


def equation(intercept: float | None, slope: float | None) -> str:
    if intercept is None or slope is None:
        return "–"
    return f"wP = {intercept:z.2f} {'−' if slope < 0 else '+'} {abs(slope):.3f} wL"


def beyond(message: str | None, code: str) -> str:
    """What a reader's message adds to the meaning of its code."""
    chinese = WORDS.within("", "zh").explain(code)
    return (message or "").replace(WORDS.explain(code), "").replace(chinese, "").strip()


class Pages:
    """The report's folder, in one language. `written` counts the pages that changed."""

    def __init__(self, folder: OutputFolder, language: Language) -> None:
        self.root, self.figures = folder.report, folder.figures
        self.words, self.written = WORDS.within("report", language), 0
        self.templates = Environment(
            loader=PackageLoader("pipelines.report"),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
        )
        self.templates.globals = {
            "language": "zh-Hans" if language == "zh" else "en",
            "say": self.say,
            "equation": equation,
            "limit": LIST_LIMIT,
        }
        self.templates.filters.update(
            explain=self.words.explain,
            method=partial(self.words.value, LL_METHOD),
            beyond=beyond,
            told=self.told,
            remedy=lambda code: _REMEDY.get(code, "fix_again"),
            label=self.label,
            number=number,
            page=page_name,
            shell=shlex.quote,
            fragment=partial(quote, safe=""),
        )

    def say(self, key: str, **values: object) -> str:
        shown = {name: number(v) if isinstance(v, int) else v for name, v in values.items()}
        return self.words.say(key, **shown)

    def told(self, english: str | None, chinese: str | None) -> str:
        """A stored message in the report's language."""
        return self.words.pick(Phrase(english or "", chinese or ""))

    def label(self, field: str) -> str:
        return (field in FIELDS and self.words.pick(FIELDS[field].label)) or field

    def render(self, path: str, template: str, **context: object) -> None:
        self.write(path, self.templates.get_template(template).render(context).encode("utf-8"))

    def write(self, path: str, content: bytes) -> None:
        """A file that already has this content is left alone."""
        file = self.root / path
        with suppress(FileNotFoundError):
            if file.read_bytes() == content:
                return
        write_whole(file, content)
        self.written += path.endswith(".html")

    def keep_only(self, folder: str, wanted: Collection[str]) -> set[str]:
        """Remove a folder's other pages and scripts. Returns the wanted files that are missing."""
        present = names_in(self.root / folder)
        for name in present.difference(wanted):
            if name.endswith((".html", ".js", ".draft")):
                (self.root / folder / name).unlink()
        return set(wanted) - present


def names_in(folder: Path) -> set[str]:
    return set(os.listdir(folder)) if folder.is_dir() else set()  # noqa: PTH208 (no Path per file)

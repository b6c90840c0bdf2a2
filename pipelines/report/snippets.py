"""The settings that would have unread columns read, as text to paste."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterable

_LINE = re.compile(r"(columns|units)\.(.*) = .*")


def snippet(lines: Iterable[str | None], settings: str = "") -> str:
    """TOML for the end of `settings`, or for under the same heading if they have it already.

    Each line has its full key below [reading]. Of several with one key, the first counts.
    """
    tables: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for line in lines:
        if found := _LINE.fullmatch(line or ""):
            tables[found[1]].setdefault(found[2], found[0].partition(".")[2])
    dotted = [f"{name}.{line}" for name, table in tables.items() for line in table.values()]
    if not dotted:
        return ""
    under_reading = "\n".join(["[reading]", *dotted])
    by_table = "\n".join("\n".join([f"[reading.{n}]", *t.values()]) for n, t in tables.items())
    for text in (under_reading, by_table):
        if _is_toml(f"{settings}\n{text}"):
            return text
    return by_table if any(f"[reading.{name}]" in settings for name in tables) else under_reading


def _is_toml(text: str) -> bool:
    try:
        tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return False
    return True

"""The settings file: TOML, checked whole before any work starts."""

import json
import re
import tomllib
from dataclasses import dataclass, field, make_dataclass
from datetime import time
from pathlib import Path
from typing import TYPE_CHECKING, Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import ConfigDict, TypeAdapter, ValidationError, with_config

from pipelines.compute.options import Options
from pipelines.errors import WrongUsage
from pipelines.readers.options import ReadingOptions
from pipelines.registry import OPTIONS


@dataclass(frozen=True)
class NightOptions:
    """When and how unattended runs happen."""

    # When Dagster's schedule starts a run.
    at: str = "02:00"
    # The IANA zone of that time.
    time_zone: str = "UTC"
    # Whether Dagster also starts a run whenever the inbox changes.
    watch_inbox: bool = False
    # A file must be unchanged for this long before it is read.
    settle_seconds: float = 2.0
    # How long a run waits for another to finish before it stops with a message.
    wait_seconds: float = 10.0

    def __post_init__(self) -> None:
        time.fromisoformat(self.at)
        try:
            ZoneInfo(self.time_zone)
        except (ZoneInfoNotFoundError, OSError):
            raise ValueError(f"unknown time zone {self.time_zone!r}") from None
        if min(self.settle_seconds, self.wait_seconds) < 0:
            raise ValueError("times must not be negative")


@dataclass(frozen=True)
class _Common(Options):
    night: NightOptions = field(default_factory=NightOptions)
    reading: ReadingOptions = field(default_factory=ReadingOptions)


if TYPE_CHECKING:
    Settings = _Common
else:
    # Each kind adds its sections, which `Options.of` finds by their class.
    _sections = [(name, kind, field(default_factory=kind)) for name, kind in OPTIONS.items()]
    Settings = make_dataclass("Settings", _sections, bases=(_Common,), frozen=True)
    Settings = with_config(ConfigDict(extra="forbid", allow_inf_nan=False))(Settings)


def read_settings_text(path: Path) -> str:
    """The file's text. Notepad may have saved it with a byte-order mark."""
    try:
        data = path.read_bytes()
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise WrongUsage(f"cannot read the settings {path}: {error.strerror}") from None
    except UnicodeDecodeError:
        raise WrongUsage(f"{path}: save the settings as UTF-8") from None


def parse_settings(text: str, source: str = "settings") -> Settings:
    try:
        return TypeAdapter(Settings).validate_python(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise WrongUsage(f"{source}: {error}{_advice(text, str(error))}") from None
    except ValidationError as error:
        faults = "; ".join(_describe(fault) for fault in error.errors())
        raise WrongUsage(f"{source}: {faults}") from None


def _advice(text: str, error: str) -> str:
    """For the two slips that come of pasting a lab's header into the settings."""
    if error.startswith("Cannot declare"):
        return ". A heading may stand only once: put the new lines under the first."
    place = re.search(r"at line (\d+)", error)
    line = text.split("\n")[int(place[1]) - 1 if place else -1]
    found = re.fullmatch(
        r"""\s*((?:\w+\.)*?(?:columns|units)\.|)([^"'\[#].*?)\s*=\s*([^=]*)""", line
    )
    if not found or re.fullmatch(r"[A-Za-z0-9_.-]+", found[2]) or re.search('["{]', found[2]):
        return ""
    mended = f"{found[1]}{json.dumps(found[2], ensure_ascii=False)} = {found[3].strip()}"
    return f". Put the header in quotes: {mended}"


def _describe(fault: Any) -> str:
    unknown = fault["type"] == "unexpected_keyword_argument"
    cause = "no such setting" if unknown else fault["msg"].removeprefix("Value error, ")
    return f"{'.'.join(map(str, fault['loc']))}: {cause}"


def load_settings(path: Path | None) -> Settings:
    return Settings() if path is None else parse_settings(read_settings_text(path), str(path))

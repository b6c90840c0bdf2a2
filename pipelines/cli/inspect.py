"""`geocore inspect`: a dry run on one file."""

import re
import tempfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Any

import click

from pipelines.errors import Failed

if TYPE_CHECKING:
    from pipelines.night.reading_task import ReadingOutcome
    from pipelines.readers.reading import Reading
    from pipelines.text.words import Language

_SHOWN = 50
_HEAD_ROWS = 200
_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command(epilog="Example: geocore inspect inbox/site-a/results.xlsx --inbox inbox --html")
@click.argument("file", type=_FILE, required=False, metavar="FILE")
@click.option(
    "--settings",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE.toml",
    help="The settings to read it with.",
)
@click.option(
    "--inbox",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="The inbox that holds FILE, so that its folders count as in a run.",
)
@click.option(
    "--html",
    is_flag=False,
    flag_value="",
    metavar="[OUT.html]",
    help="Also write a page that shows each cell's fate.  [default: FILE.html, in this folder]",
)
@click.option(
    "--language",
    type=click.Choice(["en", "zh"]),
    help="Of the page.  [default: as in the settings]",
)
def command(
    file: Path | None,
    settings: Path | None,
    inbox: Path | None,
    html: str | None = None,
    language: "Language | None" = None,
) -> None:
    """Show how FILE would be read, and store nothing.

    Lists each column's meaning and unit, the columns that are not understood, and the cells that
    would be quarantined. Exits with 1 if nothing can be read from the file.
    """
    if file is None and html:  # geocore inspect --html FILE
        file, html = Path(str(_FILE(html))), ""
    if file is None:
        raise click.UsageError("Missing argument 'FILE'.")
    page = None if html is None else _page_path(file, html, inbox)

    from pipelines.night.reading_task import assess, refusal
    from pipelines.readers.files import read_file
    from pipelines.report.snippets import snippet
    from pipelines.settings import parse_settings, read_settings_text

    text = read_settings_text(settings) if settings else ""
    chosen = parse_settings(text, str(settings))
    try:
        if file.stat().st_size > chosen.reading.max_file_mb * 1e6:
            raise Failed(f"{file} is larger than reading.max_file_mb")
        data = file.read_bytes()
    except OSError as error:
        raise Failed(f"cannot read {file}: {error.strerror}") from None
    reading = read_file(data, _within(file, inbox), chosen.reading)
    try:
        outcome = assess({0: reading})
    except Exception as error:  # as in a run
        outcome = assess({0: (reading := refusal(error))})
    _show_reading(file, reading)
    if lines := snippet((c.setting for c in reading.columns if c.likely_field), text):
        click.echo("If the likely meanings are right, add to the settings:")
        click.echo("".join(f"  {_printable(line, 'utf-8')}\n" for line in lines.split("\n")))
    if reading.records:
        _show_records(reading, outcome)
    if page:
        _write_page(page, file, reading, outcome, text, language or chosen.language)
        click.echo(f"The page is {page.resolve()}")
    if not reading.records:
        causes = dict.fromkeys(note.code for note in reading.notes if note.lost)
        raise Failed(f"nothing can be read from {file}: {', '.join(causes)}")


def _page_path(file: Path, given: str, inbox: Path | None) -> Path:
    """Never over a lab's file, nor by default into the inbox, where it would be delivered."""
    path = Path(given)
    if not given and inbox and path.resolve().is_relative_to(inbox.resolve()):
        path = Path(tempfile.mkdtemp(prefix="geocore-"))
    if path.is_dir():
        path /= f"{file.name}.html"
    if path.suffix.lower() not in (".html", ".htm") or path.resolve() == file.resolve():
        raise click.BadParameter("name a page that ends in .html, not FILE", param_hint="--html")
    return path


def _write_page(
    path: Path,
    file: Path,
    reading: "Reading",
    outcome: "ReadingOutcome",
    settings: str,
    language: "Language",
) -> None:
    from pipelines.report.excerpt import excerpts
    from pipelines.report.files import MOST_BAD_CELLS, Delivery, file_page
    from pipelines.report.pages import Pages
    from pipelines.store.folder import OutputFolder, write_whole
    from pipelines.text.storable import storable

    def records(frame: Any) -> Any:
        return frame.astype(object).where(frame.notna(), None).to_dict("records")

    faults = outcome.validated.quarantine.sort_values(["source_sheet", "source_row"], kind="stable")
    delivery = Delivery(
        records(outcome.files)[0] | {"source_file": storable(file.name), "n_bad": len(faults)},
        records(outcome.about["notes"]),
        records(outcome.about["unread"]),
        records(faults[:MOST_BAD_CELLS]),
        excerpts(reading.ledgers, _HEAD_ROWS),
    )
    pages = Pages(OutputFolder(path.parent), language)
    write_whole(path, file_page(pages, delivery, settings, alone=True))


def _show_reading(file: Path, reading: "Reading") -> None:
    for sheet in dict.fromkeys(column.sheet for column in reading.columns):
        _show(
            f"Columns of {sheet or file.name}",
            ("Column", "Header", "Read as", "Unit in the file", "Likely meaning"),
            [
                (c.position, c.header, c.meaning or "not interpreted", c.unit, c.likely_field)
                for c in reading.columns
                if c.sheet == sheet
            ],
        )
    _show(
        "Notes",
        ("Sheet", "Code", "Data lost", "Message"),
        [(n.sheet, n.code, "yes" if n.lost else "", n.message) for n in reading.notes],
    )


def _show_records(reading: "Reading", outcome: "ReadingOutcome") -> None:
    found: Counter[tuple[str, str]] = Counter()
    for records in reading.records:
        for entry in records.table["project"].value_counts().to_pylist():
            found[entry["values"], records.kind] += entry["counts"]
    counts = [(*names, size) for names, size in found.items()]
    _show("Records", ("Project", "Kind", "Records"), counts, _SHOWN)
    checked = outcome.validated
    faults = checked.quarantine.sort_values(["source_sheet", "source_row"], kind="stable")
    shown = ["source_sheet", "source_row", "field", "value", "source_cell", "reason"]
    _show(
        "Would be quarantined",
        ("Sheet", "Row", "Field", "Value", "Cell", "Reason"),
        faults[shown].astype(object).where(faults[shown].notna(), "").to_numpy().tolist(),
        _SHOWN,
    )
    total = checked.counts.iloc[0]
    click.echo(
        f"{total['rows_read']} rows read: {total['rows_accepted']} would be accepted, "
        f"{total['rows_quarantined']} quarantined."
    )


def _within(file: Path, inbox: Path | None) -> PurePosixPath:
    if inbox is None:
        return PurePosixPath(file.name)
    try:
        return PurePosixPath(
            (file.parent.resolve() / file.name).relative_to(inbox.resolve()).as_posix()
        )
    except ValueError:
        raise click.BadParameter(f"{file} is not inside {inbox}", param_hint="--inbox") from None


def _show(
    title: str, headings: tuple[str, ...], rows: Sequence[Sequence[object]], most: int | None = None
) -> None:
    from rich.console import Console
    from rich.table import Table

    if not rows:
        return
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = 200
    filled = [at for at in range(len(headings)) if any(row[at] != "" for row in rows)]
    table = Table(box=None, header_style="underline")
    for at in filled:
        table.add_column(headings[at], overflow="fold")
    for row in rows[:most]:
        table.add_row(*(_printable(row[at], console.encoding) for at in filled))
    console.print(_printable(title, console.encoding), style="bold")
    console.print(table)
    if most is not None and len(rows) > most:
        console.print(f"... and {len(rows) - most} more")
    console.print()


def _printable(value: object, encoding: str) -> str:
    """Text that cannot steer the terminal, in characters that it has."""
    text = re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", str(value))
    return text.encode(encoding, "backslashreplace").decode(encoding)

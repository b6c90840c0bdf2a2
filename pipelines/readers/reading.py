"""What a reader hands back. Everything here can be sent between processes."""

from dataclasses import dataclass, field

import pyarrow as pa

from pipelines.readers.fates import Ledger, Place


@dataclass(frozen=True)
class BadCell:
    """A cell that could not be understood. Its record goes to quarantine."""

    record: int  # position in `Records.table`
    field: str
    value: str
    code: str
    message: str  # the cause, and what would settle it


@dataclass(frozen=True)
class Records:
    """Rows of one kind from one sheet or AGS group, in the declared names and units.

    `table` has `source_row` (int64, as an editor numbers it), `project`, and those of the kind's
    fields that the file gives (float64, string or bool; null where blank or bad). It may have
    `flag`, a code that follows the record into its results. One source row may yield several
    records, of several kinds. Where samples stand side by side, `source_part` (int64) tells apart
    those that share a row.

    `places` gives, by field, the cell that each record's value came from.
    """

    kind: str
    sheet: str
    table: pa.Table
    bad_cells: list[BadCell] = field(default_factory=list)
    places: dict[str, Place] = field(default_factory=dict)


@dataclass(frozen=True)
class Note:
    """Something to know about a file. `lost` means that data was left unread for this reason."""

    code: str
    message: str
    sheet: str = ""
    lost: bool = False


@dataclass(frozen=True)
class Column:
    """How a column, label, tag or heading was understood. `meaning` is empty if it was not."""

    sheet: str
    position: str
    header: str
    meaning: str
    unit: str = ""
    # If it was not understood: its filled cells, and the field that the header nearly names.
    n_values: int = 0
    likely_field: str = ""
    # The line that would have it read, to go under [reading.columns] or [reading.units].
    setting: str = ""


@dataclass
class Reading:
    """One file, read. With no records, a `lost` note says why it was refused.

    `rows_read` counts the source's data rows. Each of them must appear in some `Records`.
    """

    records: list[Records] = field(default_factory=list)
    rows_read: int = 0
    notes: list[Note] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    # The standards that the file shows its lab to follow, if it does.
    practice: str | None = None
    ledgers: list[Ledger] = field(default_factory=list)

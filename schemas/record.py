"""The store's own tables: deliveries, the quarantine, decisions and pending work."""

from schemas import common
from schemas.fields import Count, Label, Moment, Number, Text, Truth
from schemas.model import ORIGIN, Table, View

# fmt: off
SCOPE = Text("scope", "Whether the subject is a sample, a group, a borehole or a region")
SUBJECT = Text("subject", "The id of the sample, load-test group or borehole")
SOURCE_FILE = Text("source_file", "The file's path in the inbox when it was delivered",
    label=Label("Source file", "来源文件"))
SHA256 = Text("sha256", "The hash of the file's content, and its name in the archive")
SIZE = Count("size", "The file's size in bytes")
COPY_OF = Text("copy_of", "The earlier delivery with the same content")
DELIVERY = Count("delivery", "The order of delivery: the higher number wins")
DEFAULT_REGION = Text("default_region", "The --region with which the file was delivered")
READER_REVISION = Count("reader_revision", "The revision of the readers that read the file")
STATE = Text("state", "Whether it still counts, or what replaced it")
ROWS_READ = Count("rows_read", "Data rows in the file")
ROWS_ACCEPTED = Count("rows_accepted", "Rows that were accepted whole")
ROWS_QUARANTINED = Count("rows_quarantined", "Rows with at least one entry in the quarantine")
KIND = Text("kind", "The kind of table that the row was read as")
FIELD = Text("field", "The field at fault")
VALUE = Text("value", "The cell as read; a number out of range is in the field's unit")
SOURCE_CELL = Text("source_cell", "The cell at fault, such as C5; empty if it is no one cell")
REASON_ZH = Text("reason_zh", "The reason in Chinese")
MESSAGE_ZH = Text("message_zh", "The message in Chinese")
HEADER = Text("header", "The header, label, tag or AGS heading as delivered")
N_VALUES = Count("n_values", "The filled cells under it")
SUGGESTION = Text("suggestion", "The field that the header nearly names, if any")
SETTING = Text("setting", "The line that would have it read, to go under [reading] in the settings")
SHEETS = Text("sheets", "The cells that the report shows of a file and their fates, as JSON")
LOST = Truth("lost", "Whether data was left unread for this reason")
TEST = Text("test", "What tells a subject's tests apart")
CONTENT = Count("content", "A fingerprint of a test's rows")
CHANGE = Count("change", "The order of changes to the store")
NAME = Text("name", "The name of a step or a fact")
TOPIC = Text("topic", "What staff decided on")
LOW = Number("low", "The decided value, or the lower end of the decided range")
HIGH = Number("high", "The upper end of the decided range")
COMMAND = Text("command", "What was run")
TARGET = Text("target", "What the command changed")
WHO = Text("who", "Who made the change")
WHY = Text("why", "The reason that they gave")
MADE_AT = Moment("made_at", "When it was made, in UTC")
STARTED_AT = Moment("started_at", "When the run began, in UTC")
FINISHED_AT = Moment("finished_at", "When its results were complete, in UTC")
ATTEMPTS = Count("attempts", "How often the run was started: more than 1 after a failure or a kill")

DECISIONS = Table(
    "decisions", "One row per staff decision in force on a sample",
    key=(TOPIC, common.SPECIMEN),
    fields=(common.CHOICE, LOW, HIGH, common.READING_KEY, WHO, WHY, MADE_AT))

TABLES = (
    Table("facts", "One row per fact about the store, such as its format",
        scope=None, schema="internal", fields=(NAME, VALUE)),
    Table("subjects", "One row per sample, group or borehole",
        scope=None, schema="internal", fields=(common.SUBJECT_KEY, SCOPE, common.PROJECT, SUBJECT)),
    Table("readings", "One row per reading of a delivered file",
        scope=None, schema="internal", fields=(common.READING_KEY, DELIVERY, common.NIGHT,
            SOURCE_FILE, SHA256, SIZE, DEFAULT_REGION, common.DIGEST, STATE, common.STATUS,
            common.REASON, ROWS_READ, ROWS_ACCEPTED, ROWS_QUARANTINED, READER_REVISION)),
    Table("tests", "One row per test that a reading holds; one with no content lost all its rows",
        scope=None, schema="internal", fields=(common.READING_KEY, KIND, common.TABLE_NAME,
            common.SUBJECT_KEY, TEST, CONTENT, common.FLAGS)),
    Table("replaced_tests", "One row per test that a later delivery replaced",
        scope=None, schema="internal", fields=(common.READING_KEY, common.TABLE_NAME,
            common.SUBJECT_KEY, TEST)),
    Table("test_flags", "One row per flagged current test",
        scope=None, schema="internal", fields=(common.TABLE_NAME, common.SUBJECT_KEY, TEST,
            common.FLAGS)),
    Table("rejected", "One row per bad cell ever read",
        scope=None, schema="internal", fields=(*ORIGIN, KIND, common.PROJECT, SUBJECT,
            common.SUBJECT_KEY, FIELD, VALUE, common.CODE, common.REASON, STATE, SOURCE_CELL,
            REASON_ZH)),
    Table("notes", "One row per note on a reading",
        scope=None, schema="internal", fields=(common.READING_KEY, common.SOURCE_SHEET, common.CODE,
            common.MESSAGE, LOST, MESSAGE_ZH)),
    Table("unread", "One row per column of a reading that was not understood",
        scope=None, schema="internal", fields=(common.READING_KEY, common.SOURCE_SHEET, HEADER,
            N_VALUES, SUGGESTION, SETTING)),
    Table("excerpts", "One row per reading with a problem",
        scope=None, schema="internal", fields=(common.READING_KEY, SHEETS)),
    Table("project_files", "One row per reading and project, with the practice that it implies",
        scope=None, schema="internal", fields=(common.READING_KEY, common.PROJECT,
            common.PRACTICE)),
    Table("changes", "One row per subject with work pending",
        scope=None, schema="internal", fields=(CHANGE, common.TABLE_NAME, common.SUBJECT_KEY)),
    Table("steps", "One row per step: its settings and how far it has got",
        scope=None, schema="internal", fields=(NAME, common.DIGEST, CHANGE)),
    Table("file_copies", "One row per file that repeated an earlier delivery under another name",
        scope=None, schema="history", fields=(SOURCE_FILE, SHA256, COPY_OF, common.NIGHT)),
    Table("waiting_files", "One row per file that the last run left for the next",
        scope=None, schema="main", fields=(SOURCE_FILE, common.REASON)),
    Table("nights", "One row per run",
        scope=None, schema="history", fields=(common.NIGHT, STARTED_AT, FINISHED_AT, ATTEMPTS)),
    Table("actions", "One row per change that staff made",
        scope=None, schema="history", fields=(MADE_AT, WHO, WHY, COMMAND, TARGET, common.PROJECT,
            SUBJECT, common.NIGHT)),
    DECISIONS,
)

_READINGS = "JOIN internal.readings r USING (reading_key)"
_FILE = "source_file, sha256, reason, rows_read, rows_accepted, rows_quarantined, night"
_BAD_CELL = """source_file, source_sheet, source_row, field, value, q.reason, code, kind, project,
    subject, sha256, night"""

VIEWS = (
    View(
        "main.source_files",
        "One row per delivered file",
        """SELECT source_file, sha256,
            CASE WHEN state = 'withdrawn' THEN state ELSE status END AS status, reason,
            rows_read, rows_accepted, rows_quarantined, night, delivery
        FROM internal.readings WHERE state IN ('current', 'withdrawn') ORDER BY delivery""",
    ),
    View(
        "history.source_files",
        "One row per reading of a file, with those that a re-reading replaced",
        f"SELECT {_FILE}, status, state, delivery FROM internal.readings",
    ),
    View(
        "main.source_notes",
        "One row per note on how a file was read",
        f"""SELECT source_file, source_sheet, code, message, lost, sha256, night, message_zh
        FROM internal.notes {_READINGS} WHERE state = 'current'""",
    ),
    View(
        "main.unread_columns",
        "One row per column that was not understood, in the last file delivered under each name",
        f"""SELECT source_file, source_sheet, header, n_values, suggestion, setting, sha256, night
        FROM internal.unread {_READINGS} WHERE state = 'current' AND delivery IN (
            SELECT max(delivery) FROM internal.readings
            WHERE state = 'current' GROUP BY source_file)
        ORDER BY suggestion IS NULL, delivery, source_sheet, header""",
    ),
    View(
        "main.quarantine",
        "One row per bad cell that no later delivery has mended",
        f"""SELECT {_BAD_CELL}, source_cell, reason_zh FROM internal.rejected q {_READINGS}
        WHERE q.state = 'current' AND r.state = 'current'
        ORDER BY delivery, source_sheet, source_row, field""",
    ),
    View(
        "history.quarantine",
        "One row per bad cell ever read",
        f"""SELECT {_BAD_CELL}, CASE WHEN r.state = 'current' THEN q.state ELSE r.state END state,
            source_cell
        FROM internal.rejected q {_READINGS}""",
    ),
)

"""Samples for which a value was delivered but not read. No estimate or default fills such a gap."""

from pipelines.compute.chunk import Chunk
from pipelines.store.ddl import current_rows
from schemas.fields import Field
from schemas.model import Measurements
from schemas.other import OTHER_RESULTS

_OPEN = """internal.rejected t JOIN internal.readings r
    ON r.reading_key = t.reading_key AND r.state = 'current' AND t.state = 'current'"""


def near_missed(chunk: Chunk, field: Field) -> list[int]:
    """Those with a value under a header that nearly names the field."""
    return _keys(chunk, current_rows(OTHER_RESULTS), f"likely_field = '{field.name}'")


def quarantined(chunk: Chunk, field: Field, *tests: Measurements) -> list[int]:
    """Those with a cell of the field in quarantine, or with a row of one of these tests."""
    damaged = f"""EXISTS (FROM internal.tests x WHERE {chunk.holds("x")}
        AND x.reading_key = t.reading_key AND x.subject_key = t.subject_key
        AND x.table_name IN {["", *(test.name for test in tests)]}
        AND list_contains(x.flags, 'incomplete_test'))"""
    return _keys(chunk, _OPEN, f"(t.field = '{field.name}' OR {damaged})")


def _keys(chunk: Chunk, source: str, condition: str) -> list[int]:
    query = f"SELECT DISTINCT t.subject_key FROM {source} WHERE {chunk.holds()} AND {condition}"
    return [key for (key,) in chunk.database.rows(query)]

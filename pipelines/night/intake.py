"""From the inbox to the store: archive and queue new files, then read and validate the queue."""

import hashlib
from collections import deque
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import PurePosixPath
from typing import Any

import duckdb
import pandas as pd

from pipelines.compute.options import fingerprint
from pipelines.errors import Failed
from pipelines.night import deliveries, rereading
from pipelines.night.inbox import InboxFile, let_settle, list_inbox
from pipelines.night.reading_task import ReadingOutcome, ReadingTask, assess, read_files, refusal
from pipelines.night.session import Session
from pipelines.readers.options import ReadingOptions
from pipelines.store.folder import write_whole

# A chunk of reading holds about this much, so that memory stays bounded and all cores get work.
CHUNK_BYTES = 16_000_000
CHUNK_FILES = 1000
_FEW_FILES = 50
_NO_FAULT_OF_A_FILE = (
    OSError,
    duckdb.IOException,
    duckdb.TransactionException,
    duckdb.FatalException,
    duckdb.InterruptException,
)

_Chunk = list[dict[str, Any]]


@dataclass(frozen=True)
class _Arrival:
    file: InboxFile
    sha256: str | None = None  # None for a file that is too large even to hash
    held_up: str = ""


def _archive(session: Session, file: InboxFile) -> _Arrival:
    if file.held_up or file.size > session.settings.reading.max_file_mb * 1e6:
        return _Arrival(file, held_up=file.held_up)
    try:
        content = file.fetch()
    except OSError as error:
        return _Arrival(file, held_up=error.strerror or str(error))
    sha256 = hashlib.sha256(content).hexdigest()
    original = session.folder.archived(sha256)
    if not original.exists():
        write_whole(original, content, durable=True, draft_tag=fingerprint(file.name))
    return _Arrival(file, sha256)


def _options_digest(options: ReadingOptions, name: str) -> str:
    # Any pattern may match a member of an archive.
    files = options.files if name.casefold().endswith(".zip") else ()
    return fingerprint(replace(options.for_file(PurePosixPath(name)), files=files))


def queue_inbox(session: Session) -> int:
    """Archive the inbox and queue what is new, by content. Returns how many files were queued."""
    request, database = session.request, session.database
    if request.inbox is None:
        return 0
    own_settings = request.settings_file.resolve() if request.settings_file else None
    files = [
        file
        for file in list_inbox(request.inbox)
        if file.path.suffix != ".toml" or file.path.resolve() != own_settings
    ]
    let_settle(files, session.settings.night.settle_seconds)
    with ThreadPoolExecutor(4) as pool:  # most of the time is spent waiting for the disk
        arrivals = list(pool.map(lambda file: _archive(session, file), files))
    session.delivered = {arrival.sha256 for arrival in arrivals if not arrival.held_up}

    known = database.records("FROM internal.readings WHERE state <> 'reread' ORDER BY delivery")
    by_name = {(row["source_file"], row["sha256"] or row["size"]): row for row in known}
    by_content = {row["sha256"]: row for row in known if row["status"] != "refused"}
    copied = set(database.rows("SELECT source_file, sha256 FROM internal.file_copies"))
    delivery = max((row["delivery"] for row in known), default=0)
    options = session.settings.reading
    digest = cache(lambda name: _options_digest(options, name))
    new, copies, stale, unplaced = [], [], {}, []
    for arrival in (arrival for arrival in arrivals if not arrival.held_up):
        name, sha256, size = arrival.file.name, arrival.sha256, arrival.file.size
        earlier = by_name.get((name, sha256 or size)) or (sha256 and by_content.get(sha256))
        if not earlier:
            delivery += 1
            new.append({"source_file": name, "sha256": sha256, "size": size, "delivery": delivery})
            if size:  # empty files are all alike, yet each must be listed
                by_content[sha256] = new[-1]
            continue
        if earlier["source_file"] != name and (name, sha256) not in copied:
            copies.append(
                {"source_file": name, "sha256": sha256, "copy_of": earlier["source_file"]}
            )
        if earlier.get("state") == "current":
            if sha256 and earlier["digest"] != digest(earlier["source_file"]):
                stale[earlier["reading_key"]] = earlier
            if not earlier["default_region"]:
                unplaced.append(earlier["reading_key"])

    with database.transaction():
        if request.region:
            deliveries.set_default_region(database, unplaced, request.region)
        deliveries.queue_again(database, list(stale))
        deliveries.queue(
            database, pd.DataFrame(new).assign(night=session.night, default_region=request.region)
        )
        database.insert("file_copies", pd.DataFrame(copies).assign(night=session.night))
        database.run("DELETE FROM internal.waiting_files")
        waiting = [(arrival.file.name, arrival.held_up) for arrival in arrivals if arrival.held_up]
        database.insert("waiting_files", pd.DataFrame(waiting, columns=["source_file", "reason"]))
    return len(new) + len(stale)


def queue_outdated(session: Session) -> int:
    """Queue archived files that would now read better. Returns how many."""
    database, options = session.database, session.settings.reading
    digest = partial(_options_digest, options)
    with database.transaction():
        count = rereading.queue_outdated(database, session.folder, digest)
        return count + rereading.queue_answered(database, session.folder, digest, options)


def _chunks(queued: list[dict[str, Any]]) -> Iterator[_Chunk]:
    chunk: _Chunk = []
    size = 0
    for row in queued:
        if chunk and (size + row["size"] > CHUNK_BYTES or len(chunk) == CHUNK_FILES):
            yield chunk
            chunk, size = [], 0
        chunk.append(row)
        size += row["size"]
    if chunk:
        yield chunk


def _task(session: Session, chunk: _Chunk) -> ReadingTask:
    def content(row: dict[str, Any]) -> bytes | None:
        return session.folder.archived(row["sha256"]).read_bytes() if row["sha256"] else None

    files = {row["reading_key"]: (row["source_file"], content(row)) for row in chunk}
    return ReadingTask(files, session.settings.reading)


def _keep(session: Session, chunk: _Chunk, outcome: ReadingOutcome) -> pd.DataFrame:
    database, options = session.database, session.settings.reading
    digests = [_options_digest(options, row["source_file"]) for row in chunk]
    files = outcome.files.assign(digest=digests, reader_revision=rereading.READER_REVISION)
    with database.transaction():
        deliveries.keep(database, outcome.validated, files)
        for table, rows in outcome.about.items():
            database.insert(table, rows)
        rereading.fold_unchanged(database, files["reading_key"].tolist())
    return outcome.files


def _read(session: Session, chunks: list[_Chunk], *, apart: bool) -> Iterator[pd.DataFrame]:
    """Read and keep the chunks in order. One that fails is halved until a file stands alone."""
    waiting, alone = deque(chunks), False
    while waiting:
        # Chunks that were in flight beside it may be to blame, so a suspect is tried by itself.
        taken = [waiting[0]] if alone else list(waiting)
        tasks = (_task(session, chunk) for chunk in taken)
        # Large files are read mostly outside Python, and so in parallel even on a thread.
        large = max(map(len, taken)) <= _FEW_FILES
        outcomes = session.executor.map(
            read_files, tasks, small=len(taken) < 2, apart=apart, beside=large
        )
        try:
            with closing(outcomes):
                for outcome in outcomes:
                    yield _keep(session, waiting[0], outcome)
                    waiting.popleft()
            alone = False
        except _NO_FAULT_OF_A_FILE:
            raise
        except Exception as error:
            apart |= isinstance(error, BrokenExecutor)
            alone = len(taken) > 1
            if alone:
                continue
            chunk = waiting.popleft()
            if half := len(chunk) // 2:
                waiting.extendleft([chunk[half:], chunk[:half]])
                alone = True
            else:
                _require_workers(session, apart=apart)
                yield _keep(session, chunk, assess({chunk[0]["reading_key"]: refusal(error)}))


def _require_workers(session: Session, *, apart: bool) -> None:
    """A file is not to blame where even an empty one fails."""
    task = ReadingTask({0: ("empty.csv", b"")}, session.settings.reading)
    try:
        list(session.executor.map(read_files, [task], small=True, apart=apart))
    except Exception as error:
        raise Failed(
            f"the workers cannot read any file ({type(error).__name__}: {error}). The earlier "
            "results stand; the next run takes up the rest."
        ) from error


def read_queue(session: Session) -> pd.DataFrame:
    """Read the queued files from the archive. Returns their statuses and row counts."""
    database = session.database
    queued = database.records("FROM internal.readings WHERE state = 'queued' ORDER BY reading_key")
    # A file that killed the last run while it was reading, or a worker before, must not kill this.
    killers = database.rows("""SELECT sha256 FROM internal.notes
        JOIN internal.readings USING (reading_key) WHERE code = 'worker_died'
        INTERSECT SELECT sha256 FROM internal.readings WHERE state = 'queued'""")
    apart = bool(killers) or database.fact("reading") == "yes"
    done: list[pd.DataFrame] = []
    session.progress("Reading files", 0, len(queued))
    database.set_fact("reading", "yes")
    for files in _read(session, list(_chunks(queued)), apart=apart):
        done.append(files)
        session.progress("Reading files", sum(map(len, done)), len(queued))
    database.set_fact("reading", "no")
    columns = ["status", "rows_read", "rows_accepted", "rows_quarantined"]
    return pd.concat(done)[columns] if done else pd.DataFrame(columns=columns)

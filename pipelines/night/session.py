"""One writer's hold on an output folder, from taking the lock to letting it go."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import duckdb

from pipelines.errors import Failed, WrongUsage
from pipelines.night.executor import Executor
from pipelines.night.memory import release_memory
from pipelines.registry import CATALOGUE
from pipelines.settings import Settings, parse_settings, read_settings_text
from pipelines.store import publishing
from pipelines.store.changes import Step
from pipelines.store.database import Database, now
from pipelines.store.folder import OutputFolder, replacing
from pipelines.store.migrations import migrate

# Told what is being done, and how much of how much is done.
Progress = Callable[[str, int, int], None]
# DuckDB would otherwise keep most of the machine's memory as a cache. It spills to disk past the
# limit, writes each group of rows once it is full, and hands back what it has freed.
_FRUGAL = {
    "memory_limit": "700MB",
    "write_buffer_row_group_count": "1",
    "allocator_flush_threshold": "8MB",
    "allocator_bulk_deallocation_flush_threshold": "16MB",
}
_WORTH_FREEING_BYTES = 32_000_000
# Database viewers ship their own DuckDB, often an old one. A file keeps the version it began with.
_OLDEST_VIEWER = "v1.2.0"


@dataclass(frozen=True)
class Request:
    """What to run. With no inbox, only pending work is done."""

    out: Path
    inbox: Path | None = None
    settings_file: Path | None = None
    region: str | None = None
    figures: bool = True
    workers: int | None = None
    scheduler: str | None = None


@dataclass
class Session:
    request: Request
    folder: OutputFolder
    database: Database
    settings: Settings
    executor: Executor
    progress: Progress
    night: int = 0
    published: bool = False
    # The hashes of the files now in the inbox, and what the operator should be told.
    delivered: set[str | None] = field(default_factory=set)
    messages: list[str] = field(default_factory=list)

    def begin(self) -> None:
        """A run with an inbox starts the next night, or takes up one that did not finish."""
        database = self.database
        publishing.fall_behind(self.folder)
        with database.transaction():
            database.set_fact("complete", "no")
            last = "SELECT night, finished_at FROM internal.nights ORDER BY night DESC LIMIT 1"
            self.night, finished = next(iter(database.rows(last)), (0, True))
            if self.request.inbox and finished:
                # The report covers every night since the last one that it was written for.
                if database.fact("reported_night") in (None, str(self.night)):
                    database.set_fact("report_from_night", str(self.night + 1))
                self.night += 1
                database.insert_row("nights", night=self.night, started_at=now(), attempts=1)
            elif not finished:
                database.run(
                    "UPDATE internal.nights SET attempts = attempts + 1 WHERE night = ?", self.night
                )

    @contextmanager
    def catching_up(self, step: Step) -> Iterator[None]:
        """The step's work stays pending until the block ends well, so a failed run is redone."""
        step.adopt(self.database, self.settings.digest(*step.settings))
        yield
        step.finish(self.database)

    def publish(self) -> None:
        with self.database.transaction():
            self.database.run(
                "UPDATE internal.nights SET finished_at = ? WHERE finished_at IS NULL", now()
            )
            self.database.set_fact("complete", "yes")
        with self._closed():
            self.published, message = publishing.publish(self.folder)
        if message:
            self.messages.append(message)

    def forget_stored(self) -> None:
        """Free the memory in which DuckDB holds on to the rows that it has just stored."""
        held = self.database.value("SELECT sum(memory_usage_bytes) FROM duckdb_memory()")
        if held > _WORTH_FREEING_BYTES:
            with self._closed():
                release_memory()

    @contextmanager
    def _closed(self) -> Iterator[None]:
        # Closing alone would hide a checkpoint that failed, and leave rows in the log file.
        self.database.run("CHECKPOINT")
        self.database.close()
        try:
            yield
        finally:
            self.database = _open_record(self.folder)


def _open_record(folder: OutputFolder) -> Database:
    return Database(folder.record, read_only=False, checkpoint_threshold="256MB", **_FRUGAL)


def _ensure_record(folder: OutputFolder) -> None:
    """A new record appears whole. A lost one is made again from the published copy."""
    if folder.record.exists():
        return
    with replacing(folder.record, durable=True) as draft:
        if folder.published.exists():
            with publishing.reading(folder):
                shutil.copyfile(folder.published, draft)
        else:
            Database(draft, storage_compatibility_version=_OLDEST_VIEWER).close()


def _check_paths(request: Request) -> None:
    if request.inbox is None:
        OutputFolder(request.out).require_database()
    elif not request.inbox.is_dir():
        raise WrongUsage(f"the inbox {request.inbox} is not a folder")
    elif request.out.resolve().is_relative_to(request.inbox.resolve()):
        raise WrongUsage("--out must lie outside the inbox, which geocore never changes")


@contextmanager
def open_session(request: Request, progress: Progress = lambda *_: None) -> Iterator[Session]:
    """With no settings file, the settings of the last run stay in force."""
    _check_paths(request)
    file = request.settings_file
    text = read_settings_text(file) if file else None
    settings = parse_settings(text or "", str(file))
    folder, session = OutputFolder(request.out), None
    try:
        with ExitStack() as stack:
            stack.enter_context(folder.locked(settings.night.wait_seconds))
            executor = stack.enter_context(Executor(request.workers, request.scheduler))
            _ensure_record(folder)
            session = Session(request, folder, _open_record(folder), settings, executor, progress)
            # Publishing opens a new connection, so it is looked up at the end.
            stack.callback(lambda held: held.database.close(), session)
            migrate(session.database, CATALOGUE)
            if text is None:
                session.settings = parse_settings(session.database.fact("settings") or "")
            else:
                session.database.set_fact("settings", text)
            yield session
    except (OSError, duckdb.Error) as error:
        done = session is not None and session.published
        outcome = "The results were published" if done else "The earlier results stand"
        raise Failed(f"{error}\n{outcome}; the next run takes up the rest.") from error

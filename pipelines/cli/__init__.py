"""The `geocore` command."""

import gc
import io
import os
import sys
from importlib import import_module

import click

# The module of this package and the attribute that hold each command.
_COMMANDS = {
    "run": "run.command",
    "figures": "figures.command",
    "export": "export.command",
    "status": "lookups.status",
    "quarantine": "lookups.quarantine",
    "show": "lookups.show",
    "query": "lookups.query",
    "log": "lookups.log",
    "predict": "models.predict",
    "models": "models.models",
    "withdraw": "changes.withdraw",
    "reread": "changes.reread",
    "exclude": "changes.exclude",
    "reinstate": "changes.reinstate",
    "set": "changes.place",
    "override": "changes.override",
    "publish": "changes.publish",
    "backup": "backups.backup",
    "restore": "backups.restore",
    "inspect": "inspect.command",
    "template": "template.command",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        module, attribute = _COMMANDS[cmd_name].split(".")
        command: click.Command = getattr(import_module(f"pipelines.cli.{module}"), attribute)
        return command


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Example: geocore run inbox --out results",
)
@click.version_option(package_name="geocore")
def cli() -> None:
    """Turn a soil lab's exports into DuckDB tables, figures and a report.

    Exit codes: 0 finished; 1 failed, and the earlier results stand; 2 wrong usage or settings;
    3 with --strict, something was quarantined or refused, or a header was nearly recognised.
    """


def main() -> None:
    gc.set_threshold(50_000)  # the default sweeps hundreds of times while libraries are imported
    os.environ.setdefault("DAGSTER_DISABLE_TELEMETRY", "1")
    for stream in (sys.stdout, sys.stderr):
        # A log file on Windows may have a code page with no Chinese in it.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        cli(prog_name="geocore")
    except OSError as error:
        sys.exit(f"Error: {error}")
    finally:
        gc.freeze()  # spares the sweep of every imported object at exit

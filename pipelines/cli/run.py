"""`geocore run`."""

from pathlib import Path

import click

from pipelines.cli import options


@click.command("run", epilog="Example: geocore run inbox --out results --region Zhengzhou")
@click.argument("inbox", type=click.Path(exists=True, file_okay=False, path_type=Path))
@options.out
@options.settings
@click.option("--region", help="The region of samples that get none from a column or a rule.")
@click.option("--no-figures", is_flag=True, help="Draw nothing; `geocore figures` draws later.")
@options.workers
@options.scheduler
@click.option(
    "--strict",
    is_flag=True,
    help="Exit 3 on a quarantined cell, a refusal, or a header nearly recognised.",
)
def command(
    inbox: Path,
    out: Path,
    settings_file: Path | None,
    region: str | None,
    no_figures: bool,
    workers: int | None,
    scheduler: str | None,
    strict: bool,
) -> None:
    """Read new files and bring every result up to date.

    INBOX is never changed. Running again with the same --out is the next night.
    """
    from pipelines.night.run import run_night
    from pipelines.night.session import Request

    region = (region or "").strip() or None
    request = Request(out, inbox, settings_file, region, not no_figures, workers, scheduler)
    if run_night(request) and strict:
        raise SystemExit(3)

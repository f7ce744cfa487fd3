import copy
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from publisher.cli.app import AsJson, app, open_registry, print_error, show, show_json

if TYPE_CHECKING:
    from publisher.importing.entries import Entry
    from publisher.importing.files import FileImport

_STATUS = (
    "For rows that state none: alive, missing or dead. "
    '"WORD=alive" says what a list\'s own word means.'
)
_SOURCE = (
    "Whose list it is: the public sees this, and the next copy updates this one. Default: "
    "the list's title."
)
_MAP = (
    "Read a column, named by its header or number, as a field: "
    '"Afectado=full_name", "3=age", "Obs=text".'
)


@app.command("import")
def import_files(
    context: typer.Context,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="- is stdin.")],
    source: Annotated[str, typer.Option(metavar="NAME", help=_SOURCE)] = "",
    statuses: Annotated[
        list[str] | None, typer.Option("--status", metavar="[WORD=]STATUS", help=_STATUS)
    ] = None,
    location: Annotated[str, typer.Option(metavar="PLACE", help="For rows that state none.")] = "",
    mapping: Annotated[
        list[str] | None, typer.Option("--map", metavar="COLUMN=FIELD", help=_MAP)
    ] = None,
    encoding: Annotated[
        str, typer.Option(metavar="NAME", help="Such as windows-1252 or shift_jis.")
    ] = "",
    day_first: Annotated[
        bool | None, typer.Option("--day-first/--month-first", help="How to read 03/04/26.")
    ] = None,
    rejects: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write rejected rows here, as CSV.")
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what would happen, and store nothing.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Read people from lists (spreadsheets, CSV, Word, PDF, HTML, JSON, a chat's lines), PFIF or
    EDXL-TEC.

    Example: reunite import patients.xlsx --source "Hospital Vargas" --status alive --dry-run
    """
    from publisher.importing.files import FileImport, file_name
    from publisher.importing.options import Options
    from publisher.store.imports import begin_import, end_import

    words = dict(map(_status_word, statuses or ()))
    options = Options(
        source=_text(source, "--source"),
        mapping=dict(map(_column, mapping or ())),
        encoding=_encoding(encoding),
        day_first=day_first,
        status=words.pop("", ""),
        status_words=words,
        location=_text(location, "--location"),
    )
    if rejects and rejects.exists() and _is_among(rejects, files):
        raise typer.BadParameter(
            "must not be a file that is being imported", param_hint="--rejects"
        )
    registry = open_registry(context)
    number = 0 if dry_run else begin_import(registry.store, ", ".join(map(file_name, files)))
    run = FileImport(
        registry, replace(options, zone=registry.settings.zone), str(number or ""), dry_run
    )
    failures = [failure for path in files if (failure := _read(run, path))]
    if not dry_run:
        broke_off = bool(failures and run.report.changes)
        end_import(registry.store, number, run.report.changes, finished=not broke_off)
    if len(failures) < len(files):
        _print_report(run, number, as_json)
    elif as_json:
        show_json(run.report.as_json())
    for failure in failures:
        print_error(failure)
    if rejects and run.rejected:
        _write_rejects(run, rejects)
    elif run.rejected:
        print_error(
            "--rejects FILE writes the rejected rows to a file, to be put right and imported."
        )
    if failures or run.report.rejected:
        raise typer.Exit(1)


def _is_among(file: Path, paths: list[Path]) -> bool:
    return any(path.exists() and file.samefile(path) for path in paths)


def _status_word(flag: str) -> tuple[str, str]:
    from publisher.formats.labels import label
    from publisher.intake.statuses import read_status

    word, _, meaning = flag.rpartition("=")
    status = read_status(meaning)
    if (status is None and meaning != "none") or (word and not label(word)):
        raise typer.BadParameter(
            f"{flag!r} is not alive, missing, dead, none or WORD=one of those",
            param_hint="--status",
        )
    return label(word), status.value if status else ""


def _column(flag: str) -> tuple[str, str]:
    from publisher.formats.csv_writer import COLUMNS
    from publisher.importing.headers import FIELDS

    column, _, field = (part.strip() for part in flag.rpartition("="))
    field = {"name": "full_name", "location": "last_known_location"}.get(field, field)
    if not column or field not in (*FIELDS, *COLUMNS):
        raise typer.BadParameter(
            f"{flag!r} is not COLUMN=FIELD. The fields: {', '.join(FIELDS)}", param_hint="--map"
        )
    return column, field


def _encoding(name: str) -> str:
    from publisher.formats.opening import codec_for

    codec = codec_for(name) if name else ""
    if name and not codec:
        raise typer.BadParameter(
            f"{name!r} is not an encoding, such as windows-1252", param_hint="--encoding"
        )
    return codec


def _text(value: str, flag: str) -> str:
    from publisher.records.values import MAX_VALUE, storable

    if len(value) > MAX_VALUE:
        raise typer.BadParameter(
            f"is longer than the limit of {MAX_VALUE:,} characters", param_hint=flag
        )
    return storable(value).strip()


def _read(run: "FileImport", path: Path) -> str:
    """Import one file. Return the line that says why it failed, or "" if it did not."""
    from publisher.formats.items import FormatError

    before, explained = copy.deepcopy(run.report), len(run.explanations)
    try:
        with _progress(path) as progress:
            run.read(path, progress)
    except FormatError as error:
        failure = f"{'stdin' if str(path) == '-' else path} {error}."
    except OSError as error:
        failure = f"{path}: {error.strerror}."
    else:
        return ""
    # Drop the warnings about its first rows, which would only bury that line.
    if run.report.changes != before.changes:
        before.outcome = run.report.outcome
        if not run.dry_run:
            failure += " The records before that place are stored; import the whole file again."
    run.report = before
    run.report.failures.append(failure)
    del run.explanations[explained:]
    return failure


@contextmanager
def _progress(path: Path) -> Iterator[Callable[[int, int | None], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, DownloadColumn, Progress, TextColumn, TimeRemainingColumn

    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        DownloadColumn(),
        TimeRemainingColumn(),
    )
    with Progress(
        *columns, console=Console(stderr=True), transient=True, refresh_per_second=4
    ) as bar:
        task = bar.add_task(repr(path.name)[1:-1], total=None)
        yield lambda done, size: bar.update(task, completed=done, total=size)


def _print_report(run: "FileImport", number: int, as_json: bool) -> None:
    for explanation in run.explanations:
        print_error(explanation)
    if as_json:
        show_json(run.report.as_json())
    else:
        for warning in run.report.warnings:
            print_error(warning)
        for entry in run.preview if run.dry_run else ():
            show(_as_line(entry))
        show(run.report.totals)
    if run.dry_run:
        print_error("This was a dry run: nothing is stored.")
    elif run.report.changes:
        print_error(f"To take this import back: reunite undo {number}")
    for line in run.summary.lines():
        (print_error if as_json else show)(line)


def _as_line(entry: "Entry") -> str:
    from publisher.records.ages import is_minor
    from publisher.records.screening import HIDING, Doubt

    person, note, doubts = entry.person, entry.note, entry.screening.doubts
    parts = [
        person.full_name,
        person.age,
        person.home_city,
        note.status or "no status",
        note.last_known_location,
    ]
    if doubts & HIDING:
        parts.append("not published")
    elif Doubt.CHILD in doubts or is_minor(person._replace(source_date=note.source_date)):
        parts.append("a child: no place is public")
    return " | ".join(filter(None, parts)).replace("\n", " / ")


def _write_rejects(run: "FileImport", path: Path) -> None:
    from publisher.importing.rejects import write_rejects

    # The rows still have their private columns.
    with open(path, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        file.writelines(write_rejects(run.rejected))
    print_error(
        f"The rejected rows are in {path}. "
        "Put them right, and import that file with the same flags."
    )

"""Importing invented lists, saved in the ways that people save them."""

import csv
import io
from pathlib import Path

from publisher.importing.files import FileImport
from publisher.importing.options import Options
from publisher.store import reading
from publisher.store.imports import begin_import, end_import
from publisher.store.timeline import open_doubts

ALIVE, MISSING, NEWS = "believed_alive", "believed_missing", "contact_us"


def take_list(registry, content, name="list.csv", dry_run=False, **options):
    """Import text or bytes as a file of that name. Returns the FileImport."""
    path = Path(registry.folder) / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    number = 0 if dry_run else begin_import(registry.store, name)
    run = FileImport(registry, Options(**options), str(number or ""), dry_run)
    run.read(path)
    end_import(registry.store, number, run.report.changes, finished=True)
    return run


def tally(run, kind="persons"):
    """Added, updated, unchanged and rejected."""
    return tuple(run.report.as_json()[kind].values())


def said(run):
    return "\n".join(run.explanations + run.report.warnings)


def everybody(registry):
    """The public view, by name and age."""
    with registry.view.snapshot() as view:
        return sorted(
            (person for batch in view.everybody() for person in batch),
            key=lambda p: (p.name, p.age),
        )


def shown(registry):
    return [
        (p.name, p.age, p.status, p.location_note.location if p.location_note else "")
        for p in everybody(registry)
    ]


def statuses(registry):
    return {person.name: person.status for person in everybody(registry)}


def doubts(registry):
    """What waits for a reviewer, by the stored name."""
    with registry.store.read() as connection:
        cases = reading.cases(connection, [person.person_record_id for person in records(registry)])
        return {
            case.person.record.full_name: set(open_doubts(case))
            for case in cases
            if open_doubts(case)
        }


def records(registry):
    """The stored persons, by name."""
    with registry.store.read() as connection:
        return sorted(
            (p.record for p in reading.persons_where(connection) if not p.removal),
            key=lambda p: p.full_name,
        )


def as_csv(rows, separator=",", line_end="\r\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end).writerows(rows)
    return text.getvalue()


def as_xlsx(sheets, change=None):
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    return _saved(book)


def as_xls(sheets):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for down, row in enumerate(rows):
            for across, value in enumerate(row):
                sheet.write(down, across, value)
    return _saved(book)


def as_ods(sheets):
    from odf import opendocument, table, text

    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for row in rows:
            line = table.TableRow()
            for value in row:
                cell = table.TableCell(valuetype="string")
                cell.addElement(text.P(text=str(value)))
                line.addElement(cell)
            sheet.addElement(line)
        book.spreadsheet.addElement(sheet)
    return _saved(book)


def _saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()

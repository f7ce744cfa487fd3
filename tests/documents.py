"""PFIF as text, the way that other software writes it, and importing it."""

import io

from publisher.formats.xml_reader import read_xml
from publisher.importing.report import ImportReport
from publisher.importing.storing import context_for, import_items
from publisher.store import Origin
from tests.records import day

PFIF = "http://zesty.ca/pfif/1.4"


def element(name, *inside, **fields):
    """Each field on a line of its own. One that is None is left out."""
    lines = [f"<{field}>{value}</{field}>" for field, value in fields.items() if value is not None]
    return "\n".join([f"<{name}>", *lines, *inside, f"</{name}>"])


def person_xml(number=1, name="Ana Pérez", *inside, **fields):
    usual = {
        "person_record_id": f"partner.example/p{number}",
        "source_date": day(1),
        "full_name": name,
    }
    return element("person", *inside, **usual | fields)


def note_xml(number=1, on=None, **fields):
    usual = {
        "note_record_id": f"partner.example/n{number}",
        "person_record_id": None if on is None else f"partner.example/p{on}",
        "author_name": "Rosa Lima",
        "source_date": day(2),
        "text": "Seen today",
    }
    return element("note", **usual | fields)


def document(*records, namespace=PFIF, root="pfif"):
    return "\n".join([f'<{root} xmlns="{namespace}">', *records, f"</{root}>"])


def atom(*records, **links):
    """A link's relation is written with _ for -."""
    head = "".join(
        f'<link rel="{rel.replace("_", "-")}" href="{href}"/>' for rel, href in links.items()
    )
    entries = "".join(
        f"""<entry>{record.replace(">", f' xmlns="{PFIF}">', 1)}</entry>\n""" for record in records
    )
    return f'<feed xmlns="http://www.w3.org/2005/Atom">{head}\n{entries}</feed>'


def imported(registry, text, source="partner"):
    report = ImportReport()
    stream = io.BytesIO(text.encode() if isinstance(text, str) else text)
    import_items(
        registry.store,
        read_xml(stream, context_for(registry.store, source)),
        Origin(source),
        report,
        "file",
    )
    return report


def everybody(registry):
    with registry.view.snapshot() as view:
        return [person for batch in view.everybody() for person in batch]


def statuses(registry):
    return {person.name: person.status for person in everybody(registry)}

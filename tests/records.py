"""Short ways to put invented records into a registry and to read them back."""

import io

from publisher.formats.xml_reader import read_xml
from publisher.importing.report import ImportReport
from publisher.importing.storing import context_for, import_items
from publisher.records import Note, Person
from publisher.store import Origin, reading
from publisher.store.merging import Outcome, merge
from publisher.store.originals import add_note, add_person

SMS = Origin(channel="sms", sender="+12025550143")


def day(number):
    return f"2024-03-{number:02}T12:00:00Z"


def person(number=1, name="Ana Pérez", **fields):
    return Person(f"partner.example/p{number}", full_name=name, **{"source_date": day(1), **fields})


def note(number=1, on=1, **fields):
    fields = {"source_date": day(2), "author_name": "Rosa Lima", "text": "Seen today", **fields}
    return Note(
        f"partner.example/n{number}",
        f"partner.example/p{on}" if isinstance(on, int) else on,
        **fields,
    )


def take(registry, *records, source="partner"):
    outcome = Outcome()
    with registry.store.write() as tx:
        merge(tx, records, Origin(source=source), outcome)
    return outcome


def take_screened(registry, *records, source="partner"):
    """Through intake, as an import or a pull stores them."""
    import_items(registry.store, records, Origin(source=source), ImportReport(), source)


def report(registry, name="Luis Mora", **fields):
    """An original, as a member of the public would send it. Returns its id."""
    with registry.store.write() as tx:
        return add_person(tx, Person(full_name=name, **fields), SMS).record.person_record_id


def tell(registry, person_id="partner.example/p1", **fields):
    with registry.store.write() as tx:
        return add_note(tx, Note(person_record_id=person_id, **fields), SMS).record.note_record_id


def stored(registry, person_id="partner.example/p1"):
    with registry.store.read() as connection:
        return reading.find_person(connection, person_id)


def public(registry, person_id="partner.example/p1"):
    with registry.view.snapshot() as view:
        return view.by_ids([person_id]).get(person_id)


def head(registry):
    with registry.store.read() as connection:
        return reading.head(connection)[0]


def read(registry, document):
    """All that the reader yields."""
    data = document.encode() if isinstance(document, str) else document
    return list(read_xml(io.BytesIO(data), context_for(registry.store, "test")))


def records_in(registry, document):
    return [item for item in read(registry, document) if isinstance(item, Person | Note)]

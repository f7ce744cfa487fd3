"""Answer api/write: store a partner's own records, and report what became of each."""

import io
from collections.abc import Iterator
from dataclasses import dataclass, field

from lxml import etree
from starlette.exceptions import HTTPException

from bot.api.parameters import Call
from bot.gateway.services import Services
from publisher.formats.items import FormatError, Item, Rejection
from publisher.formats.normalize import Kind, Normalizer
from publisher.formats.reused_ids import RawRecord
from publisher.formats.versions import PFIF_1_4
from publisher.formats.xml_reader import read_raw_records
from publisher.importing.storing import context_for, load_barred, screen
from publisher.records import DerivedId, Note, Person, Record, domain_of
from publisher.records.screening import Screening
from publisher.records.times import parse_time
from publisher.records.values import is_valid
from publisher.store import Origin, Store, Transaction, reading
from publisher.store.merging import Outcome, merge

MAX_BYTES = 8 * 2**20
MAX_RECORDS = 10_000  # they are stored in one transaction, which the bots wait for

_STATUS = f"{PFIF_1_4.namespace}/status"


@dataclass
class _Submitted:
    """One record in the request, with the reason why it was refused, if it was."""

    kind: Kind
    record_id: str
    error: str
    # The record itself and then, for a person with a status, the note made from that status.
    records: list[Record] = field(default_factory=list)


def write(services: Services, call: Call) -> bytes:
    assert call.key is not None
    store, domain = services.registry.store, call.key.domain
    try:
        submitted = _parse(store, domain, call.body)
    except FormatError as error:
        raise HTTPException(400, f"Invalid XML: the request {error}.") from None
    barred, origin = load_barred(store), Origin(source=f"API key of {domain}")
    screenings = {record: screen(record, barred) for one in submitted for record in one.records}
    with store.write() as tx:
        for kind in ("person", "note"):
            _store(tx, kind, [one for one in submitted if one.kind == kind], origin, screenings)
    return _reply(submitted)


def _parse(store: Store, domain: str, body: bytes) -> list[_Submitted]:
    def derive_id(kind: str, *parts: str) -> DerivedId:
        return DerivedId(f"{domain}/{kind}.{store.digest(kind, *parts)}")

    # A status on a person becomes a note, whose id must be in the key's domain too, never in ours.
    normalizer = Normalizer(context_for(store, domain)._replace(derive_id=derive_id))
    submitted: list[_Submitted] = []
    for raw in read_raw_records(io.BytesIO(body), normalizer):
        if isinstance(raw, RawRecord):
            owner = raw.values.get("person_record_id", "")
            submitted += [_validate(one, domain, normalizer, owner) for one in (raw, *raw.notes)]
        if len(submitted) > MAX_RECORDS:
            raise HTTPException(
                413, f"The request holds more than the limit of {MAX_RECORDS:,} records."
            )
    return submitted


def _validate(raw: RawRecord, domain: str, normalizer: Normalizer, owner: str) -> _Submitted:
    values = raw.values
    record_id = raw.shared_id or values.get(f"{raw.kind}_record_id", "")
    submitted = _Submitted(raw.kind, record_id[:200], next(_refusals(raw, domain), ""))
    if not submitted.error:
        items: Iterator[Item]
        if raw.kind == "person":
            items = normalizer.person(values, "")
        else:
            items = normalizer.note(values, "", owner)
        for item in items:
            if isinstance(item, Rejection):
                submitted.error = item.message
            elif isinstance(item, Person | Note):
                # With its id as a plain string, the record is a clone like any other, and the
                # store gives it none of an original's rights.
                submitted.records.append(type(item)(*map(str, item)))
    return submitted


def _refusals(raw: RawRecord, domain: str) -> Iterator[str]:
    """Yield the reasons for which Person Finder would refuse this record.

    Unlike a file that is imported, a program can read the reply and correct its request.
    """
    values, id_field = raw.values, f"{raw.kind}_record_id"
    record_id = values.get(id_field, "")
    if raw.shared_id:
        yield f"Several records in the request have this {id_field}"
    if domain_of(record_id) != domain or not is_valid(id_field, record_id):
        yield f"Not in authorized domain: this key writes ids that start with {domain}/"
    for name in ("source_date", "expiry_date"):
        if name in values and not parse_time(values[name]):
            yield f"Bad datetime: {name} must be a UTC time such as 2026-06-24T12:00:00Z"
    if raw.kind == "note" and "source_date" not in values:
        yield "The note has no source_date"
    if raw.superseded:
        yield "Another record in the request has the same id and source_date"


def _store(
    tx: Transaction,
    kind: str,
    submitted: list[_Submitted],
    origin: Origin,
    screenings: dict[Record, Screening],
) -> None:
    """Merge the valid records of one kind, and set `error` on each that was not stored."""
    accepted = [one for one in submitted if not one.error]
    people = reading.persons_by_id(
        tx.connection, {one.records[0].person_record_id for one in accepted}
    )
    for one in accepted:
        person = people.get(one.records[0].person_record_id)
        if kind == "note" and (person is None or person.removal):
            one.error = "There is no person record with that person_record_id"
    accepted = [one for one in accepted if not one.error]
    merge(tx, [record for one in accepted for record in one.records], origin, Outcome(), screenings)
    ids = [getattr(one.records[0], f"{kind}_record_id") for one in accepted]
    read_by_id = reading.persons_by_id if kind == "person" else reading.notes_by_id
    stored = read_by_id(tx.connection, ids)
    for one, record_id in zip(accepted, ids, strict=True):
        new, kept = one.records[0], stored[record_id].record
        if kept._replace(entry_date="") == new:
            continue
        if not (_is_gone(new, tx.now) and _is_gone(kept, tx.now)):
            one.error = (
                "Not stored: the record was deleted, "
                "or a version with the same or a later source_date is kept"
            )


def _is_gone(record: Record, now: str) -> bool:
    return isinstance(record, Person) and (record.has_expired(now) or not record.full_name)


def _reply(submitted: list[_Submitted]) -> bytes:
    status, pfif = f"{{{_STATUS}}}", f"{{{PFIF_1_4.namespace}}}"
    root = etree.Element(status + "status", nsmap={"status": _STATUS, "pfif": PFIF_1_4.namespace})
    for kind in ("person", "note"):
        parsed = [one for one in submitted if one.kind == kind]
        refused = [one for one in parsed if one.error]
        part = etree.SubElement(root, status + "write")
        counts = {
            "record_type": f"pfif:{kind}",
            "parsed": len(parsed),
            "written": len(parsed) - len(refused),
        }
        for name, value in counts.items():
            etree.SubElement(part, status + name).text = str(value)
        skipped = etree.SubElement(part, status + "skipped")
        for one in refused:
            etree.SubElement(skipped, f"{pfif}{kind}_record_id").text = one.record_id
            etree.SubElement(skipped, status + "error").text = one.error
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)

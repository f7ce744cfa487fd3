"""Record a reviewer's decision on whether two records are one person."""

from publisher.errors import ReuniteError
from publisher.privacy.view import is_unverified
from publisher.records import Note, Status
from publisher.review.actions.slots import NO, YES
from publisher.review.actions.work import Work
from publisher.review.concerns import ALIVE
from publisher.store import Case, Review, StoredNote
from publisher.store.stored import NOT_SHOWN
from publisher.store.timeline import deciding_note


def link(work: Work, person: str, other: str, still_missing: str = "") -> None:
    """Confirm that two records are one person.

    A family often reports somebody missing after a shelter has listed them. The latest note sets
    the status, so linking would then show both records as missing. To prevent that, the link
    repeats the news that they are alive, unless `still_missing` is given.
    """
    first, second = work.open(person), work.open(other)
    if second.person.code in [member.person.code for member in (first, *first.same)]:
        raise ReuniteError("These two are one person already.")
    a, b = first.person.record.person_record_id, second.person.record.person_record_id
    work.detail = second.person.code
    work.warnings.append(
        "Both records will show the same news. A wrong link tells a family about somebody else."
    )
    record = Note("", a, linked_person_record_id=b)
    if any(
        member.person.do_not_publish for case in (first, second) for member in (case, *case.same)
    ):
        work.warnings.append(
            "A record that is not published keeps its news hidden. The other stays as it is."
        )
    elif not still_missing and (found := _overridden_alive_note(first, second)):
        day = f" on {found.record.source_date[:10]}" if found.record.source_date else ""
        doubt = " (unverified)" if is_unverified(found) else ""
        text = f"Reported alive{day}{doubt}. A volunteer has matched that report to this person."
        record = record._replace(status=Status.BELIEVED_ALIVE.value, text=text)
        work.warnings.append(
            "They were reported missing after the news that they are alive. "
            "This takes it that the family had not heard, and lists them as alive."
        )
        work.otherwise = ("They went missing after that…", "still_missing")
    work.set(a, "not_same", b, NO)
    work.write(record)


def separate(work: Work, person: str, other: str) -> None:
    """Record that two records are different people, and remove any link between them.

    The pair is not suggested again.
    """
    first, second = work.open(person), work.open(other)
    a, b = first.person.record.person_record_id, second.person.record.person_record_id
    if a == b:
        raise ReuniteError("Name two different records.")
    for written in (*first.notes, *second.notes):
        record = written.record
        is_about_pair = {record.person_record_id, record.linked_person_record_id} == {a, b}
        if not is_about_pair or written.review in NOT_SHOWN:
            continue
        if record.status and not written.confirms_link:  # its news stands, whoever else it names
            work.set(record.person_record_id, "dismissal", "duplicates", str(work.tx.seq))
        else:
            work.set(record.person_record_id, "review", record.note_record_id, Review.REJECTED)
    if any(member.person.code == second.person.code for member in work.open(a).same):
        raise ReuniteError(
            "These two are joined through a third record. Separate one of them from that one."
        )
    work.set(a, "not_same", b, YES)
    work.detail = second.person.code


def _overridden_alive_note(first: Case, second: Case) -> StoredNote | None:
    """Return the note that says one of the two is alive, if a later "missing" would override it."""
    together = deciding_note(first._replace(same=(*first.same, second, *second.same)))
    if together is None or together.record.status != Status.BELIEVED_MISSING:
        return None
    for note in map(deciding_note, (first, second)):
        if note and note.record.status in ALIVE:
            return note
    return None

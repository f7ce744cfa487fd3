"""Show the desk's pages as lines of text, for `reunite review`."""

from collections.abc import Iterable, Iterator
from contextlib import closing

import typer

from bot.desk import words
from bot.desk.door import check_in_result
from bot.desk.notices import notice_for
from bot.desk.overview import PeopleCounter, overview
from publisher import matching
from publisher.cli.app import print_error, show, show_json
from publisher.errors import ReuniteError
from publisher.index import Index, SearchIndex
from publisher.intake.reports import Request
from publisher.records import Record
from publisher.records.ages import age_of
from publisher.records.screening import HIDING, Doubt
from publisher.records.values import storable
from publisher.registry import Registry
from publisher.review import audit, effects, queues, sorting
from publisher.review.actions import ACTIONS, Unconfirmed, act
from publisher.review.audit import COMMAND_LINE
from publisher.review.search import expiring_cases, find, full_record
from publisher.settings import Settings
from publisher.store import Case, Review, StoredNote
from publisher.store.database import StoreError
from publisher.store.timeline import doubted_records, open_doubts, shown_notes, status_of


class Terminal:
    def __init__(self, registry: Registry) -> None:
        self._registry = registry
        self._store = registry.store

    def overview(self, as_json: bool) -> None:
        sorting.catch_up(self._registry)
        matching.catch_up(self._registry)
        current = overview(self._registry, PeopleCounter())
        if as_json:
            people = {
                standing or "none": current.people.get(standing, 0) for standing in words.STATUSES
            }
            show_json({"queues": current.queues, "people": people})
            return
        for name, size in current.queues.items():
            show(f"{size:>9,}  {name:<11} {queues.QUEUES[name]}")
        counts = [
            f"{current.people[s]:,} {label.lower()}"
            for s, label in words.STATUSES.items()
            if s in current.people
        ]
        total = current.outbox.waiting.total()
        show(f"People: {', '.join(counts) or 'none'}. Messages waiting to be sent: {total:,}.")

    def queue(self, name: str, limit: int, as_json: bool) -> None:
        sorting.catch_up(self._registry)
        if name == "duplicates":
            matching.catch_up(self._registry)
        if name == "expiring":
            cards = [queues.Card(case) for case in expiring_cases(self._registry, limit)]
        else:
            cards = queues.cards(self._registry, name, limit)
        self._record_view("queue", [code for card in cards for code in card.codes])
        for card in cards:
            if as_json:
                fields = {
                    "codes": card.codes,
                    "note_record_id": card.note and card.note.record.note_record_id,
                    "request": card.request and card.request.id,
                    "reasons": [words.DOUBTS[card.doubt]] if card.doubt else card.reasons,
                }
                show_json(fields)
            elif name == "expiring":
                show(f"{card.case.person.record.expiry_date[:10]} {_summary(card.case)}")
            else:
                show("\n".join(_card(card)) + "\n")
        if not cards:
            print_error("Nothing is waiting here.")

    def search(self, query: str, limit: int) -> None:
        sorting.catch_up(self._registry)
        with closing(SearchIndex(self._registry)) as index:
            found = find(self._registry, index, storable(query), limit)
        self._record_view("search", [case.person.code for case, _ in found.hits])
        for case, strong in found.hits:
            show(_summary(case) + ("" if strong else " (a similar name)"))
        print_error(f"{found.total:,} found. {found.advice}".strip())

    def record(self, code_or_id: str) -> None:
        with self._store.read() as connection:
            case = full_record(connection, storable(code_or_id))
            person = case.person
            asked = queues.open_requests(connection, person.record.person_record_id)
            public = self._registry.view.within(connection).by_code(person.code)
        self._record_view("record", [member.person.code for member in (case, *case.same)])
        show(_summary(case))
        show(f"  The public sees: {effects.public_words(self._registry.settings, public)}")
        show(f"  Came {words.origin_text(person)} {person.origin.sender}".rstrip())
        lines = [*_fields(person.record, "  "), *_remarks(case)]
        for doubt in open_doubts(case):
            lines.append(f"  Doubt {doubt}: {words.DOUBTS[doubt]}")
        for same in case.same:
            if not same.person.removal:
                lines.append(f"  The same person as {_summary(same)}")
        for request in asked:
            lines += _request(request)
        for note in case.notes:
            if note.review != Review.WITHDRAWN:
                lines += _note(note)
        for line in lines:
            show(line)

    def log(self, code_or_id: str, views: bool, limit: int, as_json: bool) -> None:
        with self._store.read() as connection:
            entries = audit.history(connection, storable(code_or_id), views=views, limit=limit)
        for entry in entries:
            if as_json:
                fields = {
                    name: getattr(entry, name)
                    for name in ("time", "who", "action", "code", "detail")
                }
                show_json({"entry": entry.id, **fields, "undone_by": entry.undone_by or None})
            else:
                undone = f"undone by {entry.undone_by}" if entry.undone_by else ""
                columns = (
                    str(entry.id),
                    entry.time,
                    entry.who,
                    words.describe_action(entry),
                    entry.code,
                    entry.detail,
                    undone,
                )
                show("\t".join(columns).rstrip())

    def act(self, name: str, yes: bool, /, **typed: str) -> None:
        """Run a review action, first showing its effects and asking if it needs confirming."""
        arguments = {field: storable(value) for field, value in typed.items()}
        seen = ""
        while True:
            try:
                entry = act(self._registry, COMMAND_LINE, name, arguments, seen=seen)
                break
            except Unconfirmed as doubt:
                self._record_view("confirmation", [effect.code for effect in doubt.effects])
                lines = list(doubt.warnings)
                for effect in doubt.effects:
                    lines += _effect(self._registry.settings, effect)
                print_error("\n".join(lines))
                if doubt.otherwise:
                    label, argument = doubt.otherwise
                    print_error(f"{label.rstrip('…')}? Add --{argument.replace('_', '-')}.")
                if not yes:
                    typer.confirm(f"{doubt.button or ACTIONS[name].button}?", abort=True, err=True)
                seen = doubt.seen
        undo = f" To undo it: reunite review undo {entry.id}" if entry.undoable else ""
        detail = f" {entry.detail}" if name == "undo" else ""
        show(f"{words.describe_action(entry)}{detail}: {entry.code}.{undo}")

    def door(self, place: str, lines: Iterable[str]) -> int:
        """Check in one person for each line, and return how many lines were refused."""
        refused = 0
        sorting.catch_up(self._registry)
        with closing(SearchIndex(self._registry)) as index:
            for number, line in enumerate(lines, start=1):
                typed = storable(line).strip().removeprefix("\ufeff")
                try:
                    if "\ufffd" in line or "\0" in line:
                        raise ReuniteError(
                            "It is not UTF-8 text. `reunite import` reads lists in any encoding."
                        )
                    if typed:
                        self._enter(index, typed, storable(place))
                except StoreError:
                    raise
                except ReuniteError as error:
                    print_error(f"Line {number} was not saved. {error}")
                    refused += 1
        return refused

    def _enter(self, index: Index, line: str, place: str) -> None:
        entry = act(self._registry, COMMAND_LINE, "enter", {"line": line, "place": place})
        with self._store.read() as connection:
            case = full_record(connection, entry.code)
            found = check_in_result(self._registry, index, connection, case)
        self._record_view("door", [match.case.person.code for match in found.matches])
        show(f"Saved {_summary(found.case)} (entry {entry.id})")
        if found.sought:
            show("  SOMEBODY IS LOOKING FOR THIS PERSON")
        for match in found.matches:
            show(f"  {'Same' if match.strong else 'Similar'} name: {_summary(match.case)}")

    def _record_view(self, where: str, codes: Iterable[str]) -> None:
        audit.record_view(self._store, COMMAND_LINE, where, codes)


def _summary(case: Case) -> str:
    record = case.person.record
    name = record.full_name.partition("\n")[0]
    facts = filter(None, (name, age_of(record), record.sex, record.home_city))
    hidden = ", do not publish" if case.person.do_not_publish else ""
    status = status_of(case)
    summary = f"{case.person.code} {', '.join(facts)}: {words.STATUSES.get(status, status)}{hidden}"
    return " ".join(summary.split())


def _fields(record: Record, indent: str, skip: int = 0) -> Iterator[str]:
    for field, value in list(record._asdict().items())[skip:]:
        if value:
            yield f"{indent}{field}: {_indented(value)}"


def _indented(text: str) -> str:
    """Indent a text's later lines, so that none can pass for a line of the desk's own."""
    return text.replace("\n", "\n      | ")


def _note(note: StoredNote) -> Iterator[str]:
    review = f" [{words.REVIEWS[note.review]}]" if note.review else ""
    source = f"{words.origin_text(note)} {note.origin.sender}"
    yield f"  Note {note.record.note_record_id}{review} {source}".rstrip()
    yield from _fields(note.record._replace(entry_date=""), "    ", skip=2)


def _request(request: Request) -> Iterator[str]:
    sender = f"{request.channel} {request.sender}"
    yield f"  Request {request.id} for {request.kind}, {request.received}, by {sender}"
    for field, value in (("text", request.text), ("contact", request.contact)):
        if value:
            yield f"    {field}: {_indented(value)}"


def _doubt(case: Case, doubt: str) -> Iterator[str]:
    yield f"  Doubt {doubt}: {words.DOUBTS[doubt]}"
    yield from _remarks(case)
    for stored in doubted_records(case, doubt):
        if isinstance(stored, StoredNote):
            yield from _note(stored)
        else:
            for field in sorted(stored.screening.withheld):
                if value := getattr(stored.record, field):
                    yield f"  {field}: {_indented(value)}"
    code = case.person.code
    if doubt in (Doubt.DEATH, Doubt.FOUND, Doubt.STATUS):
        yield f"  To settle it: reunite review note {code} --status alive (or missing, or dead)"
    elif doubt in HIDING:
        yield f"  To publish the person: reunite review hide {code} --reverse"
    else:
        yield f"  If it is harmless: reunite review clear {code} {doubt}"


def _remarks(case: Case) -> Iterator[str]:
    if remarks := case.person.screening.remarks:
        yield f"  Private remarks: {_indented(remarks)}"


def _card(card: queues.Card) -> Iterator[str]:
    yield _summary(card.case)
    if card.other:
        yield _summary(card.other)
    if card.reasons:
        yield f"  Because: {'; '.join(card.reasons)}"
    if card.doubt:
        yield from _doubt(card.case, card.doubt)
    elif card.request:
        yield from _request(card.request)
    elif card.note:
        yield from _note(card.note)
    elif not card.other:
        record = card.case.person.record
        yield from _remarks(card.case)
        for field in ("description", "photo_url"):
            if value := getattr(record, field):
                yield f"  {field}: {_indented(value)}"
        for note in shown_notes(card.case)[-5:]:
            yield from _note(note)


def _effect(settings: Settings, effect: effects.Effect) -> Iterator[str]:
    yield f"{effect.code} {effect.name} {effect.facts}".rstrip()
    yield f"  The public sees now: {effect.before}"
    yield f"  The public will see: {effect.after}"
    yield from (f"    {_indented(line)}" for line in effect.appearing)
    yield from (f"  No longer shown: {_indented(line)}" for line in effect.leaving)
    notice = notice_for(settings, effect)
    yield f"  {notice.audience} {_indented(notice.message)}".rstrip()

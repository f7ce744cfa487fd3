"""Render the desk's pages. Each page logs whose private data it shows."""

from datetime import UTC, datetime

from starlette.responses import Response

from bot.desk.door import CheckInResult, check_in_result
from bot.desk.overview import PeopleCounter, overview, reports_over_time
from bot.desk.web.visit import Visit
from bot.messages import Address
from publisher.addresses import person_path
from publisher.errors import ReuniteError
from publisher.intake.check_in import MAX_LINE
from publisher.intake.senders import is_blocked
from publisher.records.times import format_time, later
from publisher.review import audit, effects, queues, sorting
from publisher.review.actions import CORRECTABLE
from publisher.review.actions.work import whole_number
from publisher.review.search import EXPIRING_DAYS, expiring_cases, find, full_record
from publisher.store import Review, reading
from publisher.store.schema.desk import log as log_table

CARDS = 10
RESULTS = 30
ENTRIES = 50
NOTES = 100

_SHIFT_SECONDS = 12 * 60 * 60
_RECENT_ARRIVALS = 5


def home(counter: PeopleCounter, visit: Visit) -> Response:
    sorting.advance(visit.registry.store)
    now = overview(visit.registry, counter)
    unit, bars = reports_over_time(visit.registry)
    published = format_time(datetime.fromtimestamp(now.published, UTC)) if now.published else ""
    failing = [job for job in visit.services.jobs.health() if job.stuck or job.error]
    return visit.page("home", now=now, unit=unit, bars=bars, published=published, failing=failing)


def queue(visit: Visit) -> Response:
    name, skip = visit.get("name"), _number(visit, "skip")
    unsorted = sorting.advance(visit.registry.store)
    cards, sizes = queues.cards(visit.registry, name, CARDS, skip), queues.sizes(visit.registry)
    visit.record_view("queue", [code for card in cards for code in card.codes])
    return visit.page(
        "queue", name=name, cards=cards, sizes=sizes, skip=skip, step=CARDS, unsorted=unsorted
    )


def search(visit: Visit) -> Response:
    query, skip = visit.get("q").strip(), _number(visit, "skip")
    limit = min(skip, 1000) + RESULTS
    found = find(visit.registry, visit.services.index, query, limit) if query else None
    hits = found.hits[skip:] if found else []
    visit.record_view("search", [case.person.code for case, _ in hits])
    return visit.page("search", query=query, found=found, hits=hits, skip=skip, step=RESULTS)


def expiring(visit: Visit) -> Response:
    skip = _number(visit, "skip")
    cases = expiring_cases(visit.registry, min(skip, 10_000) + RESULTS)[skip:]
    visit.record_view("search", [case.person.code for case in cases])
    return visit.page("expiring", cases=cases, days=EXPIRING_DAYS, skip=skip, step=RESULTS)


def person(visit: Visit) -> Response:
    registry, skip = visit.registry, _number(visit, "skip")
    with registry.store.read() as connection:
        case = full_record(connection, visit.get("code"))
        code, person_id = case.person.code, case.person.record.person_record_id
        members = [member for member in (case, *case.same) if not member.person.removal]
        notes = [
            note for member in members for note in member.notes if note.review != Review.WITHDRAWN
        ]
        asked = queues.open_requests(connection, person_id)
        origins = [case.person.origin, *(note.origin for note in notes)]
        senders = {(origin.channel, origin.sender) for origin in origins if origin.sender}
        senders |= {(request.channel, request.sender) for request in asked}
        unconfirmed = (other for other, link in case.linked if not (link.review or other.removal))
        newest_first = sorted(notes, key=lambda note: note.arrival, reverse=True)
        public = registry.view.within(connection).by_code(code)
        values = {
            "same": [member.person for member in members[1:]],
            "maybe": list(dict.fromkeys(unconfirmed)),
            "notes": newest_first[skip : skip + NOTES],
            "older": len(notes) > skip + NOTES and skip + NOTES,
            "requests": asked,
            "blocked": {
                sender for sender in senders if is_blocked(connection, Address._make(sender))
            },
            "public": effects.public_words(registry.settings, public),
            "public_url": registry.settings.site_url + person_path(code) if public else "",
            "followers": effects.followers(connection, person_id),
            "history": audit.history(connection, code, views=False, limit=5),
        }
    visit.record_view("record", [member.person.code for member in members])
    return visit.page("person", case=case, **values)


def correct(visit: Visit) -> Response:
    with visit.registry.store.read() as connection:
        case = full_record(connection, visit.get("code"))
        asked = queues.open_requests(connection, case.person.record.person_record_id)
    visit.record_view("record", [case.person.code])
    return visit.page("correct", case=case, requests=asked, fields=CORRECTABLE)


def photo(visit: Visit) -> Response:
    with visit.registry.store.read() as connection:
        owner = reading.find_person(connection, visit.get("of"))
        jpeg = None
        if owner:
            jpeg = reading.photo(connection, visit.get("path"), owner.record.person_record_id)
    if owner is None or owner.removal or jpeg is None:
        raise ReuniteError("There is no such photo.")
    visit.record_view("photo", [owner.code])
    return Response(jpeg, media_type="image/jpeg")


def door(visit: Visit, problem: str = "") -> Response:
    store, column = visit.registry.store, log_table.c
    with store.read() as connection:
        own = column.account == visit.account_id, column.action == "enter", column.undone_by == 0
        entries = audit.entries(connection, *own, limit=_RECENT_ARRIVALS)
    shift_start = later(store.now(), -_SHIFT_SECONDS)
    recent = check_in_results(visit, [entry for entry in entries if entry.time > shift_start])
    typed = {"place": visit.get("place").strip(), "line": visit.get("line"), "longest": MAX_LINE}
    return visit.page("door", 400 if problem else 200, recent=recent, problem=problem, **typed)


def check_in_results(
    visit: Visit, entries: list[audit.AuditEntry]
) -> list[tuple[audit.AuditEntry, CheckInResult]]:
    found = []
    with visit.registry.store.read() as connection:
        for entry in entries:
            persons = reading.persons_by_code(connection, [entry.code])
            for case in reading.cases_of(connection, persons):
                if not case.person.removal:
                    result = check_in_result(visit.registry, visit.services.index, connection, case)
                    found.append((entry, result))
    cases = [
        case for _, one in found for case in (one.case, *(match.case for match in one.matches))
    ]
    visit.record_view("door", [case.person.code for case in cases])
    return found


def log(visit: Visit) -> Response:
    views, code = bool(visit.get("views")), visit.get("code")
    with visit.registry.store.read() as connection:
        entries = audit.history(
            connection, code, views=views, before=_number(visit, "before"), limit=ENTRIES
        )
    return visit.page("log", entries=entries, views=views, code=code, more=len(entries) == ENTRIES)


def _number(visit: Visit, name: str) -> int:
    return whole_number(visit.get(name) or "0", repr(name))

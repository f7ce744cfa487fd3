"""Handle the forms that a volunteer posts."""

import inspect
import json
import re
from dataclasses import replace
from urllib.parse import urlencode

from starlette.responses import Response

from bot.desk.notices import notice_for
from bot.desk.web import pages
from bot.desk.web.visit import Visit, go_to, status_for
from publisher.errors import ReuniteError
from publisher.review import audit
from publisher.review.actions import ACTIONS, CORRECTABLE, Unconfirmed, act
from publisher.store import reading

_NOT_ARGUMENTS = ("action", "token", "back", "seen")
_TYPED = ("text", "location", *CORRECTABLE)
_PAGE = re.compile(r"(?:\./|queue|search|expiring|person|door|log)(?:\?[\w=&%+.~-]*)?", re.ASCII)
_EFFECTS = 10


def do(visit: Visit) -> Response:
    """Run the review action that a form names, or show the page that asks to confirm it."""
    name = visit.get("action")
    arguments = {
        field: value for field, value in visit.values.items() if field not in _NOT_ARGUMENTS
    }
    back = visit.get("back") if _PAGE.fullmatch(visit.get("back")) else "./"
    try:
        inspect.signature(ACTIONS[name].run).bind(None, **arguments)
    except (KeyError, TypeError):
        raise ReuniteError(
            "That form is not one of the desk's. Reload the page and try again."
        ) from None
    try:
        entry = _act(visit, name, arguments)
    except Unconfirmed as doubt:
        # A block touches many records: those with a warning come first.
        shown = sorted(doubt.effects, key=lambda effect: not effect.warnings)[:_EFFECTS]
        visit.record_view("confirmation", [effect.code for effect in shown])
        changed = bool(visit.get("seen"))
        notices = {effect.code: notice_for(visit.registry.settings, effect) for effect in shown}
        action = {"name": name, "arguments": arguments, "back": back, "again": changed}
        return visit.page("confirm", doubt=doubt, shown=shown, notices=notices, **action)
    except ReuniteError as error:
        typed = {field: arguments[field] for field in _TYPED if arguments.get(field)}
        return visit.refused(str(error), status_for(error), back, typed)
    with visit.registry.store.read() as connection:
        erased = any(person.removal for person in reading.persons_by_code(connection, [entry.code]))
    if erased and back.startswith("person"):
        back = "./"
    separator = "&" if "?" in back else "?"
    return go_to(f"{back}{separator}done={entry.id}")


def enter(visit: Visit) -> Response:
    """Check in one person at the door.

    A form with `turn` came from the page's script, which wants only the answer to that line.
    """
    place = visit.get("place").strip()
    visit = replace(visit, here="door?" + urlencode({"place": place}))
    try:
        entry = _act(visit, "enter", {"line": visit.get("line"), "place": place})
    except ReuniteError as error:
        if visit.get("turn"):
            return Response(str(error), status_for(error), media_type="text/plain")
        return pages.door(visit, str(error))
    if visit.get("turn"):
        return visit.page("arrivals", recent=pages.check_in_results(visit, [entry]))
    return go_to(visit.here)


def _act(visit: Visit, name: str, arguments: dict[str, str]) -> audit.AuditEntry:
    # On a bad signal a form is often sent twice, and must act only once. The digest includes the
    # form's token, so the same form sent from a later page acts again.
    once = visit.registry.store.digest("desk form", json.dumps(sorted(visit.values.items())))
    return act(visit.registry, visit.account_id, name, arguments, seen=visit.get("seen"), once=once)

"""Handle CONTACT, REPLY and BLOCK.

Two people write to each other through the registry, and neither learns the other's number.
"""

import re
import secrets
from typing import NamedTuple

from sqlalchemy import insert, select, update

from bot.capabilities import capabilities_of
from bot.conversation import cards
from bot.conversation.drafts import (
    MAX_SEGMENTS,
    Dialogue,
    Draft,
    ReplyRenderer,
    UserText,
    line,
    reply_of,
)
from bot.conversation.intents import Intent
from bot.conversation.turn import Turn
from bot.messages import Address
from bot.outbox import enqueue, is_opted_out
from publisher.intake import reports, screening
from publisher.intake.senders import (
    current_sender,
    is_blocked,
    is_limited,
    read_sender,
    save_sender,
)
from publisher.intake.text import words_of
from publisher.privacy import CONTACT_US, PublicPerson
from publisher.records import Status
from publisher.store import Origin, Review, reading
from publisher.store.schema.conversation import relays

RELAYS_PER_HOUR = 10


class _Thread(NamedTuple):
    id: int
    tag: str
    person_id: str
    other: Address
    blocked: bool


def contact(turn: Turn, intent: Intent) -> Draft:
    person, text = turn.subject(intent)
    to = _recipient(turn, person)
    if to is None:
        return _unreachable(turn)
    if not words_of(text):
        then = Dialogue("text", "contact", person.code, about=person.person_record_id)
        return Draft([line("ask_message")], then=then)
    threads = _threads(turn, turn.sender)
    with_them = (one for one in threads if one.other == to)
    thread = next((one for one in with_them if one.person_id == person.person_record_id), None)
    return _relay(turn, person, to, thread, text)


def reply(turn: Turn, intent: Intent) -> Draft:
    thread, text = _named_thread(turn, intent.rest)
    person = turn.view.by_ids([thread.person_id]).get(thread.person_id) if thread else None
    if thread is None or person is None:
        return Draft([line("unknown_thread")])
    if not words_of(text):
        then = Dialogue("text", "reply", kept=thread.tag, about=thread.person_id)
        return Draft([line("ask_message")], then=then)
    return _relay(turn, person, thread.other, thread, text)


def block(turn: Turn, intent: Intent) -> Draft:
    thread, _ = _named_thread(turn, intent.rest)
    if thread is None:
        return Draft([line("unknown_thread")])
    turn.tx.connection.execute(update(relays).where(relays.c.id == thread.id).values(blocked=True))
    return Draft([line("blocked")])


def _recipient(turn: Turn, person: PublicPerson) -> Address | None:
    """Choose who gets a message: the person themselves, or else whoever reported or found them.

    It is never a child, nor a family in mourning.
    """
    if cards.status_of(person) == CONTACT_US:
        return None
    stored = reports.require_listed(turn.tx, person.code)
    note_ids = [note.note_record_id for note in person.timeline]
    shown = reading.notes_by_id(turn.tx.connection, note_ids)
    notes = sorted(
        shown.values(),
        key=lambda note: (note.review == Review.APPROVED, note.arrival),
        reverse=True,
    )
    themselves = [note.origin for note in notes if note.record.status == Status.IS_NOTE_AUTHOR]
    finders = [note.origin for note in notes if note.record.status == Status.BELIEVED_ALIVE]
    seekers = [
        note.origin
        for note in notes
        if note.record.status in (Status.BELIEVED_MISSING, Status.INFORMATION_SOUGHT)
    ]
    origins = [*themselves, stored.origin, *finders, *seekers]
    if person.protected:
        # A stranger may not write to a child, nor ask whoever is with the child where they are.
        origins = [origin for origin in origins if origin not in (*themselves, *finders)]
    senders = (_address(origin) for origin in origins if origin.channel)
    addresses = (sender for sender in senders if capabilities_of(sender.channel).push)
    for address in addresses:
        if address != turn.sender and not is_blocked(turn.tx.connection, address):
            return address
    return None


def _relay(
    turn: Turn, person: PublicPerson, to: Address, thread: _Thread | None, text: str
) -> Draft:
    tx, about = turn.tx, person.person_record_id
    if screening.reason_to_hold(text):
        reports.add_news(tx, turn.settings.bots, turn.sender, person.code, reports.News(text=text))
        return Draft([line("not_relayed")])
    threads = _threads(turn, turn.sender)
    # Being blocked reads like any other failure, so that it is safe to block somebody.
    if any(one.blocked and one.other == to for one in threads) or is_opted_out(tx.connection, to):
        return _unreachable(turn)
    sender = current_sender(tx, turn.sender)
    if sender.relays >= RELAYS_PER_HOUR and is_limited(turn.sender):
        raise reports.Refused("too_many")
    tag = thread.tag if thread else _free_tag([*threads, *_threads(turn, to)])
    lines = [
        line("relayed", about, name=cards.name_of(person), text=UserText(text)),
        line("relay_help", tag=tag),
        line("no_money"),
    ]
    draft = Draft(lines, segments=MAX_SEGMENTS)
    language = read_sender(tx.connection, to).language or turn.settings.languages[0]
    renderer = ReplyRenderer(language, capabilities_of(to.channel))
    if not renderer.fits(draft):  # half a message may say the opposite of the whole
        return Draft([line("refused.too_long")], then=None)
    if thread:
        tx.connection.execute(update(relays).where(relays.c.id == thread.id).values(used=tx.now))
    else:
        row = insert(relays).values(
            asker_channel=turn.sender.channel,
            asker=turn.sender.id,
            other_channel=to.channel,
            other=to.id,
            tag=tag,
            person_record_id=about,
            used=tx.now,
            blocked=False,
        )
        tx.connection.execute(row)
    enqueue(tx, to, reply_of(renderer.render(draft)), about=about, kind="relay")
    save_sender(tx, sender._replace(relays=sender.relays + 1))
    return Draft([line("relay_sent"), line("no_money")])


def _unreachable(turn: Turn) -> Draft:
    return Draft([line("unreachable", operator=cards.operator_of(turn.settings))], segments=2)


def _threads(turn: Turn, address: Address) -> list[_Thread]:
    """Return the threads that `address` takes part in, the most recently used first."""
    theirs = (relays.c.asker == address.id) | (relays.c.other == address.id)
    found = []
    query = select(relays).where(theirs).order_by(relays.c.used.desc())
    for row in turn.tx.connection.execute(query):
        asker, asked = Address(row.asker_channel, row.asker), Address(row.other_channel, row.other)
        if address in (asker, asked):
            other = asked if address == asker else asker
            found.append(_Thread(row.id, row.tag, row.person_record_id, other, row.blocked))
    return found


def _named_thread(turn: Turn, rest: str) -> tuple[_Thread | None, str]:
    """Return the thread whose number starts `rest`, and the text after the number.

    A sender who has only one thread may leave the number out.
    """
    threads = _threads(turn, turn.sender)
    if named := re.match(r"#?(\d{4})\b[ ,:.]*", rest):
        return next((one for one in threads if one.tag == named[1]), None), rest[named.end() :]
    return threads[0] if len(threads) == 1 else None, rest


def _free_tag(threads: list[_Thread]) -> str:
    free = set(map(str, range(1000, 10_000))) - {thread.tag for thread in threads}
    return secrets.choice(sorted(free))


def _address(origin: Origin) -> Address:
    return Address(origin.channel, origin.sender)

"""Following the change log to tell followers the news, whether it came by text, import or partner feed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from sqlalchemy import Connection, delete, insert, select, update

from bot.capabilities import capabilities_of
from bot.conversation import cards, follows, memory
from bot.conversation.drafts import Action, Draft, Option, ReplyRenderer, line, preview, reply_of
from bot.messages import Address
from bot.outbox import enqueue, is_opted_out
from publisher.intake.reports import is_reporter
from publisher.intake.senders import read_sender
from publisher.languages import ENGLISH
from publisher.names.search import same_name
from publisher.names.sounds import sound_keys
from publisher.names.spelling import fold
from publisher.privacy import CONTACT_US, PublicNote, PublicPerson
from publisher.records import Person, Status
from publisher.records.times import later
from publisher.registry import Registry
from publisher.settings import Settings
from publisher.store import Transaction, positions, reading, rows
from publisher.store.schema import conversation as tables

# An import commits in batches. So many changes, so lately, mean that more are coming: they make one message.
BULK_CHANGES = 200
SETTLE_SECONDS = 5
MAX_WAIT_SECONDS = 10 * 60

_STRETCH = 2000
_MAX_CODES = 5


class _Wish(NamedTuple):
    """A followed name."""

    follower: Address
    name: str


class _News(NamedTuple):
    person: PublicPerson
    note: PublicNote | None
    by_name: bool  # they have not heard of this record before, and it may be a namesake's


def notify(registry: Registry) -> int:
    """Queue one message for each follower who has news since the last call. Returns how many."""
    store = registry.store
    memory.sweep(store)
    with store.read() as connection:
        cursor, (head, _) = _cursor(connection), reading.head(connection)
        if cursor == head or _import_is_running(connection, cursor, head, store.now()):
            return 0
        changed, named = _changes(registry, connection, cursor, head)
    with store.write() as tx:
        if _cursor(tx.connection) != cursor:
            return 0  # another process has told them
        tx.connection.execute(delete(tables.notifier))
        tx.connection.execute(insert(tables.notifier).values(cursor=head))
        news = _collect(registry, tx, changed, named)
        return sum(_tell(registry, tx, follower, items) for follower, items in news.items())


def waiting_for(connection: Connection, people: Sequence[PublicPerson]) -> int:
    """How many would be sent news of these people, as followers of their codes or of their names."""
    wishes = _wishes(connection)
    by_name = {wish.follower for person in people for wish in _wishes_for(wishes, person)}
    return len(by_name | follows.followers(connection, [person.person_record_id for person in people]))


def news_text(settings: Settings, person: PublicPerson, language: str = ENGLISH) -> str:
    """What a follower would be sent of `person` as they are now, before it is shortened for an SMS."""
    draft = Draft([line("news"), *cards.card(person, settings, language)])
    return preview(draft, language)


def _cursor(connection: Connection) -> int:
    return connection.scalar(select(tables.notifier.c.cursor)) or 0


def _import_is_running(connection: Connection, cursor: int, head: int, now: str) -> bool:
    if head - cursor < BULK_CHANGES:
        return False
    kinds: tuple[positions.Kind, ...] = ("person", "note")
    firsts = (positions.first_entry_date(connection, kind, cursor) or now for kind in kinds)
    # Were messages to count as well, a steady stream of them would hold everybody's news back.
    imported = (positions.last_import_date(connection, kind, cursor) for kind in kinds)
    return later(now, -SETTLE_SECONDS) < max(imported) <= now and min(firsts) > later(now, -MAX_WAIT_SECONDS)


def _changes(
    registry: Registry, connection: Connection, cursor: int, head: int
) -> tuple[set[str], list[tuple[_Wish, str]]]:
    """The followed persons who may have changed, and the persons who have a followed name."""
    view, column = registry.view.within(connection), tables.follows.c.person_record_id
    wishes = _wishes(connection)
    changed: set[str] = set()
    named: list[tuple[_Wish, str]] = []
    while cursor < head:
        stretch = reading.changes_after(connection, cursor, _STRETCH)
        changed.update(row[0] for row in rows.among(connection, column, stretch.person_ids, column))
        for stored in reading.persons_by_id(connection, stretch.person_ids if wishes else ()).values():
            # The public view is dear to make, and few of a large import have a name that anybody follows.
            if _near(wishes, stored.record) and (person := view.by_code(stored.code)):
                named += [(wish, person.person_record_id) for wish in _wishes_for(wishes, person)]
        cursor = stretch.last
    return changed, named


def _wishes(connection: Connection) -> dict[str, list[_Wish]]:
    wishes = defaultdict(list)
    for row in connection.execute(select(tables.name_follows)):
        for key in _keys(row.name):
            wishes[key].append(_Wish(Address(row.channel, row.address), row.name))
    return wishes


def _near(wishes: dict[str, list[_Wish]], person: Person | PublicPerson) -> set[_Wish]:
    return {wish for key in _keys(f"{person.full_name}\n{person.alternate_names}") for wish in wishes.get(key, ())}


def _wishes_for(wishes: dict[str, list[_Wish]], person: PublicPerson) -> list[_Wish]:
    return [wish for wish in _near(wishes, person) if same_name(wish.name, person)]


@lru_cache(maxsize=1 << 15)
def _keys(names: str) -> frozenset[str]:
    """A key for each pair of words in a name, by sound. Two spellings of a name share one, and few others do."""
    keys: set[str] = set()
    for words in (one for name in names.splitlines() for one in fold(name)):
        sounds = [sound_keys(word)[:2] for word in words]
        for at, firsts in enumerate(sounds):
            keys |= {"+".join(sorted((a, b))) for seconds in sounds[at + 1 :] for a in firsts for b in seconds}
        keys.update(sounds[0] if len(sounds) == 1 else ())
    return frozenset(keys)


def _collect(
    registry: Registry, tx: Transaction, changed: set[str], named: list[tuple[_Wish, str]]
) -> dict[Address, list[_News]]:
    """Each follower's news, which from here on counts as told."""
    ids = changed | {person_id for _, person_id in named}
    public = registry.view.within(tx.connection).by_ids(ids)
    told: dict[tuple[Address, str], str | None] = {}
    for wish, person_id in named:
        if person_id in public and _still_wished(tx, wish, person_id):
            told[wish.follower, person_id] = None
    for channel, address, person_id, marks, _, muted in rows.among(
        tx.connection, tables.follows.c.person_record_id, public
    ):
        told[Address(channel, address), person_id] = marks
        if muted:
            del told[Address(channel, address), person_id]
    news: dict[Address, list[_News]] = defaultdict(list)
    for (follower, person_id), marks in told.items():
        person = public[person_id]
        if marks != follows.marks_of(person):
            follows.record_told(tx, follower, person)
            news[follower] += _news(tx, follower, person, marks)
    return {follower: items for follower, items in news.items() if items}


def _still_wished(tx: Transaction, wish: _Wish, person_id: str) -> bool:
    """Ties the name to this person, so that it is erased with them. False if it was unfollowed meanwhile."""
    key = {"channel": wish.follower.channel, "address": wish.follower.id, "name": wish.name}
    tie = update(tables.name_follows).filter_by(**key).values(person_record_id=person_id)
    return bool(tx.connection.execute(tie).rowcount)


def _news(tx: Transaction, follower: Address, person: PublicPerson, marks: str | None) -> Iterator[_News]:
    """Nothing if all that is new came from the follower."""
    known = set((marks or "").split())
    fresh = [note for note in person.timeline if follows.mark_of(note) not in known]
    stored = reading.notes_by_id(tx.connection, [note.note_record_id for note in fresh])
    own = [note for note in fresh if is_reporter(follower, stored[note.note_record_id])]
    # That somebody else is looking too is no news of the person.
    others = [note for note in fresh if note not in own and note.status != Status.INFORMATION_SOUGHT]
    others = [note for note in others if cards.can_be_told(note)]
    new_status = follows.status_mark(person) not in known and person.status_note not in own
    if cards.status_of(person) == CONTACT_US:
        others = []
    if new_status or others or follows.link_marks(person) - known:
        yield _News(person, next((note for note in reversed(others) if note.text), None), marks is None)


def _tell(registry: Registry, tx: Transaction, follower: Address, news: Sequence[_News]) -> bool:
    sender, settings = read_sender(tx.connection, follower), registry.settings
    if sender.blocked or is_opted_out(tx.connection, follower):
        follows.unfollow_all(tx, follower)
        return False
    language = sender.language or settings.languages[0]
    renderer = ReplyRenderer(language, capabilities_of(follower.channel))
    alive = (Status.BELIEVED_ALIVE, Status.IS_NOTE_AUTHOR)
    first, *rest = sorted(news, key=lambda item: (item.by_name, item.person.status not in alive, item.person.code))
    person = first.person
    lines = [
        line("news_of_name" if first.by_name else "news"),
        *cards.card(person, settings, language, first.note),
    ]
    if rest:
        # A queued message is erased with one person, so it names no other.
        codes = " ".join(item.person.code for item in rest[:_MAX_CODES])
        lines += [line("more_news", count=str(len(rest))), line("", optional=True, code=codes)]
    lines.append(line("unfollow_hint", optional=True, hint=True, code=person.code))
    options = [Option(line("option.unfollow"), Action("unfollow", person.code), listed=False)]
    reply = reply_of(renderer.render(Draft(lines, options, 2)))
    return enqueue(tx, follower, reply, about=person.person_record_id)

"""Read the change log and queue news for followers, wherever that news came from."""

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

# An import commits in batches. This many changes, with an import in the last SETTLE_SECONDS, mean
# that more are coming. News then waits, for MAX_WAIT_SECONDS at most, so that it makes one message.
BULK_CHANGES = 200
SETTLE_SECONDS = 5
MAX_WAIT_SECONDS = 10 * 60

_BATCH_SIZE = 2000
_MAX_CODES = 5


class _NameFollow(NamedTuple):
    """A request for news of anybody who is listed under `name`."""

    follower: Address
    name: str


_FollowsByKey = dict[str, list[_NameFollow]]  # under each of the name's phonetic keys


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
        return sum(_enqueue_news(registry, tx, follower, items) for follower, items in news.items())


def waiting_for(connection: Connection, people: Sequence[PublicPerson]) -> int:
    """Count who would be sent news of these people, as followers of their codes or their names."""
    by_key = _name_follows(connection)
    by_name = {follow.follower for person in people for follow in _matching(by_key, person)}
    by_code = follows.followers(connection, [person.person_record_id for person in people])
    return len(by_name | by_code)


def news_text(settings: Settings, person: PublicPerson, language: str = ENGLISH) -> str:
    """Return what a follower would be sent of `person` now, before it is shortened for an SMS."""
    draft = Draft([line("news"), *cards.card(person, settings, language)])
    return preview(draft, language)


def _cursor(connection: Connection) -> int:
    return connection.scalar(select(tables.notifier.c.cursor)) or 0


def _import_is_running(connection: Connection, cursor: int, head: int, now: str) -> bool:
    if head - cursor < BULK_CHANGES:
        return False
    kinds: tuple[positions.Kind, ...] = ("person", "note")
    firsts = (positions.first_entry_date(connection, kind, cursor) or now for kind in kinds)
    # Only imports count. A steady stream of messages would otherwise hold everybody's news back.
    last_import = max(positions.last_import_date(connection, kind, cursor) for kind in kinds)
    is_recent = later(now, -SETTLE_SECONDS) < last_import <= now
    return is_recent and min(firsts) > later(now, -MAX_WAIT_SECONDS)


def _changes(
    registry: Registry, connection: Connection, cursor: int, head: int
) -> tuple[set[str], list[tuple[_NameFollow, str]]]:
    """Return the followed persons who may have changed, and those who have a followed name."""
    view, column = registry.view.within(connection), tables.follows.c.person_record_id
    by_key = _name_follows(connection)
    changed: set[str] = set()
    named: list[tuple[_NameFollow, str]] = []
    while cursor < head:
        batch = reading.changes_after(connection, cursor, _BATCH_SIZE)
        changed.update(
            row[0] for row in rows.select_in(connection, column, batch.person_ids, column)
        )
        to_match = batch.person_ids if by_key else ()
        for stored in reading.persons_by_id(connection, to_match).values():
            # The public view is slow to make, and few names in a large import are followed.
            if _candidates(by_key, stored.record) and (person := view.by_code(stored.code)):
                person_id = person.person_record_id
                named += [(follow, person_id) for follow in _matching(by_key, person)]
        cursor = batch.last
    return changed, named


def _name_follows(connection: Connection) -> _FollowsByKey:
    by_key = defaultdict(list)
    for row in connection.execute(select(tables.name_follows)):
        for key in _phonetic_keys(row.name):
            by_key[key].append(_NameFollow(Address(row.channel, row.address), row.name))
    return by_key


def _candidates(by_key: _FollowsByKey, person: Person | PublicPerson) -> set[_NameFollow]:
    keys = _phonetic_keys(f"{person.full_name}\n{person.alternate_names}")
    return {follow for key in keys for follow in by_key.get(key, ())}


def _matching(by_key: _FollowsByKey, person: PublicPerson) -> list[_NameFollow]:
    return [follow for follow in _candidates(by_key, person) if same_name(follow.name, person)]


@lru_cache(maxsize=1 << 15)
def _phonetic_keys(names: str) -> frozenset[str]:
    """Return a phonetic key for each pair of words in a name.

    Two spellings of one name share a key, and few other names do.
    """
    keys: set[str] = set()
    for words in (one for name in names.splitlines() for one in fold(name)):
        sounds = [sound_keys(word)[:2] for word in words]
        for at, firsts in enumerate(sounds):
            keys |= {
                "+".join(sorted((a, b)))
                for seconds in sounds[at + 1 :]
                for a in firsts
                for b in seconds
            }
        keys.update(sounds[0] if len(sounds) == 1 else ())
    return frozenset(keys)


def _collect(
    registry: Registry, tx: Transaction, changed: set[str], named: list[tuple[_NameFollow, str]]
) -> dict[Address, list[_News]]:
    """Collect each follower's news, and record it as told."""
    ids = changed | {person_id for _, person_id in named}
    public = registry.view.within(tx.connection).by_ids(ids)
    told: dict[tuple[Address, str], str | None] = {}
    for follow, person_id in named:
        if person_id in public and _tie_to_person(tx, follow, person_id):
            told[follow.follower, person_id] = None
    follow_rows = rows.select_in(tx.connection, tables.follows.c.person_record_id, public)
    for channel, address, person_id, digests, _, muted in follow_rows:
        told[Address(channel, address), person_id] = digests
        if muted:
            del told[Address(channel, address), person_id]
    news: dict[Address, list[_News]] = defaultdict(list)
    for (follower, person_id), digests in told.items():
        person = public[person_id]
        if digests != follows.digests_of(person):
            follows.record_told(tx, follower, person)
            news[follower] += _news(tx, follower, person, digests)
    return {follower: items for follower, items in news.items() if items}


def _tie_to_person(tx: Transaction, follow: _NameFollow, person_id: str) -> bool:
    """Tie a followed name to this person, so that it is erased with them.

    Returns False if the name has been unfollowed meanwhile.
    """
    key = {"channel": follow.follower.channel, "address": follow.follower.id, "name": follow.name}
    tie = update(tables.name_follows).filter_by(**key).values(person_record_id=person_id)
    return bool(tx.connection.execute(tie).rowcount)


def _news(
    tx: Transaction, follower: Address, person: PublicPerson, digests: str | None
) -> Iterator[_News]:
    """Yield the follower's news of `person`, unless all that is new came from the follower."""
    known = set((digests or "").split())
    fresh = [note for note in person.timeline if follows.note_digest(note) not in known]
    stored = reading.notes_by_id(tx.connection, [note.note_record_id for note in fresh])
    own = [note for note in fresh if is_reporter(follower, stored[note.note_record_id])]
    # That somebody else is looking too is no news of the person.
    others = [
        note for note in fresh if note not in own and note.status != Status.INFORMATION_SOUGHT
    ]
    others = [note for note in others if cards.can_be_told(note)]
    new_status = follows.status_digest(person) not in known and person.status_note not in own
    if cards.status_of(person) == CONTACT_US:
        others = []
    if new_status or others or follows.link_digests(person) - known:
        latest = next((note for note in reversed(others) if note.text), None)
        yield _News(person, latest, by_name=digests is None)


def _enqueue_news(
    registry: Registry, tx: Transaction, follower: Address, news: Sequence[_News]
) -> bool:
    sender, settings = read_sender(tx.connection, follower), registry.settings
    if sender.blocked or is_opted_out(tx.connection, follower):
        follows.unfollow_all(tx, follower)
        return False
    language = sender.language or settings.languages[0]
    renderer = ReplyRenderer(language, capabilities_of(follower.channel))
    alive = (Status.BELIEVED_ALIVE, Status.IS_NOTE_AUTHOR)
    first, *rest = sorted(
        news, key=lambda item: (item.by_name, item.person.status not in alive, item.person.code)
    )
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

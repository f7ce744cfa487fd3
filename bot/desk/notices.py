"""Preview for a reviewer what followers will be sent if an action is confirmed."""

from typing import NamedTuple

from bot.conversation import cards
from bot.conversation.drafts import Draft, line, preview
from bot.conversation.follows import digests_of
from publisher.languages import ENGLISH
from publisher.privacy import PublicPerson
from publisher.review.effects import Effect, is_death
from publisher.settings import Settings


class FollowerNotice(NamedTuple):
    audience: str  # a sentence on who is told
    message: str = ""  # what they get, in English


def notice_for(settings: Settings, effect: Effect) -> FollowerNotice:
    count, after = effect.followers, effect.public_after
    if after is None:
        return FollowerNotice("They are sent nothing.")
    if not count:
        return FollowerNotice("Nobody follows this record, so nobody is sent a message.")
    if message := _message(settings, effect.public_before, after):
        sent = "Within seconds they are sent this, each in their own language:"
        return FollowerNotice(f"{count:,} following. {sent}", message)
    return FollowerNotice(f"{count:,} following. They are sent nothing.")


def _message(settings: Settings, before: PublicPerson | None, after: PublicPerson) -> str:
    """Return the text that the notifier would send to a follower who knew `before`, or ""."""
    if before is None or digests_of(after) == digests_of(before):
        return ""
    if is_death(before) and is_death(after):
        return ""
    known = {note.note_record_id for note in before.timeline}
    fresh = [
        note
        for note in after.timeline
        if note.note_record_id not in known and cards.can_be_told(note)
    ]
    if not (fresh or before.status != after.status or before.links != after.links):
        return ""
    note = next((note for note in reversed(fresh) if note.text), None)
    lines = [line("news"), *cards.card(after, settings, ENGLISH, note)]
    return preview(Draft(lines), ENGLISH)

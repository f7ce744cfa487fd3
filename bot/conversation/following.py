"""Handle FOLLOW and UNFOLLOW."""

from bot.conversation import cards, finding, follows
from bot.conversation.drafts import Dialogue, Draft, line
from bot.conversation.intents import Intent, take_code
from bot.conversation.turn import Turn
from publisher.intake.sentences import is_full_name
from publisher.intake.text import words_of
from publisher.names.search import same_name
from publisher.privacy import CONTACT_US

MAX_PEOPLE = 200
MAX_NAMES = 20


def follow(turn: Turn, intent: Intent) -> Draft:
    if not words_of(intent.rest):
        return finding.following(turn)
    if not take_code(intent.rest):
        return _follow_name(turn, turn.details(intent.rest).name)
    person, _ = turn.subject(intent)
    if len(follows.followed(turn.tx.connection, turn.sender)) >= MAX_PEOPLE:
        return Draft([line("too_many_follows")])
    follows.follow(turn.tx, turn.sender, person)
    lines = [cards.summary(person, turn.language), line("following", code=person.code)]
    if cards.status_of(person) == CONTACT_US:
        operator = cards.operator_of(turn.settings)
        lines.insert(1, line("contact_us", person.person_record_id, operator=operator))
    return Draft(lines, segments=len(lines) - 1)


def unfollow(turn: Turn, intent: Intent) -> Draft:
    if not words_of(intent.rest):
        follows.unfollow_all(turn.tx, turn.sender)
        return Draft([line("unfollowed_all")])
    followed = turn.view.by_ids(follows.followed(turn.tx.connection, turn.sender))
    if take_code(intent.rest):
        person, _ = turn.subject(intent)
        ids, named = [person.person_record_id], False
    else:
        name = turn.details(intent.rest).name or intent.rest
        ids = [person_id for person_id, person in followed.items() if same_name(name, person)]
        named = follows.unfollow_name(turn.tx, turn.sender, name)
    follows.unfollow(turn.tx, turn.sender, ids)
    return Draft([line("unfollowed" if named or followed.keys() & ids else "not_following")])


def _follow_name(turn: Turn, name: str) -> Draft:
    if not is_full_name(name):
        return Draft([line("ask_follow")], then=Dialogue("name", "follow"))
    results = turn.search(name)
    if len(follows.followed_names(turn.tx.connection, turn.sender)) >= MAX_NAMES:
        return Draft([line("too_many_follows")])
    people = finding.strong_matches(results)
    # The name stays followed: those listed so far may all be namesakes.
    follows.follow_name(turn.tx, turn.sender, name, people[0].person_record_id if people else "")
    for person in people:
        follows.follow(turn.tx, turn.sender, person)
    if not results or not people:
        return Draft([line("following_name")])
    return finding.listing(turn, [line("following_name")], people, name, results.strong)

"""Handle FIND, MORE, and a message that is only a name or only a code."""

from collections.abc import Callable, Sequence

from bot.conversation import cards, follows
from bot.conversation.drafts import Action, Dialogue, Draft, Line, Option, line
from bot.conversation.intents import Intent, take_code
from bot.conversation.turn import PAGE, Turn
from publisher.index import Results
from publisher.intake.sentences import (
    Details,
    could_be_name,
    is_filler,
    is_full_name,
    is_written_as_name,
    town_of,
)
from publisher.intake.text import words_of
from publisher.privacy import PublicPerson

_MANY_MATCHES = 10  # with more strong matches, adding an age or a town is quicker than paging
_MIN_NAME_LENGTH = 45  # a result moves to the next page rather than be cut to fewer characters


def view(turn: Turn, intent: Intent) -> Draft:
    person, _ = turn.subject(intent)
    return _card(turn, person)


def find(turn: Turn, intent: Intent) -> Draft:
    if take_code(intent.rest):
        return view(turn, intent)
    details = turn.details(intent.rest)
    question = Draft([line("ask_find")], then=Dialogue("name", "find", kept=details.besides_name))
    if details.name:
        query = query_of(details)
        return _page(turn, query, 0) or _no_results(turn, query, intent.rest) or question
    # "he li" may be a name after all, so search for it. If that finds nobody, ask for a name.
    plausible = could_be_name(intent.rest) and not is_filler(intent.rest, turn.among)
    return (plausible and _page(turn, intent.rest, 0, guarded=True)) or question


def query_of(details: Details) -> str:
    lowest_age = details.age.partition("-")[0]
    return " ".join(filter(None, (details.name, lowest_age, town_of(details.place))))


def bare_name(turn: Turn, text: str) -> Draft | None:
    """Search for a message without a command, if it finds somebody or is clearly a name.

    Otherwise return None, because small talk must never be answered with "no reports".
    """
    details = turn.details(text)
    if not details.name or details.remark or not text.lstrip("¿¡/ ").startswith(details.name):
        return None
    if is_full_name(details.name) and is_written_as_name(details.name):
        return find(turn, Intent("find", text))
    return _page(turn, text, 0, guarded=not is_full_name(details.name) or bool(details.place))


def more(turn: Turn, _: Intent) -> Draft:
    dialogue = turn.dialogue
    if dialogue.command == "following":
        return following(turn, dialogue.offset)
    page = _page(turn, dialogue.kept, dialogue.offset) if dialogue.command == "more" else None
    return page or Draft([line("no_more")], then=None)


def following(turn: Turn, offset: int = 0) -> Draft:
    """List everybody whom the sender follows, the latest news first."""
    ids = follows.followed(turn.tx.connection, turn.sender)
    public = turn.view.by_ids(ids)
    people = [public[person_id] for person_id in ids if person_id in public][offset:]
    if not people:
        return Draft([line("ask_follow")], then=Dialogue("name", "follow"))

    def page(count: int) -> Draft:
        has_more = count < len(people)
        then = Dialogue(command="following", offset=offset + count) if has_more else Dialogue()
        return _list(turn, [line("you_follow")], people[:count], then)

    return _largest_page(turn, page, len(people))


def strong_matches(results: Results | None) -> list[PublicPerson]:
    return [hit.person for hit in results.hits if hit.strong] if results else []


def listing(
    turn: Turn, heading: Sequence[Line], people: Sequence[PublicPerson], query: str, total: int
) -> Draft:
    """List the first page of the `total` people whom `query` finds."""

    def page(count: int) -> Draft:
        return _list(turn, heading, people[:count], _next_page(query, count, total))

    return _largest_page(turn, page, len(people))


def _page(turn: Turn, query: str, offset: int, *, guarded: bool = False) -> Draft | None:
    """Return a page of results, or None if nobody is found.

    `guarded` is for a query that may not be a name at all: a merely similar name does not count.
    """
    results = turn.search(query, offset)
    if not results or not (hits := results.hits):
        return None
    if (
        guarded
        and not hits[0].strong
        and f" {words_of(query)} " not in f" {words_of(hits[0].person.full_name)} "
    ):
        return None
    total = results.strong + results.similar
    if total == 1 and hits[0].strong:
        return _card(turn, hits[0].person)
    # Similar names get their own pages, so that nobody takes a stranger's good news for their own.
    people = [hit.person for hit in hits if hit.strong == hits[0].strong]
    if not hits[0].strong:
        heading = line("similar" if results.strong else "only_similar")
    elif results.strong > _MANY_MATCHES or results.truncated_from:
        heading = line("many", count=str(results.truncated_from or results.strong))
    else:
        heading = line("matches", count=str(results.strong))

    def page(count: int) -> Draft:
        return _list(turn, [heading], people[:count], _next_page(query, offset + count, total))

    return _largest_page(turn, page, len(people))


def _next_page(query: str, offset: int, total: int) -> Dialogue:
    return Dialogue(command="more", kept=query, offset=offset) if offset < total else Dialogue()


def _largest_page(turn: Turn, page: Callable[[int], Draft], available: int) -> Draft:
    """Return the page with the most people that fits the channel, or else a page of one."""
    drafts = (page(count) for count in range(min(available, PAGE), 1, -1))
    fitting = (draft for draft in drafts if turn.renderer.fits(draft, _MIN_NAME_LENGTH))
    return next(fitting, None) or page(1)


def _list(
    turn: Turn, heading: Sequence[Line], people: Sequence[PublicPerson], then: Dialogue
) -> Draft:
    lines = [
        *heading,
        *(cards.summary(person, turn.language, at) for at, person in enumerate(people, 1)),
    ]
    options = [cards.button(person, at) for at, person in enumerate(people, 1)]
    if then.command:
        options.append(Option(line("option.more"), Action("more", str(then.offset)), listed=False))
    lines.append(line("pick_or_more" if then.command else "pick", hint=True))
    return Draft(lines, options, 2, then._replace(about=people[0].person_record_id))


def _card(turn: Turn, person: PublicPerson) -> Draft:
    options = [Option(line("option.note"), Action("note", person.code))]
    if person.person_record_id not in follows.followed(turn.tx.connection, turn.sender):
        options.insert(0, Option(line("option.follow"), Action("follow", person.code)))
    lines = cards.card(person, turn.settings, turn.language)
    return Draft(lines, options, segments=2, then=Dialogue(about=person.person_record_id))


def _no_results(turn: Turn, query: str, text: str) -> Draft | None:
    """Reply that nobody was found, or return None if the query held too little of a name to say."""
    answer = turn.answer(query)
    if answer is None or answer.behind:
        return Draft([line("search_busy")])
    if not answer.usable:
        return None
    options = [
        Option(line("option.report"), Action("missing", text)),
        Option(line("option.follow"), Action("follow", text)),
    ]
    return Draft([line("nobody")], options, 2)

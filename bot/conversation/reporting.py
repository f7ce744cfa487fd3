"""Handle SAFE, MISSING, FOUND and NOTE.

A report is stored as soon as it has a name. Later questions only add to it.
"""

from dataclasses import replace

from bot.conversation import cards, finding, follows
from bot.conversation.drafts import Action, Dialogue, Draft, Line, Option, UserText, line
from bot.conversation.intents import Intent, take_code
from bot.conversation.turn import Turn
from publisher.intake import reports, screening
from publisher.intake.ages import age_in
from publisher.intake.names import split_name
from publisher.intake.phrases import find, leading
from publisher.intake.places import is_building
from publisher.intake.reports import FiledReport, News, Report
from publisher.intake.sentences import (
    Details,
    clauses,
    is_full_name,
    is_written_as_name,
    read_circumstances,
    town_of,
)
from publisher.intake.text import words_of
from publisher.privacy import CONTACT_US, PublicPerson
from publisher.records import Status
from publisher.records.ages import ADULT_AGE
from publisher.store import originals, queries, reading

STATUSES = {
    "safe": Status.IS_NOTE_AUTHOR,
    "found": Status.BELIEVED_ALIVE,
    "missing": Status.BELIEVED_MISSING,
}

_MAX_MATCHES = 3
_AGE_TOLERANCE = 3


def report(turn: Turn, intent: Intent) -> Draft:
    """Handle SAFE, MISSING or FOUND, with a name or a code."""
    if take_code(intent.rest):
        return note(turn, intent)
    details = turn.details(intent.rest, own=intent.command == "safe")
    if not details.name:
        return ask_name(intent.command, details.besides_name)
    is_good_news = intent.command != "missing"
    if intent.form == "sentence" and is_good_news and not screening.reason_to_hold(intent.rest):
        clear = details.introduced or (is_full_name(details.name) and not details.name.islower())
        # "Ana está bien" is as often a question as it is news.
        if not details.introduced and is_building(details.name, turn.among):
            return ask_name(intent.command, intent.rest)
        if intent.command == "found" or not clear:
            return _ask_if_safe(intent, details)
    return store(turn, intent.command, details)


def introduce(turn: Turn, intent: Intent) -> Draft | None:
    """Handle "I am ...". Return None if no name follows, which is more often than not."""
    if not words_of(intent.rest):
        return ask_name("safe", "")
    details = turn.details(intent.rest, own=True)
    if (
        not details.name
        or not intent.rest.startswith(details.name)
        or screening.is_plea(intent.rest)
    ):
        return None
    written = is_written_as_name(details.name)
    if not (written or is_full_name(details.name) or intent.form == "sentence"):
        return None
    if not written and find("words.relatives", details.name, turn.among):
        return None
    talk = any(leading(f"words.{key}", details.name, turn.among) for key in ("not_names", "at"))
    clear = (written or details.place) and not talk and not is_building(details.name, turn.among)
    if clear and intent.form != "sentence" and not details.remark:
        return store(turn, "safe", details)
    return _ask_if_safe(intent._replace(command="safe"), details)


def ask_name(command: str, kept: str, refused: str = "") -> Draft:
    question = line("ask_own_name" if command == "safe" else "ask_name")
    return Draft([question], then=Dialogue("name", command, kept=kept, refused=refused))


def store(turn: Turn, command: str, details: Details, *, ask_for_more: bool = False) -> Draft:
    """List a person. With `ask_for_more`, ask for the age and place that are lacking."""
    if query := namesake(details):
        turn.answer(query)  # search before anything is written, as this may restart the turn
    news = _news(turn, command, details.remark, details.place)
    town = town_of(details.place) if command == "missing" else ""
    if command == "safe":
        news = replace(news, author_name=split_name(details.name)[0])
    new = Report(details.name, details.age, town, news=news)
    filed = _sent_before(turn, new) or reports.report_person(
        turn.tx, turn.settings.bots, turn.sender, new
    )
    person = turn.person(filed.code)
    if command == "missing":
        follows.follow(turn.tx, turn.sender, person)
    if filed.held:
        return _saved(turn, filed, news)
    if ask_for_more and not (details.age and details.place):
        asking = "place" if details.age else "age"
        return _question(person, command, asking, _receipt(person, command))
    return _confirm_with_matches(turn, person, command)


def namesake(details: Details) -> str:
    """Return the query for records that may be this person, or "" for a name of one word."""
    name = split_name(details.name)[0]
    return name if is_full_name(name) else ""


def note(turn: Turn, intent: Intent) -> Draft:
    """Add news to the record whose code the message gives."""
    person, text = turn.subject(intent)
    attached = turn.incoming.photo or turn.incoming.location
    if intent.command == "note" and not words_of(text) and not attached:
        about = person.person_record_id
        question = line("ask_text", about, name=cards.name_of(person))
        return Draft([question], then=Dialogue("text", "note", person.code, about=about))
    details = read_circumstances(clauses(text), turn.among, turn.year)
    # The words are kept as they were written. A bare phrase is a place only after a status.
    place = details.place if intent.command != "note" and not screening.denies(text) else ""
    only_place = bool(place) and not (details.remark or details.age)
    if not (is_written_as_name(place) or only_place):
        place = ""
    news = _news(turn, intent.command, "" if only_place else text, place)
    if news.status == Status.BELIEVED_MISSING and cards.status_of(person) == CONTACT_US:
        news = replace(news, status=Status.INFORMATION_SOUGHT)
    # A number on its own after NOTE is as likely a bed or a bus.
    age = details.age if intent.command != "note" or age_in(text) else ""
    filed = reports.add_news(
        turn.tx, turn.settings.bots, turn.sender, person.code, replace(news, age=age)
    )
    if intent.command == "missing":
        follows.follow(turn.tx, turn.sender, turn.person(person.code))
    return _saved(turn, filed, news)


def add_answer(turn: Turn, text: str) -> Draft:
    """Store the answer to "how old?" or "where?". An empty answer skips the question."""
    asked, command = turn.dialogue.asking, turn.dialogue.command
    person = turn.person(turn.dialogue.code)
    details = read_circumstances(clauses(text), turn.among, turn.year)
    lacks_age = asked == "age" and text and not details.age
    if lacks_age and not screening.reason_to_hold(text) and not turn.dialogue.refused:
        question = _question(person, command, "age")
        return replace(question, then=turn.dialogue._replace(refused="age"))
    news = replace(_news(turn, "note", details.remark, details.place), age=details.age)
    if news != News():
        filed = reports.add_news(turn.tx, turn.settings.bots, turn.sender, person.code, news)
        if filed.held:
            return _saved(turn, filed, news)
    if command == "missing" and (town := town_of(details.place)):
        record = reports.require_listed(turn.tx, person.code).record
        originals.correct_person(turn.tx, record._replace(home_city=town))
    person = turn.person(person.code)
    if asked == "age" and not _has_place(turn, person):
        return _question(person, command, "place")
    return _confirm_with_matches(turn, person, command)


def _has_place(turn: Turn, person: PublicPerson) -> bool:
    """Return whether the record says where they are, even if the public may not know."""
    notes = reading.notes_of(turn.tx.connection, [person.person_record_id])
    return any(one.record.last_known_location for one in notes)


def _news(turn: Turn, command: str, text: str, place: str) -> News:
    status = STATUSES.get(command, "")
    said = f"{place}\n{text}" if place else text
    if command in ("safe", "found") and (screening.denies(said) or screening.is_plea(said)):
        status, text, place = "", ", ".join(filter(None, (place, text))), ""
    location = " ".join(filter(None, (place, turn.incoming.location)))
    return News(status, text, location, photo=turn.incoming.photo)


def _ask_if_safe(intent: Intent, details: Details) -> Draft:
    options = [
        Option(line("option.safe"), Action(intent.command, intent.rest)),
        Option(line("option.find"), Action("find", details.name)),
    ]
    return Draft([line("confirm_safe", name=UserText(details.name))], options)


def _sent_before(turn: Turn, new: Report) -> FiledReport | None:
    """Return the record that this sender has already made with the same words, if there is one.

    People send a text again when the reply is slow.
    """
    theirs = queries.persons_sent_by(turn.tx.connection, *turn.sender, full_name=new.name)
    new_words = new.news.status, new.news.text, new.news.location
    for person in theirs:
        if person.record.age != new.age:
            continue
        public = turn.view.by_code(person.code)
        if public is None or public.status != new.news.status or new.news.photo:
            continue
        for stored in reading.notes_of(turn.tx.connection, [public.person_record_id]):
            said = stored.record.status, stored.record.text, stored.record.last_known_location
            if reports.is_reporter(turn.sender, stored) and said == new_words:
                return FiledReport(person.code, public.person_record_id, "")
    return None


def _receipt(person: PublicPerson, command: str) -> Line:
    key = f"saved_{command}" if command in STATUSES and person.status else "saved_note"
    return line(key, person.person_record_id, name=cards.name_of(person), code=person.code)


def _saved(turn: Turn, filed: FiledReport, news: News) -> Draft:
    person = turn.person(filed.code)
    about = person.person_record_id
    then = Dialogue(code=person.code, about=about)
    if filed.held:
        return Draft([line("held", about, code=person.code)], then=then)
    command = next((command for command, status in STATUSES.items() if status == news.status), "")
    return confirmation(turn, person, _receipt(person, command))


def confirmation(turn: Turn, person: PublicPerson, receipt: Line) -> Draft:
    """Confirm a report. An SMS gets only the code, since a link would double its cost."""
    lines = [receipt]
    if not turn.capabilities.segmented:
        lines.append(cards.link(person, turn.settings))
    return Draft(lines, then=Dialogue(code=person.code, about=person.person_record_id))


def _question(person: PublicPerson, command: str, asking: str, *before: Line) -> Draft:
    place_key = "ask_town" if command == "missing" else "ask_place"
    key = "ask_age" if asking == "age" else place_key
    skip = Option(line("option.skip"), Action("skip", f"{asking} {person.code}"), listed=False)
    then = Dialogue(asking, command, person.code, about=person.person_record_id)
    return Draft([*before, line(key), line("or_skip", hint=True)], [skip], 1 + len(before), then)


def _confirm_with_matches(turn: Turn, person: PublicPerson, command: str) -> Draft:
    """Confirm a report, and offer the existing records that may be the same person."""
    namesakes: list[PublicPerson] = []
    if is_full_name(person.name):
        namesakes = finding.strong_matches(turn.search(cards.name_of(person)))
    likely = [
        other for other in namesakes if other.code != person.code and _ages_agree(person, other)
    ]
    # Those of the same age come first, then those of the same town.
    likely.sort(
        key=lambda other: (
            other.age != person.age or not other.age,
            other.home_town != person.home_town,
        )
    )
    plain = confirmation(turn, person, _receipt(person, command))
    if not likely:
        return plain

    def offer(others: list[PublicPerson]) -> Draft:
        one = len(others) == 1
        lines = [plain.lines[0], line("is_this_you" if command == "safe" else "is_this_them")]
        lines += [
            cards.summary(other, turn.language, 0 if one else at)
            for at, other in enumerate(others, 1)
        ]
        options = [
            Option(
                line("option.yes") if one else cards.button(other, at).label,
                Action("same", f"{person.code} {other.code}"),
                listed=one,
            )
            for at, other in enumerate(others, 1)
        ]
        decline = line("option.no" if one else "option.none")
        options.append(Option(decline, Action("different", person.code), listed=one))
        if not one:
            lines.append(line("pick_same", hint=True, n=str(len(options))))
        return Draft(lines, options, 2, plain.then)

    drafts = (offer(likely[:count]) for count in range(min(len(likely), _MAX_MATCHES), 1, -1))
    fitting = (draft for draft in drafts if turn.renderer.fits(draft, 45))
    return next(fitting, None) or offer(likely[:1])


def _ages_agree(one: PublicPerson, other: PublicPerson) -> bool:
    if not (one.age and other.age):
        return True
    first, second = ([int(years) for years in person.age.split("-")] for person in (one, other))
    tolerance = _AGE_TOLERANCE if min(first[0], second[0]) < ADULT_AGE else 2 * _AGE_TOLERANCE
    return first[0] - tolerance <= second[-1] and second[0] - tolerance <= first[-1]

"""Handle CORRECT, REMOVE and "yes, that is the same person".

Senders can change what they sent themselves. Any other request goes to a reviewer.
"""

from rapidfuzz import fuzz

from bot.conversation import cards, follows
from bot.conversation.drafts import Action, Dialogue, Draft, Option, line
from bot.conversation.intents import Intent, take_code
from bot.conversation.reporting import confirmation
from bot.conversation.turn import Turn
from publisher.intake import reports, screening
from publisher.intake.reports import News
from publisher.intake.sentences import clauses, read_circumstances, town_of
from publisher.intake.text import words_of
from publisher.privacy import CONTACT_US, PublicPerson
from publisher.records import Note, Status
from publisher.store import Review, StoredNote, StoredPerson, originals, reading, removal

# Out of 100. Below it, a "corrected" name is another person's, or no name at all.
_MIN_NAME_SIMILARITY = 60


def remove(turn: Turn, intent: Intent) -> Draft:
    typed = take_code(intent.rest)
    if typed and typed.code and (own := _own_person(turn, typed.code)):
        # A link may be tapped by mistake, and "CODE remove the photo" may not mean the record.
        if intent.form not in ("link", "sentence") and not words_of(typed.rest):
            removal.delete_and_bar(turn.tx, [own])
            return Draft([line("removed", code=own.code)])
        return _confirm_removal(own.code, own.record.person_record_id, typed.rest)
    person, reason = turn.subject(intent)
    if intent.form == "link":
        return _confirm_removal(person.code, person.person_record_id, "")
    reports.submit_request(turn.tx, turn.settings.bots, turn.sender, person.code, "removal", reason)
    options = []
    if _own_notes(turn, person):
        options.append(Option(line("option.withdraw"), Action("withdraw", person.code)))
    then = Dialogue(about=person.person_record_id)
    return Draft([line("requested", code=person.code)], options, then=then)


def withdraw(turn: Turn, intent: Intent) -> Draft:
    """Withdraw the sender's notes and close their removal request: they meant only the notes."""
    person, _ = turn.subject(intent)
    removal.withdraw_notes(turn.tx, _own_notes(turn, person))
    for request in reports.open_requests(turn.tx.connection):
        is_theirs = (request.channel, request.sender) == turn.sender
        same_person = request.person_record_id == person.person_record_id
        if is_theirs and same_person and request.kind == "removal":
            reports.close_request(turn.tx, request.id)
    return Draft([line("withdrawn", code=person.code)])


def correct(turn: Turn, intent: Intent) -> Draft:
    person, text = turn.subject(intent)
    about = person.person_record_id
    if not words_of(text):
        then = Dialogue("text", "correct", person.code, about=about)
        return Draft([line("ask_correction")], then=then)
    stored = _own_person(turn, person.code)
    if (
        stored is None
        or stored.verified
        or screening.reason_to_hold(text)
        or not _apply_correction(turn, stored, text)
    ):
        reports.submit_request(
            turn.tx, turn.settings.bots, turn.sender, person.code, "correction", text
        )
        return Draft([line("requested", code=person.code)])
    person = turn.person(person.code)
    receipt = line("corrected", about, who=cards.who(person), code=person.code)
    return confirmation(turn, person, receipt)


def same(turn: Turn, intent: Intent) -> Draft:
    """Move a report that was just made to the record that its sender recognised."""
    new, old = (turn.person(code) for code in intent.rest.split())
    stored = reports.require_listed(turn.tx, new.code)
    notes = reading.notes_of(turn.tx.connection, [new.person_record_id])
    own = [note.record for note in _own_notes(turn, new)]
    status = next((note.status for note in reversed(own) if note.status), "")
    if status == Status.BELIEVED_MISSING and old.status:
        status = Status.INFORMATION_SOUGHT  # they had not heard the news, and do not dispute it
    photo = next(filter(None, (stored.record.photo_url, *(note.photo_url for note in own))), "")
    places = [note.last_known_location for note in own if note.last_known_location]
    news = News(
        status,
        text="\n".join(note.text for note in own if note.text)[: reports.MAX_TEXT],
        location=places[-1] if places else "",
        author_name=own[0].author_name if own else "",
        photo=reading.photo(turn.tx.connection, photo, new.person_record_id),
        age=stored.record.age,
    )
    reports.add_news(turn.tx, turn.settings.bots, turn.sender, old.code, news)
    following = follows.followers(turn.tx.connection, [new.person_record_id])
    if len(own) < len(notes) or following - {turn.sender}:
        # Others know the new code by now, so both records stay. A reviewer decides whether they
        # are one person.
        link = Note(
            person_record_id=new.person_record_id, linked_person_record_id=old.person_record_id
        )
        originals.add_note(turn.tx, link, stored.origin)
    else:
        removal.delete_persons(turn.tx, [stored])
    old = turn.person(old.code)
    if turn.sender in following:
        follows.follow(turn.tx, turn.sender, old)
    about = old.person_record_id
    lines = [line("joined", about, code=old.code)]
    news_for_them = status == Status.INFORMATION_SOUGHT and old.status != Status.BELIEVED_MISSING
    if news_for_them or cards.status_of(old) == CONTACT_US:
        lines += cards.card(old, turn.settings, turn.language)
    return Draft(lines, segments=min(len(lines), 2), then=Dialogue(code=old.code, about=about))


def different(turn: Turn, intent: Intent) -> Draft:
    person, _ = turn.subject(intent)
    return confirmation(turn, person, line("kept_apart", person.person_record_id, code=person.code))


def _confirm_removal(code: str, about: str, reason: str) -> Draft:
    options = [
        Option(line("option.remove"), Action("remove", code)),
        Option(line("option.correct"), Action("correct", f"{code} {reason}".strip())),
    ]
    return Draft([line("confirm_remove", code=code)], options, then=Dialogue(about=about))


def _apply_correction(turn: Turn, stored: StoredPerson, text: str) -> bool:
    """Apply a correction of "name, age, place" or any of them. Return False for any other text."""
    details = turn.details(text)
    similarity = fuzz.token_set_ratio(words_of(details.name), words_of(stored.record.full_name))
    if similarity < _MIN_NAME_SIMILARITY:
        details = read_circumstances(clauses(text), turn.among, turn.year)
        if not details.age:
            return False
    if details.remark:
        return False
    record = stored.record._replace(full_name=details.name or stored.record.full_name)
    record = record._replace(age=details.age or record.age)
    if details.place:
        news = News(location=details.place)
        reports.add_news(turn.tx, turn.settings.bots, turn.sender, stored.code, news)
        record = record._replace(home_city=record.home_city and town_of(details.place))
    originals.correct_person(turn.tx, record)
    return True


def _own_person(turn: Turn, code: str) -> StoredPerson | None:
    """Return the record with this code if the sender reported it, whether published or not.

    A record that a reviewer hid is still its sender's to remove.
    """
    person = reading.find_person(turn.tx.connection, code)
    if person and not person.removal and reports.is_reporter(turn.sender, person):
        return person
    return None


def _own_notes(turn: Turn, person: PublicPerson) -> list[StoredNote]:
    notes = reading.notes_of(turn.tx.connection, [person.person_record_id])
    return [
        note
        for note in notes
        if reports.is_reporter(turn.sender, note) and note.review != Review.REJECTED
    ]

"""Route a message to its command, or to the question that it answers."""

import re
from collections.abc import Callable
from dataclasses import replace

from bot.conversation import cards, changing, finding, following, follows, relaying, reporting
from bot.conversation.drafts import Action, Dialogue, Draft, Line, Option, line
from bot.conversation.intents import Intent, language_named, take_code
from bot.conversation.turn import Interrupted, Turn
from bot.outbox import opt_in
from publisher.intake import screening
from publisher.intake.phrases import is_only
from publisher.intake.reports import MAX_TEXT, Refused
from publisher.intake.senders import current_sender, save_sender
from publisher.intake.sentences import could_be_name
from publisher.intake.text import words_of
from publisher.languages import languages, say


def respond(turn: Turn, intent: Intent, text: str) -> Draft:
    """Act on a message and draft its reply. `text` is the whole message, tidied."""
    try:
        draft = _route(turn, intent, text)
    except Interrupted as interruption:
        draft = interruption.draft
    except Refused as refusal:
        draft = Draft([line(f"refused.{refusal.reason}")], then=None)
    extra: list[Line] = []
    if screening.is_plea(text):
        asks_who = draft.then and draft.then.asking in ("name", "code")
        if not draft.understood or (asks_who and intent.command != "missing"):
            lines = [_emergency(turn), line("help_short", optional=True)]
            return Draft(lines, segments=2, then=None)
        extra.append(_emergency(turn))
    has_attachment = turn.incoming.photo or turn.incoming.location
    if turn.incoming.unreadable and text:
        extra.append(line("attachment_lost"))
    elif has_attachment and text and not (draft.then and draft.then.code):
        extra.append(line("attach_how"))
    return replace(draft, lines=[*extra, *draft.lines], segments=draft.segments + len(extra))


def _route(turn: Turn, intent: Intent, text: str) -> Draft:
    incoming, dialogue = turn.incoming, turn.dialogue
    if incoming.edited:
        return Draft([line("edited")], then=None)
    if len(incoming.text) > MAX_TEXT or len(text) > MAX_TEXT:
        raise Refused("too_long")
    if not words_of(text):
        return _without_words(turn)
    if choice := _choice(turn, text):
        return choice
    if dialogue.asking and not _is_new_command(turn, intent):
        return _take_answer(turn, intent, text)
    has_attachment = incoming.photo or incoming.location
    if has_attachment and dialogue.code and intent.command in ("", "introduce"):
        return reporting.note(turn, Intent("note", f"{dialogue.code} {text}"))  # a caption
    return _run(turn, intent) or _without_command(turn, text)


def _run(turn: Turn, intent: Intent) -> Draft | None:
    return _COMMANDS[intent.command](turn, intent) if intent.command else None


def _choice(turn: Turn, text: str) -> Draft | None:
    """Run the option that a button or a number picks. Return None if `text` is not a pick."""
    choices, words = turn.dialogue.choices, words_of(text)
    if text.startswith("/choose "):
        action = next((one for one in choices if one.token == text.split()[1]), None)
    elif turn.dialogue.asking:
        return None
    elif re.fullmatch(r"[0-9]{1,2}", words):
        action = choices[int(words) - 1] if 0 < int(words) <= len(choices) else None
    elif choices and _is_yes_or_no(text):
        action = None  # SMS providers reserve YES for opting in, so no question takes it
    else:
        return None
    if action:
        return _run(turn, Intent(*action, "slash"))
    typed = choices and not text.startswith("/")
    problem = line("pick_number", count=str(len(choices))) if typed else line("expired")
    return Draft([problem], then=None, understood=False)


def _is_yes_or_no(text: str) -> bool:
    return is_only("words.yes", text) or is_only("words.no", text)


def _is_new_command(turn: Turn, intent: Intent) -> bool:
    """Return whether a message is a new command, and not the answer to our question.

    "Found her at the school" starts with a keyword, but is an answer.
    """
    asking = turn.dialogue.asking
    with_code = intent.command == "note" and intent.form == "sentence"
    if intent.command in ("", "introduce") or (with_code and asking in ("code", "text")):
        return False
    if intent.command == "view":
        return asking != "code"
    if intent.form in ("", "slash", "link") or take_code(intent.rest):
        return True
    if intent.form == "sentence":
        return asking in ("name", "code") and intent.command != turn.dialogue.command
    shouted = turn.incoming.text.split()[0].isupper() and not turn.incoming.text.isupper()
    details = turn.details(intent.rest)
    named = bool(details.name) and intent.rest.startswith(details.name) and not details.remark
    return shouted or named or not words_of(intent.rest) or asking in ("name", "age", "code")


def _take_answer(turn: Turn, intent: Intent, text: str) -> Draft:
    dialogue = turn.dialogue
    if dialogue.asking in ("age", "place"):
        return reporting.add_answer(turn, text)
    if dialogue.asking == "text":
        rest = f"{dialogue.code or dialogue.kept} {text}"
    elif dialogue.asking == "code":
        if not take_code(text):
            return finding.bare_name(turn, text) or _not_understood(turn, text)
        rest = f"{text} {dialogue.kept}"
    elif dialogue.command in reporting.STATUSES:
        return _take_name(turn, intent.rest if intent.command else text)
    else:
        rest = ", ".join(filter(None, (intent.rest if intent.command else text, dialogue.kept)))
    completed = Intent(dialogue.command, rest.strip(), "slash")
    return _run(turn, completed) or _not_understood(turn, text)


def _take_name(turn: Turn, text: str) -> Draft:
    command, kept = turn.dialogue.command, turn.dialogue.kept
    details = turn.details(f"{text}, {kept}", own=command == "safe")
    if text == turn.dialogue.refused and could_be_name(text):
        # They repeated an answer that did not read as a name, so take it as one.
        details = turn.details(f"0, {kept}")._replace(name=text, age=turn.details(kept).age)
    if not details.name or details.name not in text or _is_yes_or_no(text):
        return replace(reporting.ask_name(command, kept, refused=text), understood=False)
    return reporting.store(turn, command, details, ask_for_more=True)


def _without_words(turn: Turn) -> Draft:
    """Handle a message without words. A photo or a location joins the report just made."""
    incoming, dialogue = turn.incoming, turn.dialogue
    if not (incoming.photo or incoming.location):
        key = "unreadable" if incoming.unreadable else "help"
        return Draft([line(key)], segments=2, then=None, understood=False)
    if not dialogue.code or dialogue.command in ("contact", "correct"):
        return Draft([line("attach_how")], then=None)
    if dialogue.asking == "place" and incoming.location:
        return reporting.add_answer(turn, "")
    saved = reporting.note(turn, Intent("note", dialogue.code))
    return replace(saved, then=None) if dialogue.asking in ("age", "place") else saved


def _without_command(turn: Turn, text: str) -> Draft:
    if language_named(text) and len(text) > 3:
        return _lang(turn, Intent("lang", text))
    if is_only("words.greetings", text):
        return replace(_help(turn, Intent("help", "")), understood=False)
    if screening.reason_to_hold(text) == "death":
        return Draft([line("about_death", operator=cards.operator_of(turn.settings))], segments=2)
    if screening.is_plea(text):
        return _not_understood(turn, text)
    return finding.bare_name(turn, text) or _not_understood(turn, text)


def _not_understood(turn: Turn, text: str) -> Draft:
    dialogue = turn.dialogue
    if dialogue.code and not dialogue.asking and len(text.split()) > 2:
        option = Option(line("option.add"), Action("note", f"{dialogue.code} {text}"))
        then = Dialogue(code=dialogue.code, about=dialogue.about)
        lines = [line("add_this", code=dialogue.code), line("help_short")]
        return Draft(lines, [option], segments=2, then=then, understood=False)
    return Draft([line("puzzled"), line("help_short")], segments=2, then=None, understood=False)


def _emergency(turn: Turn) -> Line:
    contacts = turn.settings.site.emergency
    return line("emergency", number=contacts[0].number) if contacts else line("emergency_local")


def _help(turn: Turn, _: Intent) -> Draft:
    """List the commands, and the emergency number in case "help" is a call for help."""
    lines = [line("help"), _emergency(turn)]
    if not turn.capabilities.segmented:
        lines[1:1] = [line("help_more"), line("", link=turn.settings.site_url)]
    options = [
        Option(line(f"menu.{command}"), Action(command), listed=False)
        for command in ("find", "safe", "missing")
    ]
    return Draft(lines, options if turn.capabilities.buttons else [], 2)


def _lang(turn: Turn, intent: Intent) -> Draft:
    language = language_named(intent.rest)
    if not language:
        names = [
            Option(line("", name=say(one, "bot.language")), Action("lang", one), listed=False)
            for one in languages()
        ]
        question = line("ask_language", codes=", ".join(languages()))
        return Draft([question], names, then=Dialogue("text", "lang"), understood=not intent.rest)
    sender = current_sender(turn.tx, turn.sender)
    save_sender(turn.tx, sender._replace(language=language, language_chosen=True))
    return Draft([line("language_set"), line("help_short", optional=True)], segments=2)


def _stop(turn: Turn, _: Intent) -> Draft:
    follows.stop(turn.tx, turn.sender)
    return Draft([] if turn.capabilities.carrier_confirms_stop else [line("stopped")])


def _cancel(turn: Turn, intent: Intent) -> Draft:
    """CANCEL, END and QUIT opt out on some channels. Elsewhere they only drop the question."""
    return _stop(turn, intent) if turn.capabilities.cancel_means_stop else _help(turn, intent)


def _start(turn: Turn, intent: Intent) -> Draft:
    opt_in(turn.tx, turn.sender)
    return _help(turn, intent)


def _skip(turn: Turn, intent: Intent) -> Draft:
    if turn.dialogue.asking in ("age", "place"):
        return reporting.add_answer(turn, "")
    return _help(turn, intent)


_COMMANDS: dict[str, Callable[[Turn, Intent], Draft | None]] = {
    "find": finding.find,
    "view": finding.view,
    "more": finding.more,
    "safe": reporting.report,
    "missing": reporting.report,
    "found": reporting.report,
    "introduce": reporting.introduce,
    "note": reporting.note,
    "follow": following.follow,
    "unfollow": following.unfollow,
    "contact": relaying.contact,
    "reply": relaying.reply,
    "block": relaying.block,
    "correct": changing.correct,
    "remove": changing.remove,
    "withdraw": changing.withdraw,
    "same": changing.same,
    "different": changing.different,
    "skip": _skip,
    "lang": _lang,
    "help": _help,
    "stop": _stop,
    "cancel": _cancel,
    "start": _start,
}

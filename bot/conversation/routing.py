"""Which command a message is for, given the question that it may be answering."""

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
    """`text` is the whole message, tidy."""
    try:
        draft = _route(turn, intent, text)
    except Interrupted as interruption:
        draft = interruption.draft
    except Refused as refusal:
        draft = Draft([line(f"refused.{refusal.reason}")], then=None)
    extra: list[Line] = []
    if screening.is_plea(text):
        if not draft.understood or (
            draft.then and draft.then.asking in ("name", "code") and intent.command != "missing"
        ):
            return Draft(
                [_emergency(turn), line("help_short", optional=True)], segments=2, then=None
            )
        extra.append(_emergency(turn))
    if turn.incoming.unreadable and text:
        extra.append(line("attachment_lost"))
    elif (
        (turn.incoming.photo or turn.incoming.location)
        and text
        and not (draft.then and draft.then.code)
    ):
        extra.append(line("attach_how"))
    return replace(draft, lines=[*extra, *draft.lines], segments=draft.segments + len(extra))


def _route(turn: Turn, intent: Intent, text: str) -> Draft:
    incoming, dialogue = turn.incoming, turn.dialogue
    if incoming.edited:
        return Draft([line("edited")], then=None)
    if len(incoming.text) > MAX_TEXT or len(text) > MAX_TEXT:
        raise Refused("too_long")
    if not words_of(text):
        return _wordless(turn)
    if choice := _choice(turn, text):
        return choice
    if dialogue.asking and not _interrupts(turn, intent):
        return _answer(turn, intent, text)
    if (
        (incoming.photo or incoming.location)
        and dialogue.code
        and intent.command in ("", "introduce")
    ):
        return reporting.note(turn, Intent("note", f"{dialogue.code} {text}"))  # a caption
    return _run(turn, intent) or _without_command(turn, text)


def _run(turn: Turn, intent: Intent) -> Draft | None:
    return _COMMANDS[intent.command](turn, intent) if intent.command else None


def _choice(turn: Turn, text: str) -> Draft | None:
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
    return Draft(
        [line("pick_number", count=str(len(choices))) if typed else line("expired")],
        then=None,
        understood=False,
    )


def _is_yes_or_no(text: str) -> bool:
    return is_only("words.yes", text) or is_only("words.no", text)


def _interrupts(turn: Turn, intent: Intent) -> bool:
    """Whether this is a new command rather than the answer. "Found her at the school" is an answer."""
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


def _answer(turn: Turn, intent: Intent, text: str) -> Draft:
    dialogue = turn.dialogue
    if dialogue.asking in ("age", "place"):
        return reporting.add_answer(turn, text)
    if dialogue.asking == "text":
        rest = f"{dialogue.code or dialogue.kept} {text}"
    elif dialogue.asking == "code":
        if not take_code(text):
            return finding.bare_name(turn, text) or _puzzled(turn, text)
        rest = f"{text} {dialogue.kept}"
    elif dialogue.command in reporting.STATUSES:
        return _name_given(turn, intent.rest if intent.command else text)
    else:
        rest = ", ".join(filter(None, (intent.rest if intent.command else text, dialogue.kept)))
    return _run(turn, Intent(dialogue.command, rest.strip(), "slash")) or _puzzled(turn, text)


def _name_given(turn: Turn, text: str) -> Draft:
    command, kept = turn.dialogue.command, turn.dialogue.kept
    details = turn.details(f"{text}, {kept}", own=command == "safe")
    if text == turn.dialogue.refused and could_be_name(text):
        details = turn.details(f"0, {kept}")._replace(name=text, age=turn.details(kept).age)
    if not details.name or details.name not in text or _is_yes_or_no(text):
        return replace(reporting.ask_name(command, kept, refused=text), understood=False)
    return reporting.store(turn, command, details, go_on=True)


def _wordless(turn: Turn) -> Draft:
    """A photo or a pin goes with the report that was just made."""
    incoming, dialogue = turn.incoming, turn.dialogue
    if not (incoming.photo or incoming.location):
        return Draft(
            [line("unreadable" if incoming.unreadable else "help")],
            segments=2,
            then=None,
            understood=False,
        )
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
    if screening.concern(text) == "death":
        return Draft([line("about_death", operator=cards.operator_of(turn.settings))], segments=2)
    return (not screening.is_plea(text) and finding.bare_name(turn, text)) or _puzzled(turn, text)


def _puzzled(turn: Turn, text: str) -> Draft:
    dialogue = turn.dialogue
    if dialogue.code and not dialogue.asking and len(text.split()) > 2:
        option = Option(line("option.add"), Action("note", f"{dialogue.code} {text}"))
        then = Dialogue(code=dialogue.code, about=dialogue.about)
        return Draft(
            [line("add_this", code=dialogue.code), line("help_short")],
            [option],
            2,
            then,
            understood=False,
        )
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
            Option(line("", name=say(one, "bot.language")), Action("lang", one), False)
            for one in languages()
        ]
        return Draft(
            [line("ask_language", codes=", ".join(languages()))],
            names,
            1,
            Dialogue("text", "lang"),
            not intent.rest,
        )
    save_sender(
        turn.tx,
        current_sender(turn.tx, turn.sender)._replace(language=language, language_chosen=True),
    )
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
    return (
        reporting.add_answer(turn, "")
        if turn.dialogue.asking in ("age", "place")
        else _help(turn, intent)
    )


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

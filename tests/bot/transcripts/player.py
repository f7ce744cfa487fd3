"""Plays a transcript through any channel.

    ana> SAFE Ana Pérez     Ana sends this. \\n in it is a new line.
    ana> [1]                She takes the first choice: a button where there are buttons,
                            else the number.
    ana< Saved ... {ANA}    The reply has this. ... is anything. {ANA} is a code,
                            and {#TAG} a number, remembered.
    ana! Valencia           The last message that she got does not have this.
    ana<< News ... {ANA}    The one message that was sent to her unasked has this.
                            With nothing after <<, none was.

Accents, case and line breaks are not compared, since an SMS loses some of them.

A driver has send(who, text) -> Reply, press(who, choice) -> Reply and pushed(who) -> list[str].
"""

import re
from pathlib import Path

from anyascii import anyascii

TRANSCRIPTS = sorted(Path(__file__).parent.glob("*.txt"))
SETTINGS = {"operator": "the Relief Desk, 0800 555 0199"}

_LINE = re.compile(r"(\w+)(>|<<|<|!) ?(.*)")
_NAME = re.compile(r"\{(#?[A-Z0-9]+)\}")


def play(path, driver):
    known, replies, heard = {}, {}, {}
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
        if not line or line.startswith("#"):
            continue
        who, mark, text = _LINE.fullmatch(line).groups()
        text = _NAME.sub(lambda name: known.get(name[1], name[0]), text)
        place = f"{path.name}:{number}: {line}"
        if mark == ">":
            reply = replies[who] = _send(driver, who, text, replies.get(who))
            heard[who] = "\n".join([reply.text, *(choice.label for choice in reply.choices)])
            continue
        if mark == "<<":
            pushed = driver.pushed(who)
            assert len(pushed) == bool(text), f"{place}\n{pushed}"
            heard[who] = "".join(pushed)
        found = re.search(_pattern(text), _plain(heard[who]), re.IGNORECASE)
        assert bool(found) == (mark != "!"), f"{place}\n{heard[who]}"
        if found:
            known.update(
                (name.replace("_", "#"), value) for name, value in found.groupdict().items()
            )


def _send(driver, who, text, last):
    if choice := re.fullmatch(r"\[(\d)\]", text):
        return (
            driver.press(who, last.choices[int(choice[1]) - 1])
            if last.choices
            else driver.send(who, choice[1])
        )
    return driver.send(who, text.replace("\\n", "\n"))


def _plain(text):
    return " ".join(anyascii(text).split())


def _pattern(text):
    def piece(at, part):
        if at % 2 == 0:
            return ".*?".join(re.escape(words.strip()) for words in part.split("..."))
        shape = r"\d{4}" if part[0] == "#" else r"\w{4}-\w{4}"
        return rf" ?(?P<{part.replace('#', '_')}>{shape}) ?"

    return "".join(piece(at, part) for at, part in enumerate(_NAME.split(_plain(text))))

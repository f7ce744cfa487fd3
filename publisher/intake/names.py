"""Separate a name from what else was written with it: an age, an illness, a relative, a death."""

import html
import re
import unicodedata
from typing import NamedTuple

from publisher.formats.labels import label
from publisher.intake.known_names import is_known_name
from publisher.intake.lexicon import PhraseMatch, without_overlaps
from publisher.intake.phrases import find, is_phrase, lexicon
from publisher.intake.text import has_letters, is_unspaced, tidy, words_of
from publisher.intake.values import is_blank, is_error, read_sex

MAX_WORDS = 10

_WARNING_WORDS = (
    "words.death",
    "status.dead",
    "words.illness",
    "words.money",
    "words.refusal",
    "words.private",
)
_CHILD_WORDS = ("words.child", "words.baby")
# These end a name only once it has two words, as many of them are names in some language.
_NAME_ENDERS = (
    "words.ends_name",
    "words.found",
    "status.alive",
    "status.missing",
    "words.facility",
    "words.relatives",
    "words.adult",
    "words.at",
)
_LOWERCASE_ENDERS = ("words.relatives", "words.at")
_NON_NAME_WORDS = (*_WARNING_WORDS, *_CHILD_WORDS, *_NAME_ENDERS, "words.harmless")

_FAMILY_FIRST = re.compile("[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]")
_KANA = re.compile("[\u3040-\u30ff ]+")
_BRACKETS = re.compile(r"[(\[{【〔]([^()\[\]{}【】〔〕]*)(?:[)\]}】〕]|$)")
_SEPARATOR = re.compile(
    r"(\s[-–—]+\s?|[-–—]+\s|[–—]|[,،、]|\s?/\s?(?=\D\D)|[;:|=>؛→]+)(?<!\b[A-Za-z]/)"
)
_RELATIVE_FIRST = re.compile(r"(?:[a-zà-ÿ]+ ){1,3}")
_NUMBERING = re.compile(r"^\d{1,4}(?:[.)-]+ ?| )(?=[^\W\d]{2})")
# The punctuation that a name may have besides letters and their combining marks, as in O'Neill,
# Jean-Luc and J. "Pepe" Ruiz.
_PUNCTUATION = " .'’‘`´ʼ\"“”«»・·-‐\u200c\u200d"


class Name(NamedTuple):
    full_name: str = ""  # one spelling a line
    given_name: str = ""
    family_name: str = ""
    reading: str = ""  # of a name in kanji
    asides: tuple[str, ...] = ()  # all the other text, which is never published as part of the name


def read_name(text: str, *, surname_first: bool = False, commas_separate: bool = False) -> Name:
    """Read the name in a cell or at the start of a line.

    "Pérez, Ana" is one name, unless `commas_separate` is set.
    """
    text = _without_markup(text)
    if title := _death_or_child_title(text):
        rest = read_name(
            text[len(title) :].lstrip(". "),
            surname_first=surname_first,
            commas_separate=commas_separate,
        )
        return rest._replace(asides=(title, *rest.asides))
    if _is_only_name(text):
        return _ordered_name(text, surname_first)
    asides = [aside.strip() for aside in _BRACKETS.findall(text)]
    text = _NUMBERING.sub("", " ".join(_BRACKETS.sub(_bracket_replacement, text).split()))
    reading = next(
        (aside for aside in asides if _KANA.fullmatch(aside) and _is_only_name(aside)), ""
    )
    reading = reading if is_unspaced(text) else ""
    first, *more = _SEPARATOR.split(text)
    spellings: list[Name] = []
    follows_name = False  # True while this part comes directly after the name
    for separator, part in zip(["", *more[::2]], [first, *more[1::2]], strict=True):
        before, name, after = _split_around_name(part.strip())
        mark = separator.strip()
        is_main_name = name and not spellings and not _is_label(name, more)
        adjoins_name = follows_name and name and not before
        if is_main_name or (
            adjoins_name and mark == "/" and _is_other_spelling(spellings[0].full_name, name)
        ):
            spellings.append(_ordered_name(name, surname_first))
        elif follows_name and mark == "," and is_phrase("words.suffixes", part):
            spellings[-1] = Name(f"{spellings[-1].full_name}, {part.strip()}")
        elif adjoins_name and mark in ",،" and not commas_separate and _is_given_name(name, first):
            _, family, _ = _split_around_name(first.strip())
            spellings[-1] = joined_name(name, family)
            name = ""
        else:
            before, name, after = "", "", part.strip()
        follows_name = bool(name) and not after
        asides += [before, after]
    kept = tuple(aside for aside in asides if aside and aside != reading)
    if not spellings:
        return Name(asides=kept)
    return spellings[0]._replace(
        full_name="\n".join(one.full_name for one in spellings), reading=reading, asides=kept
    )


def _death_or_child_title(text: str) -> str:
    """Return a leading title that signals a death or a child, or "" if there is none.

    Examples are the "Late" of "Late Ram Kumar" and a boy's "Master". Such a word may itself be a
    name when no full stop and only one word follow it.
    """
    titles = lexicon("words.late", "words.child_titles")
    found = titles.find(text) if titles.may_match(text) else []
    if not found or found[0].start or len({one.end for one in found}) > 3:
        return ""
    title, rest = text[: found[0].end], text[found[0].end :]
    if rest.startswith("."):
        return title
    is_title = rest.startswith(" ") and (len(rest.split()) > 1 or not text.isascii())
    return title if is_title else ""


def _bracket_replacement(brackets: re.Match[str]) -> str:
    """Return the text that replaces a part in brackets: a separator or a space.

    A name may continue after a nickname, but a complete name ends at "(34)".
    """
    before = _NUMBERING.sub("", brackets.string[: brackets.start()].strip())
    is_whole = len(before.split()) > 1 or is_unspaced(before)
    goes_on = has_letters(brackets.string[brackets.end() :].lstrip()[:1])
    return "; " if is_whole and goes_on and re.search(r"\d", brackets[1]) else " "


def joined_name(given: str, family: str) -> Name:
    words, surname = given.split(), label(family).split()
    # Whoever fills in the first column often writes the whole name there.
    if len(words) > len(surname) > 0 and label(" ".join(words[-len(surname) :])).split() == surname:
        given = " ".join(words[: -len(surname)])
    order = (family, given) if _FAMILY_FIRST.search(family) else (given, family)
    return Name(" ".join(filter(None, order)), given, family)


def is_name(text: str) -> bool:
    """Return whether `text` can be a name, unlike "n/a" or "unidentified male"."""
    if not has_letters(text) or is_error(text):
        return False
    return not (is_blank(text) and " " not in text[:3]) and not is_phrase("words.nameless", text)


def split_name(text: str) -> tuple[str, str]:
    """Split what somebody gave as a name into the name and the rest: "Juan Pérez" and "died".

    The text stays whole unless the rest has a warning word or a word for a child.
    """
    text = tidy(text)
    name = read_name(text, commas_separate=True)
    alarming = any(
        one.key in (*_WARNING_WORDS, *_CHILD_WORDS)
        for aside in name.asides
        for one in _non_name_words_in(aside)
    )
    return (name.full_name.replace("\n", " / "), ", ".join(name.asides)) if alarming else (text, "")


def _without_markup(text: str) -> str:
    """Return `text` on one line, without HTML or a chat's markup such as *bold*."""
    if "<" in text or "&" in text:
        text = html.unescape(re.sub(r"</?[a-z]{1,6}>", "", text))
    if not text.isascii():  # NFKC would change the rarer forms of kanji, which are part of a name
        text = re.sub("[\uff01-\uff5e]", lambda wide: unicodedata.normalize("NFKC", wide[0]), text)
        text = re.sub("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff]", "", text)
    text = " ".join(unicodedata.normalize("NFC", text).split())
    if "*" in text or "_" in text:
        text = " ".join(re.sub(r"(?<!\w)([*_]+)(?=\S)(.+?)\1", r"\2", text).split())
    return text


def _is_only_name(text: str) -> bool:
    """Return whether `text` is nothing but a name. Most cells are, and need no closer look."""
    letters = text.replace(" ", "")
    evenly_cased = (
        text.istitle() or text.isupper() or text.islower() or text.lower() == text.upper()
    )
    has_few_words = text.count(" ") < MAX_WORDS
    return (
        letters.isalpha()
        and evenly_cased
        and has_few_words
        and not lexicon(*_NON_NAME_WORDS).may_match(text)
    )


def _non_name_words_in(text: str) -> list[PhraseMatch]:
    found = without_overlaps(lexicon(*_NON_NAME_WORDS).find(text))
    harmless = {one.span for one in found if one.key == "words.harmless"}
    return [one for one in found if one.span not in harmless]


def _split_around_name(part: str) -> tuple[str, str, str]:
    """Split text that has no separators into what precedes the name, the name and what follows."""
    start = next((at for at, symbol in enumerate(part) if symbol.isalnum()), len(part))
    if start and part[start - 1] in "\"“'«":
        start -= 1
    if kin := _RELATIVE_FIRST.match(part, start):  # "my son Kit Yardley"
        is_kin = (
            kin[0].islower() and part[kin.end() :].istitle() and find("words.relatives", kin[0])
        )
        start = kin.end() if is_kin else start
    end = next(
        (at for at in range(start, len(part)) if not _is_name_character(part[at])), len(part)
    )
    if end < len(part) and (part[end].isdigit() or part[end] in "@/"):
        end = _start_of_number(part, start, end)
    for word in _non_name_words_in(part):
        if not start <= word.start < end or _is_name_here(part, word, start, end):
            continue
        # The "El" of "El niño Matías Paz" is no name.
        is_after_article = word.key in _CHILD_WORDS and is_phrase(
            "words.filler", part[start : word.start]
        )
        if word.start > start and not is_after_article:
            end = word.start
            break
        if word.key not in _NAME_ENDERS:
            following = part[word.end : end].split()
            if word.key in _CHILD_WORDS and len(following) > 1 and _is_particle(following[0]):
                # "Bebé de Ana Ruiz" is the only name that the baby has. It is not Ana Ruiz.
                continue
            if (
                len(following) < 2
                or word.key not in (*_CHILD_WORDS, "status.dead")
                or not _starts_name(following[0])
            ):
                return "", "", part
            start = word.end
    end = _end_of_capitals(part, start, end)
    name = _without_last_particles(part[start:end].strip(" -‐"))
    if not has_letters(name) or len(name.split()) > MAX_WORDS:
        return "", "", part
    after = part[part.index(name, start) + len(name) :].strip(" -‐")
    if len(name.split()[-1]) > 3:  # a shorter word keeps its full stop, as an abbreviation
        name = name.removesuffix(".")
    return part[:start].strip(), name, after


def _is_name_character(symbol: str) -> bool:
    return symbol in _PUNCTUATION or unicodedata.category(symbol)[0] in "LM"


def _start_of_number(part: str, start: int, end: int) -> int:
    """Return where the number or address that interrupts a name at `end` begins.

    That includes its prefix or label: the V of "V-123456", the F of "F 34", "aged" or "C.I.".
    """
    head = part[start:end]
    if part[end] == "@":
        return start + head.rfind(" ") + 1
    last_word = re.search(r"(?<= )\S+ ?$", head)
    if last_word is None:
        return end
    labels = ("header.national_id", "header.age", "header.phone", "header.ward")
    belongs_to_number = (
        re.fullmatch(r"[A-Za-z]{1,2}-?|[FMfm] ", last_word[0])
        or read_sex(last_word[0], "")
        or any(is_phrase(key, last_word[0]) for key in labels)
    )
    return start + last_word.start() if belongs_to_number else end


def _is_name_here(part: str, word: PhraseMatch, start: int, end: int) -> bool:
    """Return whether a listed word is part of the name here, as Niño, Mouri and Refugio can be."""
    written, words_before = part[word.start : word.end], len(part[start : word.start].split())
    is_lowercase = written.islower() and not part.islower()
    if is_unspaced(written):
        is_apart = word.start == start or part[word.start - 1] == " "
        if word.key in _NAME_ENDERS:
            return not (is_apart and word.start - start > 2) or word.key in _LOWERCASE_ENDERS
        return is_phrase("words.also_names", written)
    cannot_end_name = (
        words_before < 2
        or _is_particle(written)
        or (word.key in _LOWERCASE_ENDERS and not is_lowercase)
    )
    if word.key in _NAME_ENDERS and cannot_end_name:
        return True
    if is_lowercase or " " in written:
        return False
    has_medical_ending = word.key == "words.illness" and find("words.illness", written[1:])
    if has_medical_ending and words_before < 2 and written.istitle():
        return True  # many surnames end as an illness does: Kalvaitis
    # With no capitals to go by, a warning word in third place counts as a name only if it is a
    # common one.
    is_last_of_three = words_before >= 2 and not words_of(part[word.end : end])
    if is_phrase("words.also_names", written) and (written.istitle() or not is_last_of_three):
        return True
    return is_known_name(written)


def _starts_name(word: str) -> bool:
    return (
        not _is_particle(word)
        and not is_phrase("words.not_names", word)
        and not is_phrase("words.at", word)
    )


def _end_of_capitals(part: str, start: int, end: int) -> int:
    """Return where the name ends, judging by capital letters.

    After two capitalised words, a lower-case word starts a remark, unless it is a particle or a
    common name.
    """
    capitals = 0
    for word in re.finditer(r"\S+", part[start:end]):
        if not word[0].islower():
            capitals += word[0].lower() != word[0].upper()
        elif (
            capitals >= 2
            and len(word[0]) > 1
            and not _is_particle(word[0])
            and not is_known_name(word[0])
        ):
            goes_on = len(word[0]) <= 3 and part[start + word.end() : end].strip()[:1].isupper()
            if not goes_on:
                return start + word.start()
    return end


def _without_last_particles(name: str) -> str:
    """Remove particles from the end of a name, such as the "de" of "Ana Ruiz de 34 años"."""
    keys = ("words.particles", "words.filler", "age.about")
    words = name.split(" ")
    while len(words) > 2 and not name.islower() and words[-1].islower() and len(words[-1]) <= 3:
        if not any(is_phrase(key, words[-1]) for key in keys):
            break
        words.pop()
    return " ".join(words)


def _is_particle(word: str) -> bool:
    return is_phrase("words.particles", word)


def _is_label(name: str, more: list[str]) -> bool:
    """Return whether `name` is only a label, like "Paciente" in "Paciente: Ana Ruiz"."""
    keys = ("header.name", "header.full_name", "header.subject")
    return bool(more) and any(is_phrase(key, name) for key in keys)


def _is_other_spelling(first: str, second: str) -> bool:
    """Return whether `second`, which follows a slash, is another spelling of the name `first`.

    It must share letters with the name or be in another script, and must not name a facility.
    """
    shares_letters = any(word[:3] in words_of(first) for word in words_of(second).split())
    other_script = words_of(first).isascii() != words_of(second).isascii()
    return (shares_letters or other_script) and not find("words.facility", second)


def _is_given_name(name: str, family: str) -> bool:
    """Return whether `name`, which follows a comma, is the given name rather than a remark."""
    if name.islower() and not family.islower() and not all(map(is_known_name, name.split())):
        return False
    if any(
        one.key != "words.at" and not is_known_name(name[one.start : one.end])
        for one in _non_name_words_in(name)
    ):
        return is_phrase("words.also_names", name.split()[0]) and len(family.split()) == 1
    return is_name(name) and not (read_sex(name, "male") and len(family.split()) > 1)


def _ordered_name(text: str, surname_first: bool) -> Name:
    """Make a `Name` from `text`, putting the given name first if the surname was written first."""
    if not surname_first or _FAMILY_FIRST.search(text):
        return Name(text)
    units: list[str] = []  # words, except that "de la Cruz" is one unit
    for word in text.split():
        if units and _is_particle(units[-1].rpartition(" ")[2]):
            units[-1] += f" {word}"
        else:
            units.append(word)
    # Leading words in capitals are the surname: DUPONT Jean Marie.
    capitals = next((index for index, unit in enumerate(units) if not unit.isupper()), 0)
    cut = capitals or {2: 1, 4: 2}.get(len(units), 0)
    # Three words are left as they are, because the middle one could belong to either part. Search
    # finds a name in any order.
    return joined_name(" ".join(units[cut:]), " ".join(units[:cut])) if cut else Name(text)

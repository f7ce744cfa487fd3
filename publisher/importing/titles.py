"""Reduce the lines above a header to the list's title, without what changes with every copy."""

import re
from collections.abc import Sequence
from functools import cache

from publisher.intake.dates import calendar_words
from publisher.intake.phrases import leading, lexicon
from publisher.intake.places import names_facility
from publisher.intake.text import has_letters, tidy

_LEADS_TO_DATE = (
    r"(?:\b(?:al|del|a las|as of|on|at|du|au|le|em"
    r"|actualizad[oa](?: al| el)?|updated|corte|fecha):? +)?"
)
_COUNT = re.compile(
    r"\(\d+(?: \w+)?\)|\b\d+ (?:pa[ct]ient|person|people|pessoa|kişi)\w*|\d+[名人]", re.IGNORECASE
)


@cache
def _date_pattern() -> re.Pattern[str]:
    words = {
        word: month for word, month in calendar_words().items() if word.replace(" ", "").isalpha()
    }
    months = "|".join(_accented(word) for word in words if words[word])
    days = "|".join(_accented(word) for word in words if not words[word] and len(word) > 4)
    year = r"(?:,? (?:del? )?\d{4})"
    return re.compile(
        rf"""{_LEADS_TO_DATE}(?:(?:{days}),? )?(?:(?<!\d)\d{{1,4}}[-/.]\d\d?(?:[-/.]\d{{1,4}})?T?"""
        rf"""|\d\d?[:h]\d\d(?::\d\d)?Z?(?: ?[ap]\.? ?m\b\.?| ?h(?:rs?)?\b)?|\b\d\d? ?[ap]m\b"""
        rf"""|\b\d\d?(?:st|nd|rd|th|er)?[ -]?(?:de )?(?:{months})\b\.?{year}?"""
        rf"""|\b(?:{months})\.? \d\d?(?:st|nd|rd|th)?\b{year}?"""
        rf"""|(?:(?:令和)?\d+年)?\d+月\d+日(?:現在|時点)?|\d+時(?:\d+分)?(?:現在|時点)?)""",
        re.IGNORECASE,
    )


def _accented(word: str) -> str:
    return re.sub("[aeiousgc]", r"[\g<0>à-ſ]", word)


def stable_lines(lines: Sequence[str]) -> tuple[str, ...]:
    """Return `lines` without dates, times, counts and the lines that are only about those."""
    kept = []
    for line in lines:
        text = _COUNT.sub(" ", _date_pattern().sub(" ", line[:300]))
        text = " ".join(re.sub(r"[(（]\W*[)）]", " ", text).split()).strip(" -–—:,;|/#*")
        is_transient = is_total(text) or leading("words.dateline", tidy(text))
        if has_letters(text) and (names_facility(text) or not is_transient):
            kept.append(text)
    return tuple(dict.fromkeys(kept))


def is_total(text: str) -> bool:
    """Return whether a text is a total, such as "Total", "TOTAL PACIENTES: 45" or "計 45名".

    The names Suma Devi and 計良 are not.
    """
    start = text[:60]
    if lexicon("words.total").may_match(start) and leading("words.total", tidy(start)):
        return True
    return re.fullmatch(r"\W*(?:suma|計)\W*(?:\d+ ?\w*)?\W*", start, re.IGNORECASE) is not None

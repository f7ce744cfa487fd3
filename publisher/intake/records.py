"""Screen a whole record, and say which parts of it must wait for a reviewer.

This is for records that cannot be rewritten, such as a partner's.
"""

import re

from publisher.intake.ages import age_in
from publisher.intake.names import read_name
from publisher.intake.screening import NO_SIGNS, Strength, may_have_signs, signs_in
from publisher.intake.text import cache_short_texts
from publisher.records import Note, Person, Status
from publisher.records.ages import ADULT_AGE, age_of, is_minor
from publisher.records.screening import CLEAN, Doubt, Finding, Screening

_ASIDE_MARK = re.compile(r"[(（\[†]|[-–—] ")
_DIGIT = re.compile(r"\d")
_WITHHOLDING = (Doubt.DEATH, Doubt.ILLNESS, Doubt.MONEY)
_MAX_CACHE_ENTRIES, _MAX_CACHED_LENGTH = 20_000, 200
_harmless: set[str] = set()
_NAME_FIELDS = ("full_name", "given_name", "family_name")


def screen_person(person: Person) -> Screening:
    has_aside = _ASIDE_MARK.search(person.full_name)
    if not has_aside and _are_harmless(person.description, person.source_name, person.author_name):
        return CLEAN
    findings = [
        *_findings_in_text(person.description, "description"),
        *_findings_in_source(person.source_name, "source_name"),
    ]
    findings += _findings_in_source(person.author_name, "author_name")
    if has_aside:
        findings += _findings_in_name(person.full_name)
    if findings and (is_minor(person) or age_of(person)):
        findings = [one for one in findings if one.doubt != Doubt.CHILD or _contradicts_age(person)]
    return Screening(tuple(sorted(set(findings)))) if findings else CLEAN


def screen_note(note: Note) -> Screening:
    if _are_harmless(note.text, note.last_known_location, note.author_name):
        return CLEAN
    findings = [
        *_findings_in_text(note.text, "text"),
        *_findings_in_text(note.last_known_location, "last_known_location"),
    ]
    findings += _findings_in_source(note.author_name, "author_name")
    if not findings:
        return CLEAN
    unneeded = {Doubt.REFUSAL} | ({Doubt.DEATH} if note.status == Status.BELIEVED_DEAD else set())
    if note.status != Status.BELIEVED_MISSING:
        unneeded.add(Doubt.FOUND)
    if Finding(Doubt.DEATH, "text") in findings:  # "He did not survive", at "Ward 9"
        findings.append(Finding(Doubt.DEATH.value, "last_known_location"))
    kept = sorted({one for one in findings if one.doubt not in unneeded})
    return Screening(tuple(kept)) if kept else CLEAN


def screen_message(record: Person | Note, beside_name: str = "") -> Screening:
    """Screen a record from the public for an illness or a word for a child.

    This is for messages that are not held for review as a whole.
    """
    if isinstance(record, Person):
        texts = {"description": record.description}
    else:
        texts = {"text": record.text}
    screening = Screening(remarks=beside_name)
    for field, text in (*texts.items(), ("", beside_name)):
        signs = signs_in(text)
        if signs.illness and field:
            screening = screening.with_doubt(Doubt.ILLNESS, field)
        if signs.child == Strength.PLAIN and not (isinstance(record, Person) and record.age):
            screening = screening.with_doubt(Doubt.CHILD)
    return screening


def _are_harmless(*texts: str) -> bool:
    """Return whether none of the texts raises a doubt.

    Harmless texts are cached: nearly all texts are harmless, and places, sources and authors repeat
    often.
    """
    if len(_harmless) > _MAX_CACHE_ENTRIES:
        _harmless.clear()
    for text in texts:
        if text not in _harmless:
            if _doubts_in(text):
                return False
            if len(text) <= _MAX_CACHED_LENGTH:
                _harmless.add(text)
    return True


def _findings_in_text(text: str, field: str) -> list[Finding]:
    """Return the findings in one field. A finding about the whole record names no field."""
    doubts = _doubts_in(text) if text else ()
    if not doubts:
        return []
    kept = [doubt for doubt in doubts if (doubt, field) != (Doubt.MONEY, "last_known_location")]
    return [Finding(doubt.value, field if doubt in _WITHHOLDING else "") for doubt in kept]


def _doubts_in(text: str) -> tuple[Doubt, ...]:
    if not _DIGIT.search(text) and not may_have_signs(text):
        return ()
    signs, age = signs_in(text), age_in(text)
    is_young = age is not None and int(age.years) < ADULT_AGE
    if signs is NO_SIGNS and not is_young:
        return ()
    found = {
        Doubt.DEATH: signs.death,
        Doubt.ILLNESS: signs.illness,
        Doubt.MONEY: signs.money,
        Doubt.FOUND: signs.found == Strength.PLAIN,
        Doubt.CHILD: signs.child or is_young,
        Doubt.REFUSAL: signs.refusal,
    }
    return tuple(doubt for doubt, is_there in found.items() if is_there)


def _findings_in_source(name: str, field: str) -> list[Finding]:
    return [Finding(doubt.value, field) for doubt in _doubts_in_source(name)] if name else []


@cache_short_texts
def _doubts_in_source(source: str) -> list[Doubt]:
    """Return the doubts that the name of a source or an author raises.

    A source such as "City morgue" is a sign of a death. An author's name that only looks like such
    a sign raises none.
    """
    doubts: list[Doubt] = [
        doubt for doubt in _doubts_in(source) if doubt in (Doubt.DEATH, Doubt.ILLNESS)
    ]
    if doubts and read_name(source).full_name == " ".join(source.split()):
        return []
    return doubts


def _findings_in_name(full_name: str) -> list[Finding]:
    asides = ", ".join(
        aside for line in full_name.splitlines()[:10] for aside in read_name(line).asides
    )
    return [
        one._replace(field=field if one.field else "")
        for one in _findings_in_text(asides, "name")
        for field in _NAME_FIELDS
    ]


def _contradicts_age(person: Person) -> bool:
    """Return whether an adult's name or description explicitly gives a child's age."""
    age = None if is_minor(person) else age_in(f"{person.full_name}\n{person.description}")
    return age is not None and age.certain and age.explicit and int(age.years) < ADULT_AGE

"""Screening a whole record that cannot be rewritten, such as a partner's: what in it must wait for a reviewer."""

from functools import lru_cache

from publisher.intake.ages import age_in
from publisher.intake.names import read_name
from publisher.intake.phrases import lexicon
from publisher.intake.screening import NO_SIGNS, Strength, signs_in
from publisher.records import Note, Person, Status
from publisher.records.ages import ADULT_AGE, age_of, is_minor
from publisher.records.screening import CLEAN, Doubt, Finding, Screening

_OF_AGES = ("words.years", "words.months", "words.weeks", "words.aged")
_NAMES = ("full_name", "given_name", "family_name")
_LONGEST_CACHED = 200


def screen_person(person: Person) -> Screening:
    findings = [*_in_text(person.description, "description"), *_in_source(person.source_name, "source_name")]
    findings += _in_source(person.author_name, "author_name")
    if "(" in person.full_name or "- " in person.full_name or not person.full_name.isascii():
        findings += _in_name(person.full_name)
    if findings and (is_minor(person) or age_of(person)):
        findings = [one for one in findings if one.doubt != Doubt.CHILD or _contradicts_age(person)]
    return Screening(tuple(sorted(set(findings)))) if findings else CLEAN


def screen_note(note: Note) -> Screening:
    findings = [*_in_text(note.text, "text"), *_in_text(note.last_known_location, "last_known_location")]
    findings += _in_source(note.author_name, "author_name")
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
    """What a member of the public sent, where it is not held as a whole: an illness, or a word for a child."""
    texts = {"description": record.description} if isinstance(record, Person) else {"text": record.text}
    screening = Screening(remarks=beside_name)
    for field, text in (*texts.items(), ("", beside_name)):
        signs = signs_in(text)
        if signs.illness and field:
            screening = screening.with_doubt(Doubt.ILLNESS, field)
        if signs.child == Strength.PLAIN and not (isinstance(record, Person) and record.age):
            screening = screening.with_doubt(Doubt.CHILD)
    return screening


def _in_text(text: str, field: str) -> tuple[Finding, ...]:
    if not text:
        return ()
    return _in_short_text(text, field) if len(text) <= _LONGEST_CACHED else _findings(text, field)


def _findings(text: str, field: str) -> tuple[Finding, ...]:
    signs = signs_in(text)
    age = age_in(text) if lexicon(*_OF_AGES).may_match(text) else None
    is_young = age is not None and int(age.years) < ADULT_AGE
    if signs is NO_SIGNS and not is_young:
        return ()
    found = {
        Finding(Doubt.DEATH.value, field): signs.death,
        Finding(Doubt.ILLNESS.value, field): signs.illness,
        Finding(Doubt.MONEY.value, field): signs.money and field != "last_known_location",
        Finding(Doubt.FOUND.value): signs.found == Strength.PLAIN,
        Finding(Doubt.CHILD.value): signs.child or is_young,
        Finding(Doubt.REFUSAL.value): signs.refusal,
    }
    return tuple(finding for finding, is_there in found.items() if is_there)


_in_short_text = lru_cache(maxsize=8192)(_findings)


def _in_source(name: str, field: str) -> tuple[Finding, ...]:
    """A source such as "City morgue" is a sign of a death. An author may have a name that only looks like one."""
    if name and signs_in(name).death and read_name(name).full_name != " ".join(name.split()):
        return (Finding(Doubt.DEATH.value, field),)
    return ()


def _in_name(full_name: str) -> list[Finding]:
    if signs_in(full_name) is NO_SIGNS and "(" not in full_name:
        return []
    asides = ", ".join(aside for line in full_name.splitlines()[:10] for aside in read_name(line).asides)
    return [one._replace(field=one.field and field) for one in _in_text(asides, "name") for field in _NAMES]


def _contradicts_age(person: Person) -> bool:
    """Beside an adult's age, only a child's age that is called one counts."""
    age = None if is_minor(person) else age_in(f"{person.full_name}\n{person.description}")
    return age is not None and age.certain and age.explicit and int(age.years) < ADULT_AGE

"""Records for property tests: valid ones, and ones that hold anything at all."""

from datetime import UTC, datetime

from hypothesis import strategies as st

from publisher.records import Bundle, Note, Person, Status
from publisher.records.times import format_time
from publisher.records.values import PATTERNS, TIME_FIELDS

_letters = st.characters(exclude_categories=("Cs", "Cc", "Cn")) | st.sampled_from("<>&\"' \n\t\r]")
_text = st.text(_letters, max_size=20).map(str.strip)
_YEARS = datetime(1971, 1, 1), datetime(2999, 1, 1)  # noqa: DTZ001 (Hypothesis wants them naive)
_time = st.datetimes(*_YEARS, timezones=st.just(UTC)).map(format_time)
_phone = st.from_regex(r"\+?[0-9][0-9()\- ]{3,10}[0-9]", fullmatch=True)
_id = st.from_regex(r"[a-z]{1,5}\.example/[A-Za-z0-9._/&<é-]{1,10}", fullmatch=True)
_SHAPED = {
    **{
        field: st.from_regex(PATTERNS[field], fullmatch=True)
        for field in ("sex", "date_of_birth", "age", "home_country")
    },
    **dict.fromkeys(("author_phone", "phone_of_found_person"), _phone),
    **dict.fromkeys(
        ("author_email", "email_of_found_person"),
        st.sampled_from(["a@example.org", "ñ+1@b.example"]),
    ),
    **dict.fromkeys(TIME_FIELDS, _time),
    "linked_person_record_id": _id,
    "author_made_contact": st.sampled_from(["true", "false"]),
    "status": st.sampled_from([status.value for status in Status]),
}


def _bundles(value_of):
    def record(kind, **fixed):
        return st.builds(
            kind, **{field: st.just("") | value_of(field) for field in kind._fields} | fixed
        )

    def with_notes(person):
        notes = record(Note, note_record_id=_id, person_record_id=st.just(person.person_record_id))
        return st.lists(notes, max_size=3, unique_by=lambda note: note[0]).map(
            lambda all: Bundle(person, tuple(all))
        )

    return record(Person, person_record_id=_id, full_name=_text.filter(bool)).flatmap(with_notes)


valid_bundles = _bundles(lambda field: _SHAPED.get(field, _text))
# The store holds times in one form, and anything else as it came.
any_bundles = _bundles(
    lambda field: (
        _time if field in TIME_FIELDS else _SHAPED.get(field, _text) | st.text(max_size=12)
    )
)

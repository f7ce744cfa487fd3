"""Whatever comes in, the answer is a record, a warning or a clear refusal. Sizes are the limits' own, so that
a pattern that backtracks without bound would never end."""

import io
from contextlib import closing, suppress
from itertools import count

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.conversation import Conversation
from bot.messages import Address, Incoming
from publisher.errors import ReuniteError
from publisher.federation.importing import Report, context_for, import_items
from publisher.formats.versions import VERSIONS
from publisher.formats.xml_reader import read_xml
from publisher.formats.xml_writer import write_document
from publisher.index import SearchIndex
from publisher.privacy.scrub import safe_url, scrub
from publisher.records import Bundle, Note, Person
from publisher.records.values import MAX_TEXT
from publisher.store import Origin
from tests.records import note, person, report, stored

AWKWARD = [
    "0",
    "1 ",
    "1.",
    "+",
    "(",
    "@",
    "a@",
    "a.",
    "-",
    "\n",
    " ",
    "tel ",
    "A1",
    "٠",
    "\0",
    "\u202e",
    "1,000,",
    "(at)",
]
texts = st.lists(st.sampled_from(AWKWARD) | st.text(max_size=6), max_size=12).map("".join)
VALUES = ["0000", "9999-12-31T23:59:59Z", "0001-01-01T00:00:00+14:00", "1" * 1900, "5-2", "a/b", "/", "believed_dead"]


@given(texts)
def test_the_scrubber(piece):
    long = (piece * MAX_TEXT)[:MAX_TEXT]
    assert "4125550123" not in scrub(f"{long} +58 4125550123")
    assert safe_url(f"https://{long}") in ("", f"https://{long}")


def import_and_publish(registry, document):
    with suppress(ReuniteError):
        items = read_xml(io.BytesIO(document), context_for(registry.store, "any"))
        import_items(registry.store, items, Origin(source="any"), Report(), "any")
    with registry.view.snapshot() as view:
        persons, notes = view.logged(view.head()[0] - 5, view.head()[0])
    assert all(record.full_name or record.is_placeholder for record in persons)
    assert all(record.person_record_id for record in notes)


@settings(max_examples=150)
@given(st.sampled_from(list(VERSIONS.values())), st.data())
def test_the_xml_reader_on_a_damaged_document(registry, version, data):
    document = bytearray(b"".join(write_document([Bundle(person(age="34"), (note(),))], version)))
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, len(document)))
        document[at : at + data.draw(st.integers(0, 30))] = data.draw(st.binary(max_size=6) | texts.map(str.encode))
    import_and_publish(registry, bytes(document))


@settings(max_examples=150)
@given(st.dictionaries(st.sampled_from(Person._fields + Note._fields), st.sampled_from(VALUES) | texts), st.uuids())
def test_the_xml_reader_on_any_values(registry, values, number):
    def fields(names):
        given = {"person_record_id": f"a.example/{number}", "full_name": "Ana"} | values
        escaped = {name: "".join(f"&#{ord(c)};" for c in text if c >= " ") for name, text in given.items()}
        return "".join(f"<{name}>{escaped[name]}</{name}>" for name in names if name in given)

    person = f"<person>{fields(Person._fields)}<note>{fields(Note._fields)}</note></person>"
    import_and_publish(registry, f'<pfif xmlns="http://zesty.ca/pfif/1.4">{person}</pfif>'.encode())


@pytest.fixture
def talking(registry):
    with closing(SearchIndex(registry)) as index:
        yield Conversation(registry, index), stored(registry, report(registry)).code, count()


@settings(max_examples=150)
@given(
    st.sampled_from(["", "FIND", "SAFE", "MISSING", "NOTE {}", "FOUND {}", "FOLLOW", "CONTACT {}"]),
    texts,
    st.booleans(),
)
def test_the_conversation(talking, keyword, piece, long):
    conversation, code, numbers = talking
    number = next(numbers)
    text = f"{keyword.format(code)} {(piece * 1600)[:1600] if long else piece}"
    reply = conversation.answer(Incoming(Address("sms", f"+1202555{number // 2:04}"), str(number), text))
    assert 0 < len(reply.text) <= 4 * 153

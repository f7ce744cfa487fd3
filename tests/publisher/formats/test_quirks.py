"""What real producers write, and what it must be read as."""

import io

import pytest

from publisher.formats import spilling_dict, xml_reader, xml_repair
from publisher.formats.items import Context, FormatError, Notice, Rejection
from publisher.formats.xml_reader import read_xml
from publisher.formats.xml_stream import Document
from publisher.intake.statuses import read_status
from tests.documents import (
    PFIF,
    document,
    element,
    everybody,
    imported,
    note_xml,
    person_xml,
    statuses,
)
from tests.records import day, head, note, person

CLEAN = document(person_xml())
DECLARATION = '<?xml version="1.0" encoding="{}"?>\n'
CONTEXT = Context("test", day(9), lambda *parts: "ours.example/" + ".".join(parts), read_status)


def read(text):
    return list(read_xml(io.BytesIO(text.encode() if isinstance(text, str) else text), CONTEXT))


def records_in(text):
    return [item for item in read(text) if not isinstance(item, Notice | Rejection)]


def notices(text):
    return [f"{item.place}: {item.message}" for item in read(text) if isinstance(item, Notice)]


def prefixed(text, prefix):
    return text.replace("</", "\0").replace("<", f"<{prefix}:").replace("\0", f"</{prefix}:")


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        prefixed(CLEAN, "p").replace("xmlns", "xmlns:p"),
        DECLARATION.format("UTF-8") + CLEAN,
        "\ufeff" + CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("Ana Pérez", "<![CDATA[Ana]]> P&#233;<!-- & <![CDATA[ -->rez"),
        (DECLARATION.format("UTF-16") + CLEAN).encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        (DECLARATION.format("ISO-8859-1") + CLEAN).encode("latin-1"),
    ],
)
def test_a_valid_document_is_read_without_a_word(text):
    assert read(text) == [person()]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (
            document(person_xml(), namespace="http://zesty.ca/pfif/1.5"),
            "line 2: 'http://zesty.ca/pfif/1.5' is not",
        ),
        (document(person_xml(), namespace=PFIF + "/"), "is not a PFIF namespace"),
        (document(person_xml(), namespace="http://pfif.org/pfif/1.4"), "is not a PFIF namespace"),
        (document(person_xml(), namespace=""), "no namespace"),
        (
            prefixed(CLEAN, "pfif").replace(f' xmlns="{PFIF}"', ""),
            "line 1: the prefix pfif: is not declared",
        ),
        (document(element("persons", person_xml())), "line 2: <persons> is not a PFIF element"),
        (document(person_xml(), root="response"), "<response> is not a PFIF element"),
        (
            document(person_xml(1, None, element("record", full_name="Ana Pérez"))),
            "the fields inside it are read",
        ),
        (
            document(person_xml(1, "\n Ana Pérez\u00a0", person_record_id=" partner.example/p1 ")),
            "padded",
        ),
        (document(person_xml(age="", sex=" ")), "line 6: an empty element"),
        (
            document(person_xml(source_date="2024-03-01T12:00:00.123Z")),
            "source_date is not in the form",
        ),
        (
            document(person_xml(source_date="2024-03-01T12:00:00.123456")),
            "source_date is not in the form",
        ),
        (
            document(person_xml(source_date="2024-03-01T08:00:00-04:00")),
            "source_date is not in the form",
        ),
        (
            document(person_xml(source_date="2024/03/01 12:00:00 UTC")),
            "source_date is not in the form",
        ),
        (
            document(person_xml(source_date="Fri, 01 Mar 2024 21:00:00 +0900")),
            "source_date is not in the form",
        ),
        (
            document(person_xml(cedula="V-12345678")),
            "line 6: <cedula> is not a PFIF field; left out",
        ),
        ("\n\n " + DECLARATION.format("UTF-8") + CLEAN, "line 1: white space stands before <?xml"),
        (CLEAN.replace("Ana Pérez", "Ana P&eacute;rez"), "line 5: an HTML entity"),
        (
            CLEAN.replace("Ana Pérez", "Ana\x0bPérez"),
            "line 5: XML does not allow control characters",
        ),
        (CLEAN.replace("Ana Pérez", "Ana&#11;Pérez"), "line 5: a character reference"),
        (CLEAN.encode("cp1252"), "line 5: some bytes are not UTF-8"),
        (DECLARATION.format("UTF-16") + CLEAN, "the bytes are UTF-8"),
        (DECLARATION.format("ISO-8859-1") + CLEAN, "the bytes are UTF-8"),
    ],
)
def test_a_quirk_gives_the_clean_record_and_a_warning(text, warning):
    assert records_in(text) == [person()]
    assert any(warning in notice for notice in notices(text)), notices(text)


def test_older_field_names_are_read_under_a_newer_namespace():
    old = person_xml(
        1, None, note_xml(found="true"), first_name="Ana", last_name="Pérez", other="Tall"
    )
    assert records_in(document(old)) == [
        person(given_name="Ana", family_name="Pérez", description="Tall"),
        note(author_made_contact="true"),
    ]
    assert "<first_name> is not a field of a person in PFIF 1.4" in " ".join(notices(document(old)))


def test_a_misspelt_namespace_still_tells_its_version(registry):
    imported(
        registry,
        document(
            person_xml(1, "Ana", note_xml(found="true")), namespace="https://zesty.ca/pfif/1.1/"
        ),
    )
    assert statuses(registry) == {"Ana": "believed_alive"}


def test_an_id_with_two_slashes_is_kept_as_it_is():
    text = document(person_xml(person_record_id="partner.example/person/1"))
    assert records_in(text)[0].person_record_id == "partner.example/person/1"
    assert notices(text) == ["line 2: person_record_id has more than one slash; kept as it is"]


def test_notes_find_their_person_by_an_id_without_a_domain(registry):
    text = document(
        note_xml(person_record_id="17", status="safe"), person_xml(person_record_id="17")
    )
    imported(registry, text)
    imported(
        registry, document(person_xml(1, "Luis Mora", person_record_id="17")), source="another"
    )
    assert statuses(registry) == {"Ana Pérez": "believed_alive", "Luis Mora": ""}


def test_a_status_on_the_person_is_a_note_that_follows_it(registry):
    for word, status in [("missing", "believed_missing"), ("found", "believed_alive")]:
        imported(
            registry,
            document(person_xml(status=word, last_known_location="Shelter 4", source_date=None)),
        )
        [ana] = everybody(registry)
        assert (ana.status, ana.location_note.location, len(ana.notes)) == (status, "Shelter 4", 1)


def test_an_unknown_status_says_nothing(registry):
    report = imported(registry, document(person_xml(1, "Ana", note_xml(status="not_deceased"))))
    assert statuses(registry) == {"Ana": ""}
    assert "status 'not_deceased' is not understood" in report.warnings[0]


def test_a_phone_number_in_other_is_warned_of_and_not_published(registry):
    report = imported(registry, document(person_xml(other="Call 0414-555-0143")))
    assert "0143" not in repr(everybody(registry)) + repr(report.warnings)
    assert "seems to hold a phone number" in " ".join(report.warnings)


@pytest.mark.parametrize("size", [41, 64, 97, 2**16])
def test_loose_markup_is_text_wherever_a_chunk_ends(monkeypatch, size):
    monkeypatch.setattr(xml_repair, "_CHUNK", size)
    written = "R&D &amp; co, ?a=1&b=2; age <5, &#x1F600; <![CDATA[a & b &amp; <c>]]]> &nbsp;é &x; &"
    text = document(*(person_xml(number, description=written) for number in range(60)))
    meant = "R&D & co, ?a=1&b=2; age <5, 😀 a & b &amp; <c>] \u00a0é &x; &"
    assert [record.description for record in records_in(text)] == [meant] * 60
    assert "line 6: an & must be written &amp;; read as text" in notices(text)


def test_no_entity_is_expanded_and_no_file_is_read(tmp_path):
    (tmp_path / "private.txt").write_text("the content")
    uri = (tmp_path / "private.txt").as_uri()
    declared = f'<!DOCTYPE pfif [<!ENTITY a "many"><!ENTITY b SYSTEM "{uri}">]>'
    [record] = records_in(declared + document(person_xml(description="&a; &b;")))
    assert record.description == "&a; &b;"


def test_a_legacy_encoding_is_read_if_declared_or_given_and_never_guessed():
    text = document(person_xml(1, "髙橋 美智子"))
    declared, bare = (
        (start + text).encode("cp932") for start in (DECLARATION.format("Shift_JIS"), "")
    )
    assert read(declared) == [person(1, "髙橋 美智子")]
    given = read_xml(io.BytesIO(bare), CONTEXT, "shift_jis")
    assert list(given) == [person(1, "髙橋 美智子")]
    with pytest.raises(FormatError, match=r"is not UTF-8 from line 5: .* --encoding"):
        read(bare)


def sharing_one_id(*people):
    return document(
        *(
            person_xml(0, name, note_xml(0, on=0, status=status), source_date=day(date))
            for name, status, date in people
        )
    )


@pytest.mark.parametrize("dates", [(1, 1, 1), (1, 2, 3)])
def test_one_id_for_everyone_loses_nobody_and_mixes_no_news(registry, dates):
    people = list(
        zip(
            ["Ana Pérez", "Luis Pérez", "Marta Gil"],
            ["missing", "found", "missing"],
            dates,
            strict=True,
        )
    )
    report = imported(registry, sharing_one_id(*people))
    before = {(one.code, one.name, one.status) for one in everybody(registry)}
    assert statuses(registry) == {
        "Ana Pérez": "believed_missing",
        "Luis Pérez": "believed_alive",
        "Marta Gil": "believed_missing",
    }
    assert "one person_record_id stands for several people" in report.warnings[0]
    logged = head(registry)
    imported(registry, sharing_one_id(*reversed(people)))
    assert (head(registry), {(one.code, one.name, one.status) for one in everybody(registry)}) == (
        logged,
        before,
    )


def test_a_loose_note_on_a_shared_id_goes_to_nobody(registry):
    text = document(
        person_xml(0, "Ana Pérez"),
        person_xml(0, "Luis Mora"),
        note_xml(on=0, status="believed_dead"),
    )
    assert imported(registry, text).outcome.notes.rejected == 1
    assert statuses(registry) == {"Ana Pérez": "", "Luis Mora": ""}


def test_a_corrected_name_is_a_later_version_of_one_person(registry):
    imported(
        registry,
        document(person_xml(1, "Ana Pérez", source_date=day(3)), person_xml(1, "Anna Peres")),
    )
    assert [(one.person_record_id, one.name) for one in everybody(registry)] == [
        ("partner.example/p1", "Ana Pérez")
    ]


def test_a_note_id_reused_with_the_same_date_follows_the_status(registry):
    for status in ("believed_missing", "believed_alive"):
        imported(registry, document(person_xml(1, "Ana", note_xml(status=status))))
        assert statuses(registry) == {"Ana": status}


def test_namesakes_without_ids_keep_their_own_news_when_sorted_anew(registry):
    people = [
        person_xml(person_record_id=None, age=age, status=word)
        for age, word in [(30, "found"), (70, "missing")]
    ]
    imported(registry, document(*people))
    before = {(one.code, one.age, one.status) for one in everybody(registry)}
    imported(registry, document(*reversed(people)))
    assert {(one.code, one.age, one.status) for one in everybody(registry)} == before
    assert len(before) == 2


@pytest.mark.parametrize("window", [0, 300, 2**19])
def test_a_file_full_of_reused_ids_changes_nothing_the_second_time(registry, monkeypatch, window):
    monkeypatch.setattr(xml_reader, "_WINDOW", window)
    monkeypatch.setattr(spilling_dict, "_IN_MEMORY", 2)
    text = document(
        person_xml(1, "Ana", age=30),
        *(note_xml(1, on=1, status=status) for status in ("missing", "found", "missing", "found")),
        person_xml(2, "Luis", note_xml(1, status="missing")),
        person_xml(1, "Ana", note_xml(2, text="Kept, whichever version of her is"), age=31),
        person_xml(2, "Marta"),
        *[person_xml(3, "Rosa", person_record_id=None)] * 2,
    )
    imported(registry, text)
    logged = head(registry)
    assert sorted((one.name, one.status) for one in everybody(registry)) == [
        ("Ana", "believed_alive"),
        ("Luis", "believed_missing"),
        ("Marta", ""),
        ("Rosa", ""),
        ("Rosa", ""),
    ]
    assert "Kept, whichever" in repr(everybody(registry))
    imported(registry, text)
    assert head(registry) == logged


def test_a_person_inside_another_is_read_too(registry):
    text = document(
        element("person", person_xml(1, "Ana", person_xml(2, "Luis", note_xml(status="found"))))
    )
    assert imported(registry, text).rejected == 0
    assert statuses(registry) == {"Ana": "", "Luis": "believed_alive"}


def test_a_long_run_of_empty_lines_in_other_is_soon_rejected():
    [*_, last] = read(document(person_xml(other="description: a" + "\n" * 10**6 + " b")))
    assert last == Rejection(
        "person", "line 2", "description is longer than the limit of 20,000 characters"
    )


def test_an_overlong_field_costs_its_record_and_names_the_limit():
    items = read(document(person_xml(1, description="x" * 20_001), person_xml(2)))
    limit = "description is longer than the limit of 20,000 characters"
    assert items == [Rejection("person", "line 2", limit), person(2)]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (
            lambda: document(person_xml(description="x" * 9 * 2**20)),
            "field or record past the limit of 8 MiB",
        ),
        (
            lambda: document(person_xml(description="<b/>" * 400_000)),
            "limit of 300,000 tags and attributes",
        ),
        (
            lambda: document(person_xml(description="<b>" * 300)),
            "past the limit of 256 levels, at line 6",
        ),
        (lambda: "<svg><g/></svg>", "its root element is <svg>, with no person or note inside"),
        (lambda: "<rss><channel><item/></channel></rss>", "no entry of this <rss> holds a person"),
        (lambda: "<!DOCTYPE html><p>Sign in", "it is a web page"),
        (lambda: '{"persons": []}', "it is JSON"),
        (lambda: " \n", "is empty"),
        (lambda: DECLARATION.format("rot13") + CLEAN, "unknown encoding"),
        (lambda: CLEAN.replace("</full_name>", "</name>"), "is not well-formed XML at line 5"),
    ],
)
def test_a_document_that_cannot_be_read_is_refused_with_the_cause(make, cause):
    with pytest.raises(FormatError, match=cause):
        read(make())


def test_a_document_cut_anywhere_is_refused_after_its_whole_records():
    data = document(person_xml(1), person_xml(2)).encode()
    for size in range(data.index(b"</person>") + 9, len(data)):
        found = []
        with pytest.raises(FormatError, match="cut short"):
            found.extend(read_xml(io.BytesIO(data[:size]), CONTEXT))
        assert found == [person(1), person(2)][: data[:size].count(b"</person>")]


def test_records_that_were_read_are_let_go_inside_wrappers_too():
    text = document(
        *(
            element("row", element("cell", person_xml(number)), number=number)
            for number in range(5000)
        )
    )
    held = [
        len(record.getroottree().getroot())
        for record in Document(io.BytesIO(text.encode()), print).records()
    ]
    assert len(held) == 5000
    assert max(held) < 500


@pytest.mark.parametrize(
    ("name", "persons", "notes", "rejected"),
    [
        ("person-finder/test.pfif-1.1.xml", 1, 2, 0),
        ("person-finder/test.pfif-1.2.xml", 1, 4, 0),
        ("person-finder/test.pfif-1.4.xml", 1, 4, 0),
        ("person-finder/test.pfif-1.2-note.xml", 0, 2, 0),
        ("other-producers/haiti4636-1.1-spec-example.xml", 1, 1, 0),
        ("other-producers/accountedfor-1.2-example.xml", 2, 2, 0),
        ("other-producers/accountedfor-1.4-tombstone.xml", 0, 0, 0),
        ("other-producers/datavenezuela-1.5-wrapper.xml", 2, 2, 1),
    ],
)
def test_files_that_other_software_wrote(registry, reference, name, persons, notes, rejected):
    report = imported(registry, (reference / "samples" / name).read_bytes())
    assert (report.outcome.persons.added, report.outcome.notes.added, report.rejected) == (
        persons,
        notes,
        rejected,
    )


def test_a_prefix_declared_again_on_each_record_is_read_alike():
    repeated = (
        prefixed(CLEAN, "p")
        .replace("xmlns", "xmlns:p")
        .replace("<p:person>", f'<p:person xmlns:p="{PFIF}">')
    )
    assert read(repeated) == [person()]

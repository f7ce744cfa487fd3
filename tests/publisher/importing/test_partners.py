"""A partner's records are screened as a list's rows are, and stored as they came."""

import pytest

from publisher.federation.exporting import exported
from tests.lists import ALIVE, MISSING, as_csv, doubts, everybody, statuses, take_list


def take_record(registry, **fields):
    row = {
        "person_record_id": "b.example/1",
        "full_name": "Ana Mora",
        "note_record_id": "b.example/n1",
    }
    row |= {"source_date": "2026-01-05T10:00:00Z", "status": ALIVE} | fields
    take_list(registry, as_csv([row, row.values()]))


@pytest.mark.parametrize(
    ("field", "words"),
    [
        ("last_known_location", "City morgue"),
        ("text", "DOA, brought in at noon"),
        ("description", "Falleció anoche"),
        ("full_name", "Ana Mora (deceased)"),
    ],
)
def test_a_sign_of_a_death_cancels_alive_and_is_withheld(registry, field, words):
    take_record(registry, **{field: words})
    assert statuses(registry) == {"Ana Mora": ""}
    assert list(doubts(registry).values()) == [{"death"}]
    public = repr(list(exported(registry, full=False))) + repr(everybody(registry))
    assert words not in public and ALIVE not in public
    assert words in repr(list(exported(registry, full=True)))


@pytest.mark.parametrize("field", ["text", "description"])
@pytest.mark.parametrize(
    ("words", "doubt"), [("She is HIV positive", "illness"), ("Send money by Zelle", "money")]
)
def test_an_illness_or_money_is_withheld_and_the_status_stands(registry, field, words, doubt):
    take_record(registry, **{field: words})
    assert (statuses(registry), doubts(registry)) == ({"Ana Mora": ALIVE}, {"Ana Mora": {doubt}})
    assert words not in repr(everybody(registry))


def test_found_cancels_missing(registry):
    take_record(registry, status=MISSING, text="Found safe, thank you all")
    assert (statuses(registry), doubts(registry)) == ({"Ana Mora": ""}, {"Ana Mora": {"found"}})


@pytest.mark.parametrize("field", ["text", "description"])
def test_a_childs_age_in_words_protects(registry, field):
    take_record(registry, last_known_location="Escuela Bolívar", **{field: "She is 6 years old"})
    assert statuses(registry) == {"Ana Mora": ALIVE} and "Escuela" not in repr(everybody(registry))


def test_harmless_words_are_published(registry):
    take_record(
        registry, last_known_location="Stadium", text="Her phone is dead", description="Red coat"
    )
    assert all(
        words in repr(everybody(registry))
        for words in ("Stadium", "Her phone is dead", "Red coat", ALIVE)
    )

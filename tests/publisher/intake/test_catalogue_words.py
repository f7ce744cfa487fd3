"""A language is one file, so each must bring all the words that intake reads by."""

import pytest

from publisher.intake.phrases import phrases_of
from publisher.intake.statuses import read_status
from publisher.intake.text import cell_key
from publisher.languages import languages

# The word lists that are needed to read a list of people safely. The others may be empty, where a
# language has no such words.
NEEDED = (
    *("header.name", "header.age", "header.status", "header.last_known_location", "header.consent"),
    *(
        "header.remarks",
        "header.somebody_else",
        "status.alive",
        "status.missing",
        "status.dead",
        "words.death",
    ),
    *(
        "words.found",
        "words.hedge",
        "words.child",
        "words.illness",
        "words.refusal",
        "words.yes",
        "words.no",
    ),
)


@pytest.mark.parametrize("language", languages())
def test_a_language_has_the_lists_that_safety_needs(language):
    assert [key for key in NEEDED if not phrases_of(language, key)] == []
    assert (
        len(phrases_of(language, "words.numbers")) == 17
    )  # read by their position: every age of a child


def test_no_status_word_means_two_things_in_any_two_languages():
    meanings = {}
    for language in languages():
        for key in ("status.alive", "status.missing", "status.dead"):
            for word in phrases_of(language, key):
                meanings.setdefault(word if word[0] == "=" else cell_key(word), set()).add(key)
    assert {word: keys for word, keys in meanings.items() if len(keys) > 1} == {}


@pytest.mark.parametrize("language", languages())
def test_every_status_word_is_read_as_its_list_says(language):
    for name, status in (
        ("alive", "believed_alive"),
        ("missing", "believed_missing"),
        ("dead", "believed_dead"),
    ):
        assert [
            word
            for word in phrases_of(language, f"status.{name}")
            if read_status(word.lstrip("=")) != status
        ] == []

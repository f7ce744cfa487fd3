from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from publisher.index.memory import MemoryIndex
from publisher.names.candidate import candidate_of, packed, unpacked
from publisher.names.search import same_name, search
from tests.publisher.names.examples import HOSTILE, SAME_PEOPLE, UNUSABLE


def someone(name, **fields):
    blank = dict.fromkeys(("alternate_names", "family_name", "age", "home_city", "home_state"), "")
    return SimpleNamespace(**{**blank, "code": name, "full_name": name, **fields})


class Everybody:
    def __init__(self, *people):
        self.memory = MemoryIndex()
        for person in people:
            self.memory.add(candidate_of(someone(person) if isinstance(person, str) else person))

    def words(self, key):
        return {
            word: count.bit_length() for word, count in self.memory.dictionary.keys[key].items()
        }

    def people(self, list_name):
        return [self.memory.people[code] for code in self.memory.lists[list_name]], len(
            self.memory.lists[list_name]
        )

    def strong(self, query):
        return [match.code for match in search(query, self).matches if match.strong]

    def all(self, query):
        return [match.code for match in search(query, self).matches]


@pytest.fixture(scope="module")
def everybody():
    return Everybody(*{name for name, _ in SAME_PEOPLE})


@pytest.mark.parametrize(("name", "query"), SAME_PEOPLE)
def test_a_name_is_found_however_it_was_written(everybody, name, query):
    assert everybody.strong(query) == [name]


@pytest.mark.parametrize(("name", "query"), SAME_PEOPLE)
def test_it_is_found_the_other_way_round_too(name, query):
    assert Everybody(query).all(name) == [query]


@pytest.mark.parametrize(
    ("name", "query"),
    [
        ("Ana Pérez", "Pérez"),
        ("Ana Pérez", "Luis Pérez"),
        ("Ana Pérez", "A Pérez"),
        ("Mario García", "Maria Garcia"),
        ("Marta García", "Maria Garcia"),
        ("Mohammed Al-Hussein", "Al-Hussein"),
        ("José de la Cruz", "de la Cruz"),
        ("Ana María Pérez", "Ana Lucía Pérez"),
        ("Kim Min-jun", "Kim Jun-min"),
        ("王伟", "王薇"),
        ("王伟明", "王伟"),
        ("山田 太郎", "山田"),
        ("山田 太郎", "太郎"),
        ("김민준", "민준"),
    ],
)
def test_what_may_well_be_somebody_else_is_only_similar(name, query):
    people = Everybody(name)
    assert (people.all(query), people.strong(query)) == ([name], [])


def test_unrelated_names_find_nobody(everybody):
    assert not any(
        map(everybody.all, ["Olga Petrenko", "Mary Wilson", "林芳如", "فاطمة الزهراء", "Zzyzx"])
    )


def test_a_name_that_is_in_use_is_not_taken_for_a_typo():
    people = Everybody("María García", "Mario García", "Marta García")
    assert people.strong("maria garcia") == ["María García"]
    assert len(people.all("maria garcia")) == 3


def test_an_exact_match_does_not_hide_other_records_of_the_same_person():
    others = ["Bill Thackeray", "William Thackeray", "James Thackeray", "William Thakeray"]
    people = Everybody("William James Thackeray", *others)
    assert set(people.all("william james thackeray")) >= {"William James Thackeray", *others[1:]}
    assert set(people.all("william thackeray")) >= {"Bill Thackeray", "William Thakeray"}


def test_any_one_typo_is_forgiven_even_beside_a_very_common_name():
    people = Everybody(
        "Maria Zabaleta", "Maria Ruiz", *(someone("Maria Lopez", code=str(n)) for n in range(1100))
    )
    for word in ("zabaleta", "ruiz"):
        for at in range(len(word)):
            start, rest = word[:at], word[at + 1 :]
            for typo in (
                start + rest,
                f"{start}k{rest}",
                f"{start}k{word[at:]}",
                start + rest[:1] + word[at] + rest[1:],
            ):
                assert people.all(f"maria {typo}")[:1] == [f"Maria {word.title()}"], typo


def test_rare_words_weigh_more_than_common_ones():
    people = Everybody(
        "Maria Lopez", "Irene Okonkwo", *(f"Maria {name}" for name in map(str, range(200)))
    )
    assert people.all("maria okonkwo")[0] == "Irene Okonkwo"


def test_an_age_or_a_place_narrows_namesakes_and_hides_nobody():
    people = Everybody(
        someone("María García", code="young", age="8", home_city="Valencia"),
        someone("María García", code="far", age="34", home_city="Lugo"),
        someone("María García", code="her", age="35", home_city="Paiporta", home_state="València"),
        someone("María García", code="unknown"),
        someone("María García", code="range", age="30-40", home_city="San Juan de Alicante"),
    )
    assert people.strong("maria garcia 34 valencia") == ["her", "unknown"]
    assert len(people.all("maria garcia 34 valencia")) == len(people.strong("maria garcia")) == 5
    assert people.strong("maria garcia, 8 years old") == ["young", "unknown"]
    assert people.strong("maria garcia from san juan de alicante") == ["range", "unknown"]
    assert people.strong("Мария Гарсия ٣٤ Валенсия") == ["her", "unknown"]


def test_a_common_family_name_with_a_town_finds_those_who_live_there():
    others = (someone("Luis García", code=str(n), home_city="Lugo") for n in range(400))
    people = Everybody(someone("Ana García", home_city="Paiporta"), *others)
    assert people.all("garcia paiporta")[0] == "Ana García"


@pytest.mark.parametrize("readings", ["ヤマダ タロウ", "たろう\nやまだ", "Yamada Taro; Taro-kun"])
@pytest.mark.parametrize(
    "query", ["山田太郎", "やまだ たろう", "ﾔﾏﾀﾞﾀﾛｳ", "Taro Yamada", "山田太郎さん 34歳"]
)
def test_kanji_are_found_by_their_readings(readings, query):
    assert Everybody(someone("山田 太郎", alternate_names=readings)).strong(query) == ["山田 太郎"]


def test_every_line_of_a_name_counts_and_a_lone_nickname_goes_with_the_family_name():
    people = Everybody(
        someone("Ana Pérez\nAnna Peretz-Lind", code="ana", alternate_names="Chispa\nAna Soto")
    )
    assert [
        people.strong(query) for query in ("anna lind", "ana soto", "chispa", "chispa perez")
    ] == [["ana"]] * 4


def test_numbers_in_a_name_must_be_equal():
    people = Everybody("Unknown man 17", "Unknown man 71")
    assert people.all("unknown man 17")[0] == "Unknown man 17"


def test_one_person_can_be_compared_without_an_index():
    assert same_name("محمد الحسين", someone("Mohammed Al-Hussein"))
    assert not same_name("Ahmed Hussein", someone("Mohammed Al-Hussein"))


@pytest.mark.parametrize("query", UNUSABLE)
def test_too_little_of_a_name_is_said_to_be_unusable(everybody, query):
    assert not search(query, everybody).usable


@pytest.mark.parametrize("query", HOSTILE, ids=lambda query: ascii(query[:12]))
def test_long_queries_and_query_syntax_are_only_text(everybody, query):
    assert everybody.strong(query) == []


@given(st.text(max_size=30) | st.text("aeb l'-1محاוי王山ーっゃ゙이्ा", max_size=12))
def test_any_name_survives_packing_and_finds_itself_if_it_can_be_searched_for(name):
    person = someone(name, code="them")
    names = candidate_of(person).names
    assert unpacked(packed(names)) == names
    answer = search(name.partition("\n")[0], Everybody(person))
    assert not answer.usable or [match.code for match in answer.matches] == ["them"]

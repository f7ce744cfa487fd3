import json
import unicodedata
from collections import Counter

from publisher.records import Status
from publisher.records.ages import is_minor
from publisher.sample import invent

NOW = "2031-05-06T07:08:09Z"


def test_a_seed_gives_the_same_people_and_another_seed_other_ids():
    first, again, other = (list(invent(50, seed, NOW)) for seed in (1, 1, 2))
    assert first == again
    assert not {bundle.person.person_record_id for bundle in first} & {
        b.person.person_record_id for b in other
    }


def test_the_people_are_varied_current_and_said_to_be_invented():
    bundles = list(invent(4000, 1, NOW))
    people, notes = (
        [bundle.person for bundle in bundles],
        [note for bundle in bundles for note in bundle.notes],
    )
    assert 1.4 < len(notes) / len(people) < 1.6
    assert {note.status for note in notes} == {"", *Status}
    assert 0.05 < sum(map(is_minor, people)) / len(people) < 0.3
    assert len({unicodedata.name(person.full_name[0]).split()[0] for person in people}) >= 8
    assert all(
        "invented" in person.source_name and not person.has_expired(NOW) for person in people
    )
    assert all(
        bundle.person.source_date <= note.source_date <= NOW
        for bundle in bundles
        for note in bundle.notes
    )


def test_a_few_names_are_very_common_and_most_are_rare():
    counts = Counter(
        word for bundle in invent(4000, 1, NOW) for word in bundle.person.family_name.split()
    )
    assert max(counts.values()) > 30
    assert sum(count == 1 for count in counts.values()) > len(counts) / 2


def test_the_sample_imports_without_a_warning(registry, reunite):
    sample = reunite("sample", "--persons", 510, "--seed", 22).stdout  # with a town that Faker pads
    report = json.loads(
        reunite("-C", registry.folder, "import", "-", "--json", input=sample).stdout
    )
    assert (report["persons"]["added"], report["warnings"]) == (510, [])

from publisher.records import Person
from publisher.store import Review
from publisher.store.merging import Tally
from publisher.store.originals import correct_person
from publisher.store.review import review_note, review_person
from tests.records import day, head, note, person, public, report, stored, take


def test_importing_twice_changes_nothing(registry, clock):
    records = [person(), note(), note(2, source_date="")]
    first = take(registry, *records)
    before = head(registry), stored(registry)
    clock.advance(hours=1)
    second = take(registry, *records)
    assert (first.persons, first.notes) == (Tally(added=1), Tally(added=2))
    assert (second.persons, second.notes) == (Tally(unchanged=1), Tally(unchanged=2))
    assert (head(registry), stored(registry)) == before


def test_entry_date_is_the_only_field_of_a_clone_that_changes(registry):
    sent = person(entry_date=day(1), author_phone="not a number", age="34")
    take(registry, sent)
    assert stored(registry).record == sent._replace(entry_date=registry.store.now())


def test_the_later_source_date_wins_and_the_code_stays(registry):
    take(registry, person(name="Second", source_date=day(2)))
    code = stored(registry).code
    assert take(registry, person(name="First", source_date=day(1))).persons == Tally(unchanged=1)
    assert take(
        registry, person(name="Third", source_date=day(3)), source="other"
    ).persons == Tally(updated=1)
    assert (stored(registry).record.full_name, stored(registry).code) == ("Third", code)


def test_the_later_of_two_versions_in_one_batch_wins(registry):
    take(registry, *(person(name=f"Version {n}", source_date=day(n)) for n in (2, 3, 1)))
    assert stored(registry).record.full_name == "Version 3"


def test_with_equal_dates_only_the_same_source_may_replace(registry):
    take(registry, person(), note(status="believed_missing"))
    changed = person(name="Ana P."), note(status="believed_alive")
    refused = take(registry, *changed, source="other")
    assert [record_id for record_id, _ in refused.kept] == [
        "partner.example/p1",
        "partner.example/n1",
    ]
    assert (public(registry).name, public(registry).status) == ("Ana Pérez", "believed_missing")
    take(registry, *changed)
    assert (public(registry).name, public(registry).status) == ("Ana P.", "believed_alive")


def test_no_import_overwrites_or_deletes_an_original(registry):
    ours = report(registry)
    before = stored(registry, ours)
    later = "2999-01-01T00:00:00Z"
    take(registry, Person(ours, full_name="Somebody Else", source_date=later))
    take(registry, Person(ours, expiry_date=day(1), source_date=later))
    take(registry, Person(ours, expiry_date=day(1)))
    assert stored(registry, ours) == before


def test_a_record_without_an_id_is_updated_by_its_list_and_by_no_document(registry):
    derived = registry.store.derive_id("person", "ward 3", "ana")
    take(registry, Person(derived, full_name="Ana"))
    first = stored(registry, derived).record
    assert first.expiry_date > first.source_date == registry.store.now()
    assert take(registry, Person(derived, full_name="Ana")).persons == Tally(unchanged=1)
    assert take(registry, Person(derived, full_name="Ana", age="34")).persons == Tally(updated=1)
    assert stored(registry, derived).record.source_date > first.source_date
    forged = Person("".join(derived), full_name="Eve", source_date="2999-01-01T00:00:00Z")
    assert take(registry, forged).persons == Tally(unchanged=1)


def test_the_next_copy_of_a_list_leaves_a_correction_alone(registry):
    listed = Person(registry.store.derive_id("person", "ana"), full_name="Ana", age="90")
    take(registry, listed)
    with registry.store.write() as tx:
        correct_person(tx, stored(registry, listed.person_record_id).record._replace(age="9"))
    take(registry, listed, note(on=listed.person_record_id, status="believed_alive"))
    assert (public(registry, listed[0]).age, public(registry, listed[0]).status) == (
        "9",
        "believed_alive",
    )


def test_a_note_waits_for_its_person_and_then_counts_as_new(registry):
    take(registry, note(status="believed_alive"))
    cursor = head(registry)
    with registry.view.snapshot() as view:
        assert view.logged(1, cursor) == ([], [])
    take(registry, person())
    assert public(registry).status == "believed_alive"
    with registry.view.snapshot() as view:
        assert [n.note_record_id for n in view.logged(cursor + 1, head(registry))[1]] == [
            "partner.example/n1"
        ]


def test_no_import_clears_do_not_publish(registry):
    take(registry, person())
    with registry.store.write() as tx:
        review_person(tx, "partner.example/p1", do_not_publish=True)
    take(registry, person(name="Ana Pérez Lima", source_date=day(9)))
    assert stored(registry).record.full_name == "Ana Pérez Lima"
    assert public(registry) is None


def test_a_death_that_another_registry_took_from_the_public_is_held(registry):
    take(
        registry,
        person(),
        note(status="believed_dead", author_name="Member of the public (unverified)"),
    )
    assert (public(registry).status, public(registry).timeline) == ("", ())


def test_a_rejected_note_stays_hidden_until_it_brings_another_status(registry):
    take(registry, person(), note(status="believed_missing"))
    with registry.store.write() as tx:
        review_note(tx, "partner.example/n1", Review.REJECTED)
    take(registry, note(status="believed_missing", text="Reworded", source_date=day(3)))
    assert public(registry).status == ""
    take(registry, note(status="believed_alive", source_date=day(4)))
    assert public(registry).status == "believed_alive"

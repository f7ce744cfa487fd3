import pytest

from publisher.federation.exporting import exported
from publisher.privacy import PublicLink
from publisher.records.times import later
from publisher.store import Review
from publisher.store.review import review_note, review_person
from tests.records import day, head, note, person, public, report, stored, take, tell

ALIVE, MISSING, SOUGHT, DEAD = (
    "believed_alive",
    "believed_missing",
    "information_sought",
    "believed_dead",
)


def decide(registry, note_id, review):
    with registry.store.write() as tx:
        review_note(tx, note_id, review)


def everything_public(registry):
    with registry.view.snapshot() as view:
        return repr(
            [list(view.everybody()), view.logged(1, head(registry)), list(exported(registry))]
        )


@pytest.mark.parametrize(
    ("notes", "status"),
    [
        ([], ""),
        ([(SOUGHT, day(2))], SOUGHT),
        ([(ALIVE, day(3)), (MISSING, day(2))], ALIVE),
        ([(ALIVE, day(2)), (MISSING, day(3)), ("", day(4))], MISSING),
        ([(ALIVE, day(2)), (SOUGHT, day(3))], ALIVE),
        ([(ALIVE, day(2)), (MISSING, "")], ALIVE),
        ([(SOUGHT, day(2)), (ALIVE, "")], ALIVE),
        ([(ALIVE, day(2)), (MISSING, "2999-01-01T00:00:00Z")], ALIVE),
        ([(MISSING, day(2)), (ALIVE, day(2))], ALIVE),
    ],
)
def test_status_is_the_latest_news(registry, notes, status):
    take(
        registry,
        person(),
        *(note(n, status=s, source_date=date) for n, (s, date) in enumerate(notes)),
    )
    assert public(registry).status == status


def test_a_wrong_time_zone_counts_as_now_and_pins_nothing(registry, clock):
    take(
        registry,
        person(),
        note(status=MISSING),
        note(2, status=ALIVE, source_date=later(registry.store.now(), 32400)),
    )
    assert public(registry).status == ALIVE
    tell(registry, status=MISSING)
    clock.advance(days=2)
    with registry.store.write() as tx:
        review_person(tx, "partner.example/p1", verified=True)  # logs the notes again
    assert public(registry).status == MISSING


def test_status_and_location_each_keep_their_author_and_time(registry):
    located = note(1, last_known_location="Central School", author_name="Nurse")
    take(registry, person(), located, note(2, status=ALIVE, source_date=day(3)))
    seen = public(registry)
    assert (seen.status_note.author_name, seen.status_note.source, seen.status_date) == (
        "Rosa Lima",
        "partner.example",
        day(3),
    )
    assert (seen.location_note.location, seen.location_note.author_name) == (
        "Central School",
        "Nurse",
    )


def test_private_fields_are_nowhere_and_free_text_is_scrubbed(registry):
    leak = " 0412 555 0199 leak@example.org"
    free = (
        "given_name",
        "family_name",
        "alternate_names",
        "description",
        "author_name",
        "source_name",
        "home_city",
    )
    private = {"author_email": "leak@example.org", "author_phone": "0412 555 0199"}
    take(
        registry,
        person(
            name="Ana" + leak,
            home_street="Leak Street",
            home_postal_code="0199",
            date_of_birth="1990-05-07",
            **private,
            **dict.fromkeys(free, "x" + leak),
        ),
        note(
            text=f"Of 4 Leak Street,{leak}",
            last_known_location=leak,
            author_name=leak,
            phone_of_found_person="0412 555 0199",
            **private,
        ),
    )
    shown = everything_public(registry)
    assert not [secret for secret in ("leak", "Leak", "0199", "1990") if secret in shown]
    assert public(registry).age == "33"


@pytest.mark.parametrize(
    ("country", "left"), [("TO", "Call ***, bed 1204"), ("DE", "Call 23 456, bed 1204")]
)
def test_where_phone_numbers_are_short_those_go_too(make_registry, country, left):
    registry = make_registry(country=country)
    take(registry, person(), note(text="Call 23 456, bed 1204"))
    assert public(registry).timeline[0].text == left


@pytest.mark.parametrize("young", [{"age": "9"}, {"date_of_birth": "2015-02-03"}])
def test_of_a_minor_only_name_age_town_and_status_show_until_released(registry, young):
    telling = dict.fromkeys(
        ("description", "source_name", "author_name", "home_neighborhood"), "Hidden"
    )
    photo = "https://example.org/Hidden.jpg"
    news = note(
        status=ALIVE,
        text="Hidden",
        last_known_location="Hidden",
        author_name="Hidden",
        photo_url=photo,
    )
    take(
        registry,
        person(home_city="Valencia", photo_url=photo, source_url=photo, **young, **telling),
        news,
    )
    seen = public(registry)
    assert (seen.name, seen.age, seen.home_town, seen.status) == (
        "Ana Pérez",
        "9",
        "Valencia",
        ALIVE,
    )
    assert "Hidden" not in everything_public(registry)
    with registry.store.write() as tx:
        review_person(tx, seen.code, released=True)
    assert (public(registry).location_note.location, public(registry).photo_link) == (
        "Hidden",
        photo,
    )


def test_learning_that_somebody_is_a_child_logs_their_notes_again(registry):
    take(registry, person(), note())
    cursor = head(registry)
    take(registry, person(age="9", source_date=day(5)))
    with registry.view.snapshot() as view:
        assert [n.text for n in view.logged(cursor + 1, head(registry))[1]] == [""]


def test_an_imported_death_shows_as_contact_us_and_nothing_more(registry):
    take(registry, person(source_name="Morgue list"), note(status=MISSING))
    take(
        registry,
        note(
            2,
            status=DEAD,
            source_date=day(3),
            text="Morgue",
            author_name="Morgue",
            last_known_location="Morgue",
        ),
    )
    assert public(registry).status == "contact_us"
    assert not [word for word in ("Morgue", DEAD) if word in everything_public(registry)]


def test_the_operator_may_publish_deaths(make_registry):
    registry = make_registry(deaths="publish")
    take(registry, person(), note(status=DEAD))
    assert public(registry).status == DEAD


@pytest.mark.parametrize(
    ("deaths", "once_approved"), [("contact_us", "contact_us"), ("publish", DEAD)]
)
def test_a_death_from_the_public_shows_nothing_until_reviewed(make_registry, deaths, once_approved):
    registry = make_registry(deaths=deaths)
    take(registry, person(source_name="Family"), note(status=MISSING))
    before = public(registry)
    held = tell(registry, status=DEAD, text="I heard")
    assert public(registry) == before
    decide(registry, held, Review.APPROVED)
    assert public(registry).status == once_approved


def test_reports_from_the_public_are_unverified_here_and_at_mirrors(make_registry):
    home, mirror = make_registry("home.example"), make_registry("mirror.example")
    ours = report(home)
    tell(home, ours, status=ALIVE)
    take(mirror, *next((b.person, *b.notes) for b in exported(home)))
    for registry in (home, mirror):
        assert public(registry, ours).unverified
        assert public(registry, ours).status_note.unverified


def test_a_link_is_only_a_suggestion_until_confirmed_and_can_be_undone(registry):
    link = note(9, linked_person_record_id="partner.example/p2")
    take(
        registry,
        person(),
        person(2, "Ana Perez"),
        note(status=MISSING),
        note(2, on=2, status=ALIVE, source_date=day(3)),
        link,
    )
    twin = stored(registry, "partner.example/p2").code
    apart = public(registry)
    assert (apart.status, apart.links) == (MISSING, (PublicLink(twin, "Ana Perez", False),))
    assert public(registry, "partner.example/p2").links == (
        PublicLink(apart.code, "Ana Pérez", False),
    )
    decide(registry, link.note_record_id, Review.APPROVED)
    assert (public(registry).status, public(registry).links[0].confirmed) == (ALIVE, True)
    assert public(registry).timeline == public(registry, "partner.example/p2").timeline
    decide(registry, link.note_record_id, Review.NONE)
    assert (public(registry).status, public(registry).links) == (MISSING, apart.links)


def test_a_record_confirmed_to_be_a_childs_is_protected_too(registry):
    link = note(9, linked_person_record_id="partner.example/p2")
    take(registry, person(), person(2, age="9"), note(last_known_location="Hidden"), link)
    decide(registry, link.note_record_id, Review.APPROVED)
    assert "Hidden" not in everything_public(registry)


def test_do_not_publish_leaves_nothing_not_even_a_link(registry):
    take(
        registry,
        person(),
        person(2, "Hidden Name"),
        note(2, on=2, text="Hidden"),
        note(linked_person_record_id="partner.example/p2"),
    )
    with registry.store.write() as tx:
        review_person(tx, "partner.example/p2", do_not_publish=True)
    assert not [
        trace for trace in ("Hidden", "partner.example/p2") if trace in everything_public(registry)
    ]

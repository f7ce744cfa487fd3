import pytest
from sqlalchemy import event

from bot.desk.demo import seed_demo
from bot.desk.overview import PeopleCounter, overview, reports_over_time
from publisher.review import queues, sorting
from publisher.review.search import find
from publisher.store import reading
from publisher.store.removal import delete_persons
from tests.bot.desk.volunteer import MONEY, ask, codes_in, do, file, seen, waiting, write
from tests.records import day, note, person, stored, take, take_screened

ALIVE, MISSING, DEAD = "believed_alive", "believed_missing", "believed_dead"


def test_the_demo_has_something_in_each_queue(registry):
    assert "/desk/sign-in?token=" in seed_demo(registry)
    assert all(waiting(registry, name) for name in queues.QUEUES)
    assert waiting(registry, "duplicates")[0].reunion


def test_the_death_that_has_waited_longest_comes_first(registry, clock):
    codes = [file(registry, name) for name in ("Ana Uno", "Berta Dos", "Carla Tres")]
    for code in reversed(codes):
        write(registry, code, status=DEAD)
        clock.advance(minutes=1)
    assert codes_in(registry, "deaths") == codes[::-1]


def test_a_removal_comes_before_a_correction(registry):
    luis = file(registry)
    ask(registry, luis, "correction")
    ask(registry, luis, "removal")
    assert [card.request.kind for card in waiting(registry, "requests")] == [
        "removal",
        "correction",
    ]


def test_a_missing_childs_photo_comes_first_and_a_child_with_nothing_withheld_is_not_queued(
    registry,
):
    take(registry, person(1, age="9"), note(1, 1, status=ALIVE), person(2, age="9"))
    take(
        registry,
        person(3, age="9", photo_url="https://partner.example/3.jpg"),
        person(4, age="19"),
        note(4, 4),
    )
    assert codes_in(registry, "minors") == [
        stored(registry, f"partner.example/p{n}").code for n in (3, 1)
    ]


def test_a_dismissed_record_comes_back_only_with_something_new(registry):
    eva = file(registry, "Eva Soto", age="7", description="Red coat")
    do(registry, "dismiss", queue="minors", person=eva)
    do(registry, "verify", target=eva)
    assert codes_in(registry, "minors") == []
    write(registry, eva, text="Seen by the river")
    assert codes_in(registry, "minors") == [eva]


def test_a_request_for_money_is_queued_whether_held_or_imported(registry):
    luis = file(registry)
    write(registry, luis, text=MONEY)
    take_screened(
        registry,
        person(1),
        note(1, 1, text=MONEY),
        person(2, description=MONEY),
        person(3),
        note(3, 3),
    )
    imported = {stored(registry, f"partner.example/p{n}").code for n in (1, 2)}
    first, *others = codes_in(registry, "spam")
    assert (first, set(others)) == (luis, imported)


@pytest.mark.parametrize(
    ("text", "suspect"), [("Lists at bit.ly/x1", True), ("Seen at St.Ann, ward 3/b", False)]
)
def test_a_web_address_from_the_public_is_suspected_of_spam(registry, text, suspect):
    write(registry, file(registry), text=text)
    assert bool(waiting(registry, "spam")) == suspect


@pytest.mark.parametrize(
    ("statuses", "conflict"),
    [
        ([MISSING, ALIVE], False),
        ([MISSING, DEAD], False),
        ([ALIVE, "is_note_author", "information_sought"], False),
        ([ALIVE, MISSING], True),
        ([ALIVE, DEAD], True),
        ([DEAD, ALIVE, ALIVE], True),
        ([DEAD, MISSING], True),
    ],
)
def test_only_news_that_takes_an_unusual_course_is_a_conflict(registry, statuses, conflict):
    take(
        registry,
        person(),
        *(note(n, status=s, source_date=day(n)) for n, s in enumerate(statuses, start=2)),
    )
    assert bool(waiting(registry, "conflicts")) == conflict


def test_a_reviewers_word_settles_a_conflict_until_it_is_contradicted(registry):
    luis = file(registry, status=ALIVE)
    write(registry, luis, status=MISSING)
    do(registry, "note", person=luis, status=ALIVE)
    assert codes_in(registry, "conflicts") == []
    write(registry, luis, status=MISSING)
    assert codes_in(registry, "conflicts") == [luis]


def test_a_confirmed_pair_shares_its_news_and_a_rejected_one_is_not_offered_again(registry):
    seed_demo(registry)
    a, b = waiting(registry, "duplicates")[0].codes
    linked = do(registry, "link", person=a, other=b)
    assert seen(registry, a).status == seen(registry, b).status == ALIVE
    assert waiting(registry, "duplicates") == []
    do(registry, "undo", entry=linked)
    assert {seen(registry, a).status, seen(registry, b).status} == {ALIVE, MISSING}
    assert len(waiting(registry, "duplicates")) == 1
    do(registry, "separate", person=b, other=a)
    write(registry, a, text="More news")
    assert waiting(registry, "duplicates") == []


def test_a_confirmed_pair_leaves_its_queue_at_once_behind_a_backlog(registry):
    seed_demo(registry)
    a, b = waiting(registry, "duplicates")[0].codes
    take(registry, *(note(n) for n in range(300)))
    do(registry, "link", person=a, other=b)
    assert queues.cards(registry, "duplicates", 5) == []


@pytest.mark.parametrize("status", ["", ALIVE])
def test_a_link_that_somebody_wrote_is_offered_and_its_news_outlasts_a_no(registry, status):
    link = note(linked_person_record_id="partner.example/p2", status=status)
    take(registry, person(1), person(2, "Nita Gómez"), link)
    a, b = waiting(registry, "duplicates")[0].codes
    do(registry, "separate", person=a, other=b)
    assert waiting(registry, "duplicates") == []
    assert seen(registry, a).status == status


def test_a_decision_leaves_its_queue_at_once_behind_a_backlog(registry):
    death = write(registry, file(registry), status=DEAD)
    sorting.catch_up(registry)
    take(registry, *(person(n) for n in range(50)))
    do(registry, "reject", note=death)
    assert queues.sizes(registry)["deaths"] == 0


def test_a_death_does_not_wait_behind_an_import(registry, monkeypatch):
    monkeypatch.setattr(sorting, "BATCH_SIZE", 5)
    take(registry, *(person(n) for n in range(50)))
    luis = file(registry)
    write(registry, luis, status=DEAD)
    assert sorting.advance(registry.store) > 40
    assert [card.codes for card in queues.cards(registry, "deaths", 5)] == [[luis]]


def test_the_figures_are_the_same_however_the_log_is_cut_and_count_nobody_twice(
    registry, monkeypatch, clock
):
    monkeypatch.setattr(sorting, "BATCH_SIZE", 2)
    first, second, hidden, gone = (file(registry) for _ in range(4))
    clock.advance(hours=3)
    take(registry, person(1), person(2), note(1, 1, status=DEAD))
    sorting.catch_up(registry)
    do(registry, "link", person=first, other=second)
    do(registry, "hide", person=hidden)
    do(registry, "verify", target="partner.example/p2")
    with registry.store.write() as tx:
        delete_persons(tx, reading.persons_by_code(tx.connection, [gone]))
    sorting.catch_up(registry)
    now = overview(registry, PeopleCounter())
    assert now.people == {MISSING: 1, DEAD: 1, "": 1, "not_published": 1}
    assert now.reports == {"public": 4, "import": 2, "desk": 1}
    unit, bars = reports_over_time(registry)
    assert (unit, [bar[1:] for bar in bars[-4:]]) == ("hour", [(4, 0), (0, 0), (0, 0), (1, 2)])
    clock.advance(days=3)
    unit, bars = reports_over_time(registry)
    assert (unit, sum(bar.direct + bar.imported for bar in bars)) == ("day", 7)


def test_a_reviewer_finds_somebody_who_is_not_published_despite_a_slip(registry, index):
    hidden = file(registry, "Marisol Etxeberria")
    do(registry, "hide", person=hidden)
    assert index.search("Marisol Etxeberria", 5).hits == ()
    for query in ("marisol etxeberia", hidden.lower()):
        assert [case.person.code for case, _ in find(registry, index, query, 5).hits] == [hidden]


@pytest.mark.parametrize("database", ["sqlite"])
def test_no_page_reads_through_all_the_records(registry, desk):
    seed_demo(registry)
    code = codes_in(registry, "deaths")[0]
    desk.open("search?q=Quintanar")
    asked = []
    event.listen(
        registry.store.engine,
        "checkout",
        lambda sqlite, *_: sqlite.set_trace_callback(asked.append),
    )
    for page in (
        "",
        *(f"queue?name={name}" for name in queues.QUEUES),
        f"person?code={code}",
        "search?q=Olmedo",
    ):
        assert desk.open(page).status == 200
    desk.open("queue?name=spam").press("Block").press("Block")
    desk.open("door?place=School").press("Add", line="Ludmila Zavaleta")
    with registry.store.read() as connection:
        reads = [sql for sql in asked if sql.startswith("SELECT")]
        plans = {
            row[3]
            for sql in reads
            for row in connection.exec_driver_sql(f"EXPLAIN QUERY PLAN {sql}")
        }
    assert len(reads) > 50
    large = ("persons", "notes", "changes", "desk_log", "desk_edits", "desk_items", "desk_people")
    assert not {f"SCAN {table}" for table in large} & plans

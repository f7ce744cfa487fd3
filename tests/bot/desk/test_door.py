import pytest

from publisher.errors import ReuniteError
from publisher.intake.check_in import read_arrival
from tests.bot.desk.volunteer import case_of, do, file, seen, write

SOUGHT = "Somebody is looking for this person"


@pytest.mark.parametrize(
    ("line", "read"),
    [
        ("Ana Pérez", ("Ana Pérez", "", "", "", False)),
        (" Ana  Pérez,Valencia, f ,34 años,", ("Ana Pérez", "34", "female", "Valencia", False)),
        ("Ana Pérez 9", ("Ana Pérez", "9", "", "", False)),
        ("Ana Pérez\t30-35\tM\tSan José", ("Ana Pérez", "30-35", "male", "San José", False)),
        ("Baby Pérez, 18 months", ("Baby Pérez", "1", "", "", False)),
        ("山田 花子、８歳、仙台", ("山田 花子", "8", "", "仙台", False)),
        ("محمد علي، ١٢، حلب", ("محمد علي", "12", "", "حلب", False)),
        ("Ana Pérez, PRIVATE.", ("Ana Pérez", "", "", "", True)),
        ("Ana Pérez, Coro private", ("Ana Pérez", "", "", "Coro", True)),
        ("Ana Pérez 34 private", ("Ana Pérez", "34", "", "", True)),
    ],
)
def test_a_line_is_read_however_it_is_typed(line, read):
    person, _, private, _ = read_arrival(line, "Central School")
    assert (person.full_name, person.age, person.sex, person.home_city, private) == read


@pytest.mark.parametrize(
    "line",
    [
        "",
        "34, Ana",
        "Ana 9 Valencia",
        "Ana, 9 Valencia",
        "Ana, 340",
        "Pérez, Ana, Coro",
        "a" * 400,
    ],
)
def test_a_line_that_could_be_misread_is_refused(line):
    with pytest.raises(ReuniteError):
        read_arrival(line, "Central School")


def enter(desk, line):
    desk.open("door").press("Start", place="Central School").press("Add", line=line)
    return desk.page.xpath("//li/@data-code")[0]


def test_somebody_who_is_sought_is_pointed_out_and_linked_only_by_the_volunteer(registry, desk):
    sought = file(registry, "Ana María Pérez", age="34")
    arrived = enter(desk, "ana maria peres, 34, 0414 555 0199")
    assert SOUGHT in desk.text
    assert seen(registry, arrived).location_note.location == "Central School"
    assert "0414" not in str(seen(registry, arrived))
    assert seen(registry, sought).status == "believed_missing"
    desk.press("It is the same person").press("Link")
    assert seen(registry, sought).status == "believed_alive"
    assert "At Central School" in desk.text


def test_nobody_is_said_to_be_sought_who_is_not(registry, desk):
    file(registry, "Ana Pérez", "believed_alive")
    file(registry, "Luis Mora")
    enter(desk, "Ana Pérez")
    assert "Same name" in desk.text
    assert SOUGHT not in desk.text


def test_a_private_entry_is_never_public_yet_learns_who_is_looking(registry, desk):
    file(registry, "Ana Pérez")
    assert seen(registry, enter(desk, "Ana Pérez, private")) is None
    assert SOUGHT in desk.text


def test_a_refused_line_stays_in_the_box(desk):
    desk.open("door?place=School").press("Add", line="Ana, 340")
    assert (desk.status, desk.form("Add")[2]["line"]) == (400, "Ana, 340")


def test_a_mistyped_entry_is_undone_unless_others_have_written_on_it(registry, desk):
    typo = enter(desk, "Ana Pérze")
    desk.press("Undo this entry").press("Erase the entry")
    with pytest.raises(ReuniteError, match="erased"):
        case_of(registry, typo)
    entry = do(registry, "enter", line="Luis Mora", place="School")
    write(
        registry,
        desk.open("search?q=Luis Mora").page.xpath("//@data-code")[0],
        text="Coming for him",
    )
    with pytest.raises(ReuniteError, match="changed again"):
        do(registry, "undo", entry=entry)

"""Invented persons, each with the notes that a real registry would gather."""

from collections.abc import Iterator
from random import Random

from publisher.records import Bundle, Note, Person, Status
from publisher.records.times import DAY, later
from publisher.sample.people import WeightedChoice, invent_identity

DOMAIN = "sample.example.org"

_SOURCES = WeightedChoice({
    "Shelter list (invented)": 5, "Family hotline (invented)": 4, "Field hospital (invented)": 2,
    "Volunteer desk (invented)": 2, "Town hall (invented)": 1,
})  # fmt: skip
_PLACES = WeightedChoice([
    "Central School", "North Stadium", "General Hospital", "Riverside Clinic",
    "St Anne's Church hall", "Bus station shelter", "Hill Road camp", "Town library",
    "Field hospital by the airport", "Market Square", "University sports hall",
    "Harbour warehouse", "Community centre", "Fire station",
])  # fmt: skip
_AUTHORS = WeightedChoice(
    ["Shelter volunteer", "Nurse on duty", "Neighbour", "Sister", "Son", "Colleague", "Cousin"]
)
_DESCRIPTIONS = (
    "Wears glasses.", "Tall, with short grey hair.", "Was wearing a red jacket.",
    "Walks with a stick.", "Has a small scar above the left eye.", "Carries a green rucksack.",
    "Usually out with a brown dog.",
)  # fmt: skip
_TEXTS = {
    Status.INFORMATION_SOUGHT: (
        "We have not heard from {name} since {day}. Any news is welcome.",
        "Has anybody seen {name}? The family is waiting at {place}.",
        "Buscamos a {name}. No contesta desde el temblor.",
        "Looking for {name}, who works near {place}.",
    ),
    Status.BELIEVED_MISSING: (
        "Did not come home on {day}. The house is empty.",
        "Last seen on {day}, walking towards {place}.",
        "Not on the list at {place}. Neighbours have no news either.",
    ),
    Status.BELIEVED_ALIVE: (
        "I spoke with {name} on {day}. Tired but well.",
        "Registered at {place} on {day}, with two relatives.",
        "Treated for a sprained ankle and discharged.",
        "{name} está bien, pero no tiene teléfono.",
        "Seen in the queue for water at {place}.",
    ),
    Status.IS_NOTE_AUTHOR: (
        "I am safe. My battery is nearly flat.",
        "We are all together at {place}. Do not try to come, the road is closed.",
        "Estoy bien. Los llamo cuando haya señal.",
        "I am unhurt and staying with friends until {day}.",
    ),
    Status.BELIEVED_DEAD: ("Identified by a relative on {day}.",),
    "": (
        "Also asked at {place} on {day}.",
        "The family has moved to {place}.",
        "Needs daily medicine.",
    ),
}
_FIRST_STATUS = WeightedChoice[str]({
    Status.INFORMATION_SOUGHT: 40, Status.BELIEVED_MISSING: 15, Status.BELIEVED_ALIVE: 28,
    Status.IS_NOTE_AUTHOR: 16, Status.BELIEVED_DEAD: 1,
})  # fmt: skip
_LATER_STATUS = WeightedChoice[str]({
    Status.BELIEVED_ALIVE: 50, Status.IS_NOTE_AUTHOR: 12, Status.INFORMATION_SOUGHT: 12, "": 23,
    Status.BELIEVED_DEAD: 3,
})  # fmt: skip
_NOTE_COUNTS = WeightedChoice({0: 12, 1: 44, 2: 29, 3: 12, 4: 3})
_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def invent(persons: int, seed: int, now: str) -> Iterator[Bundle]:
    """Yield people reported in the ten days before `now`.

    The same seed gives the same records all day (UTC).
    """
    random = Random(seed)
    today = f"{now[:10]}T00:00:00Z"
    expiry = later(today, 180 * DAY)
    for number in range(1, persons + 1):
        identity = invent_identity(random)
        ago = random.randrange(3600, 10 * DAY)
        reported = later(today, -ago)
        person = Person(
            person_record_id=f"{DOMAIN}/person.{seed}.{number}",
            entry_date=reported,
            expiry_date=expiry,
            author_name=_AUTHORS.draw(random),
            source_name=_SOURCES.draw(random),
            source_date=reported,
            description=random.choice(_DESCRIPTIONS) if random.random() < 0.3 else "",
            age=_age(random),
            **identity._asdict(),
        )
        yield Bundle(person, tuple(_notes(random, person, today, ago)))


def _age(random: Random) -> str:
    age, kind = int(random.triangular(0, 95, 28)), random.random()
    if kind < 0.15:
        return ""
    if kind < 0.2:
        low = age // 5 * 5
        return f"{low}-{low + 5}"
    return str(age)


def _notes(random: Random, person: Person, today: str, ago: int) -> Iterator[Note]:
    for number in range(_NOTE_COUNTS.draw(random)):
        status = (_LATER_STATUS if number else _FIRST_STATUS).draw(random)
        ago -= random.randrange(ago // 2 + 1)
        written, place = later(today, -ago), _PLACES.draw(random)
        seen = status in (Status.BELIEVED_ALIVE, Status.IS_NOTE_AUTHOR)
        text = random.choice(_TEXTS[status])
        author = person.full_name if status == Status.IS_NOTE_AUTHOR else _AUTHORS.draw(random)
        yield Note(
            note_record_id=f"{person.person_record_id.replace('/person.', '/note.')}.{number + 1}",
            person_record_id=person.person_record_id,
            entry_date=written,
            author_name=author,
            source_date=written,
            author_made_contact="true" if seen else "",
            status=str(status),
            last_known_location=place if seen else "",
            text=text.format(name=person.given_name, place=place, day=random.choice(_DAYS)),
        )
        if status == Status.BELIEVED_DEAD:
            return

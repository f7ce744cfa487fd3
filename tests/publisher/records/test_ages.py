import pytest

from publisher.records import Person
from publisher.records.ages import age_of, is_minor


@pytest.mark.parametrize(
    ("fields", "age", "minor"),
    [
        ({}, "", False),
        ({"age": "18"}, "18", False),
        ({"age": "0"}, "0", True),
        ({"age": "15-25"}, "15-25", True),
        ({"age": "7 años"}, "", True),
        ({"age": "20 meses"}, "", True),
        ({"date_of_birth": "2006-06-15"}, "18", False),
        ({"date_of_birth": "2006-06-16"}, "17", True),
        ({"date_of_birth": "2006"}, "17-18", True),
        ({"date_of_birth": "1990-01"}, "34", False),
        ({"date_of_birth": "12/03/2015"}, "8-9", True),
        ({"age": "40", "date_of_birth": "2015-01-01"}, "40", True),
    ],
)
def test_age_and_minority(fields, age, minor):
    person = Person(source_date="2024-06-15T00:00:00Z", entry_date="2024-07-01T00:00:00Z", **fields)
    assert (age_of(person), is_minor(person)) == (age, minor)


def test_a_source_date_in_the_future_does_not_make_a_child_an_adult():
    assert is_minor(
        Person(
            source_date="2099-01-01T00:00:00Z",
            entry_date="2024-07-01T00:00:00Z",
            date_of_birth="2015",
        )
    )

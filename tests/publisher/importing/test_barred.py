"""Somebody who was erased or hidden stays off the site, whichever list or partner brings them."""

import pytest

from publisher.store import reading
from publisher.store.removal import delete_and_bar
from publisher.store.review import review_person
from tests.lists import ALIVE, doubts, records, statuses, take_list
from tests.records import person, take

FIRST = "Name,Age,ID\nZoraida Quintanar,34,V-4821907\n"


def erase(tx, person_id):
    delete_and_bar(tx, [reading.find_person(tx.connection, person_id)])


def hide(tx, person_id):
    review_person(tx, person_id, do_not_publish=True)


def take_off(registry, remove):
    (listed,) = records(registry)
    with registry.store.write() as tx:
        remove(tx, listed.person_record_id)


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request):
    return request.param


@pytest.mark.parametrize("remove", [erase, hide])
def test_another_list_brings_them_unpublished_by_number_or_by_name_and_age(registry, remove):
    take_list(registry, FIRST, source="North", status=ALIVE)
    take_off(registry, remove)
    rows = (
        "Zoraida Q. de Gil,,4.821.907\nQUINTANAR ZORAIDA,35,\n"
        "Zoraida Quintanar,61,\nOla Berg,34,3917402\n"
    )
    take_list(registry, f"Name,Age,ID\n{rows}", source="South", status=ALIVE)
    assert statuses(registry) == {"Zoraida Quintanar": ALIVE, "Ola Berg": ALIVE}
    assert doubts(registry) == {"Zoraida Q. de Gil": {"removed"}, "QUINTANAR ZORAIDA": {"removed"}}


def test_a_partner_does_not_bring_back_somebody_who_came_from_another(registry):
    take(registry, person(1, "Zoraida Quintanar", age="34"))
    take_off(registry, erase)
    take_list(registry, "person_record_id,full_name,age\nb.example/7,Zoraida Quintanar,34\n")
    assert (statuses(registry), doubts(registry)) == ({}, {"Zoraida Quintanar": {"removed"}})


def test_a_reviewer_who_publishes_a_namesake_is_not_overruled_by_the_next_copy(registry):
    take_list(registry, FIRST, source="North")
    take_off(registry, erase)
    second = "Name,Age\nZoraida Quintanar,34\n"
    take_list(registry, second, source="South", status=ALIVE)
    take_off(registry, lambda tx, person_id: review_person(tx, person_id, do_not_publish=False))
    take_list(registry, second + "Ola Berg,50\n", source="South", status=ALIVE)
    assert statuses(registry) == {"Zoraida Quintanar": ALIVE, "Ola Berg": ALIVE}

"""Short ways to compare sites and to take somebody off one."""

from publisher.addresses import page_of, page_path
from publisher.deploy.target import LEDGER
from publisher.store.removal import delete_persons
from tests.records import stored


def files_in(folder):
    found = {
        path.relative_to(folder).as_posix(): path for path in folder.rglob("*") if path.is_file()
    }
    return {name: path.read_bytes() for name, path in found.items() if name != LEDGER}


def page_of_person(registry, number):
    return page_path(page_of(stored(registry, f"partner.example/p{number}").code))


def remove(registry, number):
    people = [stored(registry, f"partner.example/p{number}")]
    with registry.store.write() as tx:
        delete_persons(tx, people)

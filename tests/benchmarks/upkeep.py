"""How long deploy, backup, purge and restore take: python -m tests.benchmarks.upkeep [PEOPLE]"""

import sys
import tempfile
import time
from contextlib import closing, contextmanager
from pathlib import Path

from publisher.deploy import deploy, deploy_if_due
from publisher.index import SearchIndex
from publisher.lifecycle import backup, purge, purging, restore
from publisher.registry import create_registry
from publisher.sample import invent
from publisher.settings.file import check_settings
from publisher.sitegen import build
from publisher.store import reading, rows
from publisher.store.removal import delete_persons
from tests.records import take, tell


@contextmanager
def timed(what):
    started, working = time.monotonic(), time.process_time()
    yield
    print(
        f"{what:<44}{time.monotonic() - started:7.1f} s"
        f" ({time.process_time() - working:.1f} s of CPU)",
        flush=True,
    )


def main(people, folder):
    settings = check_settings({"domain": "find.example.org", "deploy": {"target": "../www"}})
    with closing(create_registry(folder / "registry", settings)) as registry:
        for bundles in rows.chunks(invent(people, 1, registry.store.now())):
            take(
                registry,
                *(record for bundle in bundles for record in (bundle.person, *bundle.notes)),
            )
        build(registry)
        with closing(SearchIndex(registry)) as index:
            index.catch_up()
        with timed("first deploy to a folder"):
            first = deploy(registry)
        with registry.view.snapshot() as view:
            somebody = next(view.everybody(1))[0]
        tell(registry, somebody.person_record_id, status="believed_alive", text="At the school gym")
        build(registry)
        with timed("deploy of one note"):
            second = deploy_if_due(registry)
        with timed("backup"):
            path = backup(registry)
        with timed("rewriting the store, while writers wait"):
            purging._vacuum(registry.store)
        with registry.store.write() as tx:
            delete_persons(tx, reading.persons_by_code(tx.connection, [somebody.code]))
        with timed("purge of one person, with one backup"):
            assert not purge(registry).failures
        with timed("restore into a new folder, with its build"):
            restore(folder / "new", path)
        sizes = (
            f"store {(registry.private_folder / 'store.sqlite3').stat().st_size:,}, backup"
            f" {path.stat().st_size:,}"
        )
        print(
            f"files: {len(first.uploaded):,} at first, {len(second.uploaded)} for one note;"
            f" bytes: {sizes}"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(int(sys.argv[1]) if sys.argv[1:] else 100_000, Path(scratch))

"""Keep a small registry of today's format, for every later version to open.

python -m tests.formats_kept.keep

Run it once, in the commit that adds a migration. Never make an earlier folder again. Everybody in
it is invented.
"""

import gzip
import json
import shutil
import tempfile
from contextlib import closing
from pathlib import Path

from sqlalchemy import text

from bot.conversation import Conversation, notify
from bot.desk.demo import seed_demo
from bot.messages import Address, Incoming
from publisher.federation.exporting import exported
from publisher.formats.versions import PFIF_1_4
from publisher.formats.xml_writer import write_document
from publisher.index import SearchIndex
from publisher.lifecycle import backup
from publisher.registry import create_registry
from publisher.sample import invent
from publisher.settings import Settings
from publisher.store import reading
from publisher.store.removal import delete_persons
from tests.lists import take_list
from tests.records import note, report, take

KEPT = Path(__file__).parent
SAFE = Incoming(
    Address("sms", "+12025550111"), "SM1", "SAFE Ana Pérez, Central School", photo=b"a photo"
)
LIST = (
    "Hospital del Cerro\nNombre,Edad,Cédula,Estado,Obs,Autoriza publicar\nRosa"
    " Lugo,40,V-4821907,ingresada,cama 4,sí\n"
    "Luis Gil,52,V-3917402,ingresado,¿falleció?,sí\nEva Lima,,,ingresada,vino con un bebé,sí\n"
    "Ana Mora,31,,ingresada,,no\n"
)


def screenings(registry):
    """What intake found, which no export holds."""
    with registry.store.read() as connection:
        found = [
            person for person in reading.persons_where(connection) if person.screening.as_text()
        ]
    return {
        person.code: [sorted(person.screening.doubts), person.screening.remarks] for person in found
    }


def main(scratch):
    with closing(
        create_registry(scratch, Settings(domain="kept.example", title="Río"))
    ) as registry:
        take(
            registry,
            *(
                r
                for bundle in invent(12, 1, registry.store.now())
                for r in (bundle.person, *bundle.notes)
            ),
        )
        take(registry, note(text="Its person has not arrived"))
        seed_demo(registry)
        take_list(registry, LIST)
        with closing(SearchIndex(registry)) as index:
            reply = Conversation(registry, index).answer(SAFE).text
        gone = report(registry)
        with registry.store.write() as tx:
            delete_persons(tx, [reading.find_person(tx.connection, gone)])
            folder = KEPT / tx.connection.scalar(text("SELECT version_num FROM alembic_version"))
        notify(registry)
        folder.mkdir()
        (folder / "made.txt").write_text(f"{registry.store.now()}\n{reply}")
        (folder / "records.xml").write_bytes(
            b"".join(write_document(exported(registry, full=True), PFIF_1_4))
        )
        (folder / "screenings.json").write_text(
            json.dumps(screenings(registry), ensure_ascii=False, indent=1)
        )
        backup(registry, folder / "backup.zip")
        shutil.copy(scratch / "reunite.toml", folder)
    (folder / "store.sqlite3.gz").write_bytes(
        gzip.compress((scratch / "private/store.sqlite3").read_bytes())
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))

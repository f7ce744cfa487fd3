import gzip
import json
import shutil
from contextlib import closing

import pytest
from sqlalchemy import text

from bot.conversation import Conversation
from publisher.federation.exporting import exported
from publisher.formats.versions import PFIF_1_4
from publisher.formats.xml_writer import write_document
from publisher.index import SearchIndex
from publisher.intake import reports
from publisher.lifecycle import restore
from publisher.records.times import to_datetime
from publisher.registry import Registry
from tests.formats_kept.keep import KEPT, SAFE, screenings
from tests.records import records_in

FOLDERS = sorted(KEPT.glob("[0-9]*"))


def test_todays_format_is_kept(registry):
    with registry.store.read() as connection:
        assert (
            connection.scalar(text("SELECT version_num FROM alembic_version")) == FOLDERS[-1].name
        )


@pytest.mark.parametrize("way", ["store", "backup"])
@pytest.mark.parametrize("kept", FOLDERS, ids=lambda folder: folder.name)
def test_a_registry_of_an_earlier_format_opens_whole(kept, way, tmp_path, clock):
    made, _, reply = (kept / "made.txt").read_text().partition("\n")
    clock.now = to_datetime(made)
    if way == "backup":
        restore(tmp_path, kept / "backup.zip", clock)
    else:
        shutil.copy(kept / "reunite.toml", tmp_path)
        (tmp_path / "private").mkdir()
        (tmp_path / "private/store.sqlite3").write_bytes(
            gzip.decompress((kept / "store.sqlite3.gz").read_bytes())
        )
    with closing(Registry(tmp_path, clock)) as registry, closing(SearchIndex(registry)) as index:
        now = b"".join(write_document(exported(registry, full=True), PFIF_1_4))
        assert records_in(registry, now) == records_in(
            registry, (kept / "records.xml").read_bytes()
        )
        found = kept / "screenings.json"  # from format 0008 on
        assert screenings(registry) == (json.loads(found.read_text()) if found.exists() else {})
        assert Conversation(registry, index).answer(SAFE).text == reply
        ana = index.search("ana perez", 1).hits[0].person
        with registry.store.read() as connection:
            assert (
                registry.view.within(connection).photo(ana.photo_path, ana.person_record_id)
                == SAFE.photo
            )
            assert [request.kind for request in reports.open_requests(connection)] == [
                "removal",
                "correction",
            ]
        assert ana.code in reply

"""Answer the API's read-only routes: feeds/person, feeds/note, api/read and api/search."""

from collections.abc import Iterator
from contextlib import contextmanager

from starlette.exceptions import HTTPException

from bot.api.parameters import Call
from bot.gateway.services import Services
from publisher.federation.selecting import Selection
from publisher.formats.feeds import Feed, write_feed
from publisher.formats.versions import Version
from publisher.formats.xml_writer import write_document
from publisher.records import Bundle


def person_feed(services: Services, call: Call) -> bytes:
    version = call.version("1.2")
    with _selection(services, call) as selection:
        page = call.min_entry_date(), call.skip(), call.max_results(10)
        bundles = selection.persons(*page, placeholders="expiry_date" in version.person)
    if call.text("omit_notes").lower() == "yes":
        bundles = [Bundle(bundle.person) for bundle in bundles]
    return _feed(services, call, version, "persons", bundles)


def note_feed(services: Services, call: Call) -> bytes:
    version = call.version("1.2")
    with _selection(services, call) as selection:
        page = call.min_entry_date(), call.skip(), call.max_results(10)
        bundles = selection.notes(*page, call.text("person_record_id"))
    return _feed(services, call, version, "notes", bundles)


def read(services: Services, call: Call) -> bytes:
    version = call.version("1.1")
    if not call.text("id"):
        raise HTTPException(400, "Missing id parameter.")
    with _selection(services, call) as selection:
        bundles = selection.by_ids([call.text("id")])
    if not bundles:
        raise HTTPException(400, "No person record with that id.")
    return b"".join(write_document(bundles, version))


def search(services: Services, call: Call) -> bytes:
    version, count = call.version("1.1"), call.max_results(100)
    if call.text("id"):
        ids = [call.text("id")]
    elif call.text("q"):
        results = services.index.search(call.text("q"), count)
        # An empty answer would read as "nobody of that name".
        if results.behind and not results.hits:
            raise HTTPException(
                503, "New records are being indexed. Search again shortly.", {"Retry-After": "30"}
            )
        ids = [hit.person.person_record_id for hit in results.hits]
    else:
        raise HTTPException(400, "Neither id nor q parameter specified.")
    with _selection(services, call) as selection:
        found = [
            bundle
            for bundle in selection.by_ids(ids)
            if bundle.person and not bundle.person.is_placeholder
        ]
    return b"".join(write_document(found, version))


@contextmanager
def _selection(services: Services, call: Call) -> Iterator[Selection]:
    with services.registry.store.read() as connection:
        yield Selection(services.registry, connection, full=call.full)


def _feed(
    services: Services, call: Call, version: Version, kind: str, bundles: list[Bundle]
) -> bytes:
    settings = services.registry.settings
    dates = [(bundle.person or bundle.notes[0]).entry_date for bundle in bundles]
    title, subtitle = f"{settings.title}: {kind}", "Page with min_entry_date and skip."
    updated = max(dates, default=services.registry.store.now())
    feed = Feed(
        "atom",
        version,
        call.address,
        title,
        subtitle,
        settings.site_url,
        updated,
        (("self", call.address),),
    )
    return b"".join(write_feed(feed, bundles))

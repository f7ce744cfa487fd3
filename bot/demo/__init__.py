"""`reunite demo`: a throwaway registry of invented people, its site, and a simulated phone."""

import os
import tempfile
from collections.abc import Callable
from contextlib import closing, nullcontext
from pathlib import Path

from bot.demo.phones import Phones
from bot.desk.demo import seed_demo
from bot.gateway import serving
from bot.gateway.logs import start_logging
from publisher.importing.report import ImportReport
from publisher.importing.storing import import_items
from publisher.registry import Registry, create_registry
from publisher.sample import invent
from publisher.settings.file import check_settings
from publisher.store import Origin

_PEOPLE = 300


def run_demo(port: int, show: Callable[[str], None]) -> None:
    # Invented people must not end up in the database of a real registry run from the same shell.
    os.environ.pop("REUNITE_DATABASE_URL", None)
    start_logging()
    with (
        serving.listen("127.0.0.1", port) as listener,
        tempfile.TemporaryDirectory(prefix="reunite-demo-") as folder,
    ):
        url = serving.address_of(listener)
        with closing(_invented_registry(Path(folder), url)) as registry:
            serving.serve(
                registry,
                listener,
                lambda services: nullcontext(Phones(services).wiring),
                # The desk is seeded while the first build runs.
                on_start=lambda: show(_welcome(url, seed_demo(registry))),
            )


def _welcome(url: str, sign_in_link: str) -> str:
    return (
        f"The phone:        {url}demo/\n"
        f"The site:         {url}\n"
        f"The review desk:  {sign_in_link}\n"
        'Text "SAFE your name" on the phone. Everybody else is invented. '
        "Ctrl-C stops and erases it all."
    )


def _invented_registry(folder: Path, url: str) -> Registry:
    settings = {
        "domain": "demo.example.org",
        "title": "Reunite demo",
        "base_url": url,
        "gateway_url": url,
        "languages": ["en", "es"],
        "operator": "the demo's help desk (invented)",
        "sms_number": "+1 202 555 0100",  # from a range that is reserved for fiction
        "site": {
            "notice": f"A demo: everybody here is invented. Text the registry from {url}demo/"
        },
    }
    registry = create_registry(folder, check_settings(settings))
    bundles = invent(_PEOPLE, 1, registry.store.now())
    records = (record for bundle in bundles for record in (bundle.person, *bundle.notes) if record)
    import_items(registry.store, records, Origin(source="sample"), ImportReport(), "sample")
    return registry

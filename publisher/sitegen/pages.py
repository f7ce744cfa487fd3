"""Write the front pages in each language, and the assets that they load."""

import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from urllib.parse import urlsplit

from publisher.settings import Settings
from publisher.sitegen import assets
from publisher.sitegen.forms import FORMS
from publisher.sitegen.job import Job
from publisher.sitegen.rendering import Renderer
from publisher.sitegen.wording import Wording


def inputs(settings: Settings, folder: Path) -> list[Path]:
    """Return the operator's files that pages are made from, other than templates."""
    return [folder / settings.site.logo] if settings.site.logo else []


def write_assets(job: Job, renderer: Renderer) -> None:
    job.output.write("assets/site.css", renderer.style())
    for name in assets.scripts():
        job.output.write(f"assets/{name}", assets.minified(name))
    if job.settings.site.logo:
        job.output.write(assets.logo_path(job.settings), assets.logo(job.settings, job.folder))
    for code, wording in renderer.wordings.items():
        catalogue = {"direction": wording.direction, "messages": wording.messages}
        job.output.write(f"assets/languages/{code}.json", json.dumps(catalogue, ensure_ascii=False))


def write_front(
    job: Job, renderer: Renderer, counts: Mapping[str, int], downloads: Sequence[str]
) -> None:
    if job.full:
        for path, content in _constant_files(renderer):
            job.output.write(path, content)
    download = renderer.page(
        "download.html", renderer.shared, "", heading="download", downloads=downloads
    )
    job.output.write("download.html", download)
    # `change` tells a browser that its saved pages may be out of date. The time comes from the log,
    # because the wall clock would make every build differ.
    change, updated = job.view.head()
    figures = {**counts, "updated": updated or job.view.created, "change": change}
    job.output.write("counts.json", json.dumps(figures))
    job.output.write("index.html", _home(renderer, renderer.first, figures))


def write_closing(job: Job, renderer: Renderer, closed: str) -> None:
    job.output.write("sw.js", assets.script("farewell.js"))
    for wording in renderer.wordings.values():
        job.output.write(f"{wording.folder}index.html", renderer.closing(wording, closed))
    job.output.write("404.html", renderer.closing(renderer.first, closed))


def _home(renderer: Renderer, wording: Wording, counts: object = None) -> str:
    return renderer.page(
        "home.html",
        wording,
        _root(wording),
        module="home.js",
        style=renderer.style(inner=False),
        script=assets.script("preload.js"),
        engine=[
            name for name in assets.modules("results.js") if name not in assets.modules("home.js")
        ],
        counts=counts,
    )


def _constant_files(renderer: Renderer) -> Iterator[tuple[str, str]]:
    """Yield the path and content of each file that does not depend on the records."""
    forms = FORMS if renderer.site.forms else {}
    for wording in renderer.wordings.values():
        root = _root(wording)
        for name, module in (("help", "page.js"), ("data", "page.js"), ("poster", "poster.js")):
            file = f"{name}.html"
            page = renderer.page(file, wording, root, module=module, twin=file, heading=name)
            yield wording.folder + file, page
        for kind in forms:
            page = renderer.form(kind, wording, root, module="form.js")
            yield f"{wording.folder}{kind}.html", page
        if wording.folder:
            yield f"{wording.folder}index.html", _home(renderer, wording)
    yield "offline.html", renderer.page("offline.html", renderer.shared, "", heading="offline")
    yield "404.html", _not_found(renderer)
    modules = (
        assets.modules("home.js")
        + assets.modules("page.js")
        + assets.modules("form.js" if forms else "")
    )
    needed = [
        "index.html",
        "offline.html",
        "assets/site.css",
        *(f"assets/{name}" for name in dict.fromkeys(modules)),
    ]
    site = {
        "languages": list(renderer.wordings),
        "needed": needed,
        "forms": [f"{kind}.html" for kind in forms],
    }
    prelude = f"const SITE = {json.dumps(site)};\n"
    yield "sw.js", prelude + assets.script("outbox.js") + assets.script("sw.js")


def _not_found(renderer: Renderer) -> str:
    return renderer.page(
        "404.html",
        renderer.first,
        urlsplit(renderer.settings.site_url).path,
        module="",
        style=renderer.style(inner=False),
        script=assets.script("lost.js"),
        heading="not_found",
    )


def _root(wording: Wording) -> str:
    return "../" if wording.folder else ""

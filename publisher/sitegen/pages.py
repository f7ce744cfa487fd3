"""Every page of the site: people's pages, the lists, and the front pages in each language."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from urllib.parse import urlsplit

from markupsafe import Markup

from publisher.addresses import page_path
from publisher.privacy import PublicNote, PublicPerson
from publisher.settings import Settings
from publisher.sitegen import assets
from publisher.sitegen.counts import Counts
from publisher.sitegen.engine import escape_quickly
from publisher.sitegen.forms import FORMS
from publisher.sitegen.job import Job
from publisher.sitegen.lists import Names, Places
from publisher.sitegen.rendering import Renderer
from publisher.sitegen.wording import Wording

MOST_NOTES = 100  # on a timeline: one person's flood must not bury the others on the page

_ANY_CODE = "{code}"


def inputs(settings: Settings, folder: Path) -> list[Path]:
    """The operator's files that pages are made from, templates aside."""
    return [folder / settings.site.logo] if settings.site.logo else []


class Pages:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._renderer = renderer = Renderer(job.settings, job.folder)
        self._counts = Counts(job.state, fresh=job.full)
        self._lists = (Names(job, renderer), Places(job, renderer))
        # What is the same for everybody is rendered once.
        actions = renderer.part("actions.html", renderer.shared, "../", code=_ANY_CODE, scripted=False)
        around_code = str(actions).split(_ANY_CODE)
        renderer.filters.update(
            actions=lambda code: Markup(code.join(around_code)),
            author=self._author,
            other_names=_other_names,
            home=_home_of,
        )
        self._frame = ""
        if job.full and not job.view.closed():
            self._write_assets()

    def person_page(self, page: str, people: Sequence[PublicPerson]) -> None:
        """With nobody on it there is no file, and the host answers with the 404 page."""
        files: dict[str, bytes | str] = {}
        for person in people:
            for path in (person.photo_path, *(note.photo_path for note in person.notes)):
                if path and (jpeg := self._job.view.photo(path, person.person_record_id)):
                    files[path] = jpeg
        if people:
            files[page_path(page)] = self._people(people)
        self._job.output.replace(f"page {page}", files)

    def update(self, persons: Sequence[PublicPerson], gone: Sequence[str]) -> None:
        self._counts.update(persons, gone)
        for rows in self._lists:
            rows.update(persons, gone)

    def finish(self, downloads: Sequence[str]) -> None:
        job, renderer = self._job, self._renderer
        if closed := job.view.closed():
            self._write_closing(closed)
            return
        for rows in self._lists:
            rows.finish(self._counts.listed)
        if job.full:
            for path, content in self._constant_files():
                job.output.write(path, content)
        download = renderer.page("download.html", renderer.shared, "", heading="download", downloads=downloads)
        job.output.write("download.html", download)
        # `change` tells a browser that its saved pages may be out of date.
        counts = {**self._counts.finish(), "updated": job.updated, "change": job.view.head()[0]}
        job.output.write("counts.json", json.dumps(counts))
        job.output.write("index.html", self._home(renderer.first, counts))

    def _people(self, people: Sequence[PublicPerson]) -> str:
        renderer = self._renderer
        if not self._frame:
            self._frame = renderer.page("people.html", renderer.shared, "../", module="person.js", people="\0")
        articles = renderer.part("person.html", renderer.shared, "../", people=people, most_notes=MOST_NOTES)
        return str(self._frame).replace("\0", articles)

    def _author(self, note: PublicNote) -> Markup:
        source = f"<bdi>{escape_quickly(note.source)}</bdi>"
        if not note.author_name:
            return self._renderer.shared.words["the_public"] if note.channel else Markup(source)
        author = f"<bdi>{escape_quickly(note.author_name)}</bdi>"
        return Markup(author if note.source == self._job.settings.domain else f"{author} ({source})")

    def _home(self, wording: Wording, counts: object = None) -> str:
        return self._renderer.page(
            "home.html",
            wording,
            _root(wording),
            module="home.js",
            style=self._renderer.style(inner=False),
            script=assets.script("preload.js"),
            engine=[name for name in assets.modules("results.js") if name not in assets.modules("home.js")],
            counts=counts,
        )

    def _write_assets(self) -> None:
        job = self._job
        job.output.write("assets/site.css", self._renderer.style())
        for name in assets.scripts():
            job.output.write(f"assets/{name}", assets.published(name))
        if job.settings.site.logo:
            job.output.write(assets.logo_path(job.settings), assets.logo(job.settings, job.folder))
        for code, wording in self._renderer.wordings.items():
            catalogue = {"direction": wording.direction, "messages": wording.messages}
            job.output.write(f"assets/languages/{code}.json", json.dumps(catalogue, ensure_ascii=False))

    def _constant_files(self) -> Iterator[tuple[str, str]]:
        """Those that no record can change."""
        renderer = self._renderer
        forms = FORMS if renderer.site.forms else {}
        for wording in renderer.wordings.values():
            root = _root(wording)
            for name, module in (("help", "page.js"), ("data", "page.js"), ("poster", "poster.js")):
                file = f"{name}.html"
                yield wording.folder + file, renderer.page(file, wording, root, module=module, twin=file, heading=name)
            for kind in forms:
                yield f"{wording.folder}{kind}.html", renderer.form(kind, wording, root, module="form.js")
            if wording.folder:
                yield f"{wording.folder}index.html", self._home(wording)
        yield "offline.html", renderer.page("offline.html", renderer.shared, "", heading="offline")
        yield (
            "404.html",
            renderer.page(
                "404.html",
                renderer.first,
                urlsplit(self._job.settings.site_url).path,
                module="",
                style=renderer.style(inner=False),
                script=assets.script("lost.js"),
                heading="not_found",
            ),
        )
        needed = ["index.html", "offline.html", "assets/site.css"]
        needed += [f"assets/{name}" for name in dict.fromkeys(assets.modules("home.js") + assets.modules("page.js"))]
        needed += [f"assets/{name}" for name in assets.modules("form.js") if forms and f"assets/{name}" not in needed]
        site = {"languages": list(renderer.wordings), "needed": needed, "forms": [f"{kind}.html" for kind in forms]}
        yield "sw.js", f"const SITE = {json.dumps(site)};\n{assets.script('outbox.js')}{assets.script('sw.js')}"

    def _write_closing(self, closed: str) -> None:
        self._job.output.write("sw.js", assets.script("farewell.js"))
        for wording in self._renderer.wordings.values():
            self._job.output.write(f"{wording.folder}index.html", self._renderer.closing(wording, closed))
        self._job.output.write("404.html", self._renderer.closing(self._renderer.first, closed))


def _root(wording: Wording) -> str:
    return "../" if wording.folder else ""


def _other_names(person: PublicPerson) -> list[str]:
    lines = f"{person.full_name}\n{person.alternate_names}".split("\n")
    return [line for line in dict.fromkeys(lines) if line][1:]


def _home_of(person: PublicPerson) -> str:
    parts = (person.home_neighborhood, person.home_city, person.home_state, person.home_country)
    return ", ".join(dict.fromkeys(filter(None, parts)))

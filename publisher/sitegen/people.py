"""Render the person pages, each of which holds several people, and collect their photos."""

from collections.abc import Iterable, Iterator
from functools import partial

from markupsafe import Markup, escape

from publisher.addresses import page_path
from publisher.privacy import PublicNote, PublicPerson, Snapshot
from publisher.sitegen.output import Files
from publisher.sitegen.rendering import Renderer

MOST_NOTES = 100  # on a timeline: one person's flood must not bury the others on the page

_CODE_SLOT, _PEOPLE_SLOT = "{code}", "\0"


def people_pages(
    renderer: Renderer, view: Snapshot, pages: Iterable[str] | None = None
) -> Iterator[tuple[str, Files]]:
    """Yield the unit name and the files of each of `pages`, or of every page that has anybody.

    A page with nobody on it has no file, and the host answers with the 404 page.
    """
    # What is the same for everybody is rendered once.
    actions = renderer.part("actions.html", renderer.shared, "../", code=_CODE_SLOT, scripted=False)
    around_code = str(actions).split(_CODE_SLOT)
    renderer.filters.update(
        actions=lambda code: Markup(code.join(around_code)),
        author=partial(_author, renderer),
        other_names=_other_names,
        home=_home_of,
    )
    frame = str(
        renderer.page(
            "people.html", renderer.shared, "../", module="person.js", people=_PEOPLE_SLOT
        )
    )
    for page, people in view.pages(pages):
        files: dict[str, bytes | str] = {}
        for person in people:
            for path in (person.photo_path, *(note.photo_path for note in person.notes)):
                if path and (jpeg := view.photo(path, person.person_record_id)):
                    files[path] = jpeg
        if people:
            articles = renderer.part(
                "person.html", renderer.shared, "../", people=people, most_notes=MOST_NOTES
            )
            files[page_path(page)] = frame.replace(_PEOPLE_SLOT, articles)
        yield f"page {page}", files


def _author(renderer: Renderer, note: PublicNote) -> Markup:
    source = f"<bdi>{escape(note.source)}</bdi>"
    if not note.author_name:
        return renderer.shared.words["the_public"] if note.channel else Markup(source)
    author = f"<bdi>{escape(note.author_name)}</bdi>"
    return Markup(author if note.source == renderer.settings.domain else f"{author} ({source})")


def _other_names(person: PublicPerson) -> list[str]:
    lines = f"{person.full_name}\n{person.alternate_names}".split("\n")
    return [line for line in dict.fromkeys(lines) if line][1:]


def _home_of(person: PublicPerson) -> str:
    parts = (person.home_neighborhood, person.home_city, person.home_state, person.home_country)
    return ", ".join(dict.fromkeys(filter(None, parts)))

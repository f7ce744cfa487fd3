"""Write the A-Z list and the lists by place, which work without JavaScript and on paper."""

import json
import math
import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from hashlib import sha256
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple

from publisher.addresses import person_path
from publisher.privacy import PublicPerson
from publisher.sitegen.job import Job
from publisher.sitegen.partition import Partition, Span
from publisher.sitegen.rendering import Renderer

# A page holds _ROWS rows for every _STEP people in the registry, so that the number of pages stays
# bounded.
_ROWS, _STEP = 200, 125_000
_MOST_LINKS = 120  # on an index, before it is cut by letters
_MAX_ENTRIES = 3  # of one person in the A-Z list
_MAX_TEXT = 120  # characters of a name or place; the person's page has the rest

_KEY_SEPARATOR = "\x02"  # separates the parts of a key, and sorts before any letter
_CELL_SEPARATOR = "\x00"  # separates the cells of a row; no stored text holds it
_ACCENTS = re.compile("[\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0670\u0640\u3099\u309a'’]")
_EQUIVALENT_LETTERS = str.maketrans(
    "ıłøđ" + "".join(map(chr, range(0x30A1, 0x30F7))),
    "ilod" + "".join(map(chr, range(0x3041, 0x3097))),
)

_IDEOGRAPHS = "\u3400"  # from here on there are too many letters for an index to name each

Rows = Sequence[tuple[str, str, str]]  # key, code and cells


class Link(NamedTuple):
    letter: str  # the index lists the link under this letter
    label: str
    address: str
    is_home: bool = False

    @property
    def alphabet(self) -> str:
        """Return the letter's alphabet, such as "LATIN".

        An index keeps alphabets apart, because Latin, Greek and Cyrillic each have a letter that
        looks like A.
        """
        return unicodedata.name(self.letter, "").partition(" ")[0]


@lru_cache(maxsize=1 << 16)
def sort_key(text: str) -> str:
    """Return `text` without case, accents or punctuation.

    It stays in its own script, where its readers will look for it.
    """
    plain = unicodedata.normalize("NFKD", text[:_MAX_TEXT]).casefold()
    plain = _ACCENTS.sub("", plain).replace(",", " ")
    if not plain.isascii():
        plain = plain.translate(_EQUIVALENT_LETTERS)
    if not plain.replace(" ", "").isalnum():
        plain = "".join(
            symbol if unicodedata.category(symbol)[0] in "LMN" else " " for symbol in plain
        )
    return " ".join(plain.split())[:60]


class List(ABC):
    """Sorted rows on pages of bounded size, under an index of at most two levels."""

    folder: str  # also the name of its template and of its title's message

    def __init__(self, job: Job, renderer: Renderer) -> None:
        self._job = job
        self._renderer = renderer
        self._pages = Partition(job.state, f"list_{self.folder}")
        job.state.execute(
            "CREATE TABLE IF NOT EXISTS list_links (path PRIMARY KEY, links) WITHOUT ROWID"
        )

    @abstractmethod
    def rows_of(self, person: PublicPerson) -> Mapping[str, str]:
        """Return the person's rows in this list, by sort key."""

    @abstractmethod
    def content(self, rows: Rows) -> dict[str, object]:
        """Return the template's values for one page."""

    def headings(self, rows: Rows) -> list[Link]:
        """Return links to the headings of a page, if an index should name them."""
        return []

    def update(self, persons: Iterable[PublicPerson], gone: Iterable[str]) -> None:
        rows: dict[str, Mapping[str, str]] = {code: {} for code in gone}
        rows |= {person.code: self.rows_of(person) for person in persons}
        self._pages.put(rows)

    def finish(self, people: int) -> None:
        steps = max(1, math.ceil(people / _STEP))
        changed, dropped = self._pages.refresh(_ROWS * steps)
        if not (changed or dropped or self._job.full):
            return
        spans, stale = list(self._pages.spans()), set(changed)
        earlier = set(self._job.output.paths(self.folder))
        template = f"{self.folder}.html"
        if len(spans) == 1:  # one page needs no index
            paths = [f"{self.folder}/index.html"]
            self._write(paths[0], template, [], **self.content(self._pages.rows(spans[0])))
        else:
            paths = [f"{self.folder}/{span.name}.html" for span in spans]
            for path, span in zip(paths, spans, strict=True):
                if span in stale or path not in earlier:
                    rows = self._pages.rows(span)
                    links = self._links(span, rows)
                    self._write(path, template, links, part=_label(span), **self.content(rows))
            paths += self._write_indexes(paths)
        for path in earlier.difference(paths):
            self._job.output.remove(path)
            self._job.state.execute("DELETE FROM list_links WHERE path = ?", (path,))

    def _write_indexes(self, pages: Iterable[str]) -> list[str]:
        """Write the index pages whose links have changed. Return the paths of all index pages."""
        paths = []
        for name, part, links in self._indexes(pages):
            path = f"{self.folder}/{name}"
            paths.append(path)
            if self._saved_links(path) != json.dumps([part, links]):
                self._write(path, "list_index.html", [part, links], part=part, links=links)
        return paths

    def _write(self, path: str, template: str, links_to_save: object, /, **values: Any) -> None:
        page = self._renderer.page(
            template, self._renderer.shared, "../", heading=self.folder, **values
        )
        self._job.output.write(path, page, self.folder)
        self._job.state.execute(
            "INSERT OR REPLACE INTO list_links VALUES (?, ?)", (path, json.dumps(links_to_save))
        )

    def _saved_links(self, path: str) -> str:
        """Return the JSON saved for `path`: the links into a page, or the links on an index."""
        row = self._job.state.execute(
            "SELECT links FROM list_links WHERE path = ?", (path,)
        ).fetchone()
        return str(row[0]) if row else ""

    def _links(self, span: Span, rows: Rows) -> tuple[list[Link], list[Link]]:
        """Return two sets of links into a page: by first letter, and by heading if few enough."""
        file = f"{span.name}.html"
        letters = list(dict.fromkeys(key[0] for key, _, _ in rows))
        ideographs = [letter for letter in letters if letter >= _IDEOGRAPHS]
        if span.prefix:
            letter_links = [Link(letters[0], _label(span), file)]
        else:
            letter_links = [
                Link(one, _title(one), f"{file}#{_anchor(one)}")
                for one in letters
                if one < _IDEOGRAPHS
            ]
            if ideographs:
                label = " – ".join(dict.fromkeys((ideographs[0], ideographs[-1])))
                letter_links.append(Link(ideographs[0], label, f"{file}#{_anchor(ideographs[0])}"))
        if _KEY_SEPARATOR in span.prefix:  # one of several pages for a single place or name
            return letter_links, letter_links
        heading_links = [
            link._replace(letter=min([link.letter, *ideographs[:1]]), address=file + link.address)
            for link in self.headings(rows)
        ]
        return letter_links, heading_links if len(heading_links) <= _MOST_LINKS else []

    def _indexes(self, paths: Iterable[str]) -> Iterator[tuple[str, str, list[Link]]]:
        """Yield each index to these pages: its file name, its part of the list, and its links."""
        letter_links: list[Link] = []
        heading_links: list[Link] = []
        has_headings = False
        for path in paths:
            by_letter, by_heading = (
                [Link(*link) for link in links] for links in json.loads(self._saved_links(path))
            )
            letter_links += by_letter
            heading_links += by_heading or by_letter
            has_headings |= by_heading not in ([], by_letter)
        if has_headings and len(heading_links) <= _MOST_LINKS:
            yield "index.html", "", heading_links
            return
        detailed = {
            letter: list(group) for letter, group in groupby(heading_links, attrgetter("letter"))
        }
        top = []
        for letter, group in groupby(letter_links, attrgetter("letter")):
            pages = list(group)
            links = detailed[letter] if len(detailed[letter]) <= 2 * _MOST_LINKS else pages
            link = pages[0]
            if len(pages) > 1 or letter < _IDEOGRAPHS:
                link = link._replace(label=_title(letter))
            if len(links) > 1:
                link = link._replace(address=f"{_anchor(letter)}.html")
                yield link.address, link.label, links
            top.append(link)
        yield "index.html", "", top


class Names(List):
    folder = "names"

    def rows_of(self, person: PublicPerson) -> Mapping[str, str]:
        others = [*person.full_name.split("\n")[1:], *person.alternate_names.split("\n")]
        entries: dict[str, str] = {}
        for name in (
            person.name,
            _family_first(person),
            *(f"{other} ({person.name})" for other in others if other),
        ):
            if name and len(entries) < _MAX_ENTRIES:
                entries.setdefault(sort_key(name) or "#", _shortened(name))
        town = _shortened(person.home_town)
        # Namesakes are sorted by town, so that a reader can tell which page to open.
        return {
            f"{key}{_KEY_SEPARATOR}{sort_key(town)}": _CELL_SEPARATOR.join((name, person.age, town))
            for key, name in entries.items()
        }

    def content(self, rows: Rows) -> dict[str, object]:
        letters = groupby(rows, lambda row: row[0][0])
        return {
            "letters": [
                (
                    _anchor(letter),
                    [
                        (person_path(code), *cells.split(_CELL_SEPARATOR))
                        for _, code, cells in group
                    ],
                )
                for letter, group in letters
            ]
        }


class Place(NamedTuple):
    letter: str
    name: str
    anchor: str
    is_home: bool  # the place is their home town, as nobody has reported where they are
    rows: Iterator[tuple[str, ...]]  # code, name, age, town, status, date and whether unverified


class Places(List):
    folder = "places"

    def rows_of(self, person: PublicPerson) -> Mapping[str, str]:
        seen = person.location_note
        # Bare coordinates do not name a place.
        if seen and not any(map(str.isalpha, seen.location)):
            seen = None
        place = _shortened(seen.location if seen else person.home_town)
        if not sort_key(place):
            return {}
        unverified = any(
            source.unverified for source in (person.status_note or person, seen) if source
        )
        name, town = _shortened(person.name), _shortened(person.home_town)
        cells = (
            place,
            name,
            person.age,
            town,
            person.status,
            person.status_date,
            "1" if unverified else "",
        )
        # A trailing space marks a home town, and sorts it after reports from the same place.
        place_key = sort_key(place) + ("" if seen else " ")
        return {f"{place_key}{_KEY_SEPARATOR}{sort_key(name)}": _CELL_SEPARATOR.join(cells)}

    def content(self, rows: Rows) -> dict[str, object]:
        letters = groupby(_places(rows), attrgetter("letter"))
        return {"letters": [(_anchor(letter), list(places)) for letter, places in letters]}

    def headings(self, rows: Rows) -> list[Link]:
        return [
            Link(place.letter, place.name, f"#{place.anchor}", place.is_home)
            for place in _places(rows)
        ]


def _places(rows: Rows) -> Iterator[Place]:
    for key, group in groupby(rows, lambda row: row[0].partition(_KEY_SEPARATOR)[0]):
        people = list(group)
        _, _, first_cells = people[0]
        place = first_cells.partition(_CELL_SEPARATOR)[0]
        shown = ((code, *cells.split(_CELL_SEPARATOR)[1:]) for _, code, cells in people)
        anchor = sha256(key.encode()).hexdigest()[:8]
        yield Place(key[0], place, anchor, is_home=key.endswith(" "), rows=shown)


def _family_first(person: PublicPerson) -> str:
    if person.family_name and person.given_name:
        return f"{person.family_name}, {person.given_name}"
    *given, last = person.name.split() or [""]
    return f"{last}, {' '.join(given)}" if given else ""


def _shortened(text: str) -> str:
    return text if len(text) <= _MAX_TEXT else text[:_MAX_TEXT] + "…"


def _anchor(letter: str) -> str:
    return f"letter-{ord(letter):x}"


def _label(span: Span) -> str:
    """Return a page's label, such as "Mar – Mas", or "Central School: A – L" within one place."""
    shared, separator, _ = span.prefix.partition(_KEY_SEPARATOR)
    to_strip = shared + separator if separator else ""
    titles = [_title(bound.removeprefix(to_strip)) for bound in span.bounds]
    ends = " – ".join(dict.fromkeys(filter(None, titles)))
    return f"{_title(shared)}: {ends}".removesuffix(": ") if separator else ends


def _title(key: str) -> str:
    text = key.replace(_KEY_SEPARATOR, ", ").replace(" ,", ",").strip(", ")
    return unicodedata.normalize("NFC", text.title())

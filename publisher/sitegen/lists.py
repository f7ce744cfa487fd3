"""The A-Z list and the lists by place: the way to a person without JavaScript, and on paper."""

import json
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

# Pages hold this many more rows for each step in the registry's size, so that their number stays bounded.
_ROWS, _STEP = 200, 125_000
_MOST_LINKS = 120  # on an index, before it is cut by letters
_MOST_ENTRIES = 3  # of one person in the A-Z list
_LONGEST = 120  # characters of a name or place; the person's page has the rest

_THEN = "\x02"  # between the parts of a key, and before any letter in order
_CELL = "\x00"  # between the cells of a row: no stored text holds it
_ACCENTS = re.compile("[\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0670\u0640\u3099\u309a'’]")
_ALIKE = str.maketrans(
    "ıłøđ" + "".join(map(chr, range(0x30A1, 0x30F7))),
    "ilod" + "".join(map(chr, range(0x3041, 0x3097))),
)

_IDEOGRAPHS = "\u3400"  # from here on there are too many letters for an index to name each

Rows = Sequence[tuple[str, str, str]]  # key, code and cells


class Link(NamedTuple):
    letter: str  # under which an index files it
    label: str
    address: str
    is_home: bool = False

    @property
    def alphabet(self) -> str:
        """An index keeps alphabets apart: Latin, Greek and Cyrillic each have a letter that looks like A."""
        return unicodedata.name(self.letter, "").partition(" ")[0]


@lru_cache(maxsize=1 << 16)
def sort_key(text: str) -> str:
    """Without case, accents or punctuation, but in its own script, where its readers will look for it."""
    plain = _ACCENTS.sub("", unicodedata.normalize("NFKD", text[:_LONGEST]).casefold()).replace(
        ",", " "
    )
    if not plain.isascii():
        plain = plain.translate(_ALIKE)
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
        """By key."""

    @abstractmethod
    def content(self, rows: Rows) -> dict[str, object]:
        """What the template needs for one page."""

    def headings(self, rows: Rows) -> list[Link]:
        """The parts of a page, if an index should name them."""
        return []

    def update(self, persons: Iterable[PublicPerson], gone: Iterable[str]) -> None:
        self._pages.put(
            {code: {} for code in gone} | {person.code: self.rows_of(person) for person in persons}
        )

    def finish(self, people: int) -> None:
        changed, dropped = self._pages.refresh(_ROWS * max(1, -(-people // _STEP)))
        if not (changed or dropped or self._job.full):
            return
        spans, stale = list(self._pages.spans()), set(changed)
        earlier = set(self._job.output.paths(self.folder))
        if len(spans) == 1:  # one page needs no index
            paths = [f"{self.folder}/index.html"]
            self._write(
                paths[0], f"{self.folder}.html", [], **self.content(self._pages.rows(spans[0]))
            )
        else:
            paths = [f"{self.folder}/{span.name}.html" for span in spans]
            for path, span in zip(paths, spans, strict=True):
                if span in stale or path not in earlier:
                    rows = self._pages.rows(span)
                    links = self._links(span, rows)
                    self._write(
                        path, f"{self.folder}.html", links, part=_label(span), **self.content(rows)
                    )
            paths += self._write_indexes(paths)
        for path in earlier.difference(paths):
            self._job.output.remove(path)
            self._job.state.execute("DELETE FROM list_links WHERE path = ?", (path,))

    def _write_indexes(self, pages: Iterable[str]) -> list[str]:
        """Only those whose links have changed. Returns the paths of all."""
        paths = []
        for name, part, links in self._indexes(pages):
            paths.append(path := f"{self.folder}/{name}")
            if self._remembered(path) != json.dumps([part, links]):
                self._write(path, "list_index.html", [part, links], part=part, links=links)
        return paths

    def _write(self, path: str, template: str, to_remember: object, /, **values: Any) -> None:
        page = self._renderer.page(
            template, self._renderer.shared, "../", heading=self.folder, **values
        )
        self._job.output.write(path, page, self.folder)
        self._job.state.execute(
            "INSERT OR REPLACE INTO list_links VALUES (?, ?)", (path, json.dumps(to_remember))
        )

    def _remembered(self, path: str) -> str:
        """As JSON: the links into a page, or those that an index shows."""
        row = self._job.state.execute(
            "SELECT links FROM list_links WHERE path = ?", (path,)
        ).fetchone()
        return str(row[0]) if row else ""

    def _links(self, span: Span, rows: Rows) -> tuple[list[Link], list[Link]]:
        """Two ways into a page: by its first letters, and by its headings if they are few."""
        file = f"{span.name}.html"
        letters = list(dict.fromkeys(key[0] for key, _, _ in rows))
        ideographs = [letter for letter in letters if letter >= _IDEOGRAPHS]
        if span.prefix:
            rough = [Link(letters[0], _label(span), file)]
        else:
            rough = [
                Link(one, _title(one), f"{file}#{_anchor(one)}")
                for one in letters
                if one < _IDEOGRAPHS
            ]
            if ideographs:
                label = " – ".join(dict.fromkeys((ideographs[0], ideographs[-1])))
                rough.append(Link(ideographs[0], label, f"{file}#{_anchor(ideographs[0])}"))
        if _THEN in span.prefix:  # one of several pages for a single place or name
            return rough, rough
        fine = [
            link._replace(letter=min([link.letter, *ideographs[:1]]), address=file + link.address)
            for link in self.headings(rows)
        ]
        return rough, fine if len(fine) <= _MOST_LINKS else []

    def _indexes(self, paths: Iterable[str]) -> Iterator[tuple[str, str, list[Link]]]:
        """The file's name, the part of the list and the links of each index to these pages."""
        rough: list[Link] = []
        fine: list[Link] = []
        has_headings = False
        for path in paths:
            by_letter, by_heading = (
                [Link(*link) for link in links] for links in json.loads(self._remembered(path))
            )
            rough += by_letter
            fine += by_heading or by_letter
            has_headings |= by_heading not in ([], by_letter)
        if has_headings and len(fine) <= _MOST_LINKS:
            yield "index.html", "", fine
            return
        detailed = {letter: list(group) for letter, group in groupby(fine, attrgetter("letter"))}
        top = []
        for letter, group in groupby(rough, attrgetter("letter")):
            pages = list(group)
            links = detailed[letter] if len(detailed[letter]) <= 2 * _MOST_LINKS else pages
            link = (
                pages[0]
                if len(pages) == 1 and letter >= _IDEOGRAPHS
                else pages[0]._replace(label=_title(letter))
            )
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
            if name and len(entries) < _MOST_ENTRIES:
                entries.setdefault(sort_key(name) or "#", _shortened(name))
        town = _shortened(person.home_town)
        # Namesakes are in the order of their towns, which is how a reader can tell which page to open.
        return {
            f"{key}{_THEN}{sort_key(town)}": _CELL.join((name, person.age, town))
            for key, name in entries.items()
        }

    def content(self, rows: Rows) -> dict[str, object]:
        letters = groupby(rows, lambda row: row[0][0])
        return {
            "letters": [
                (
                    _anchor(letter),
                    [(person_path(code), *cells.split(_CELL)) for _, code, cells in group],
                )
                for letter, group in letters
            ]
        }


class Place(NamedTuple):
    letter: str
    name: str
    anchor: str
    is_home: bool  # the people's home town, for want of any report of where they are
    rows: Iterator[tuple[str, ...]]  # code, name, age, town, status, date and whether unverified


class Places(List):
    folder = "places"

    def rows_of(self, person: PublicPerson) -> Mapping[str, str]:
        seen = person.location_note
        if seen and not any(map(str.isalpha, seen.location)):  # a pin's coordinates name no wall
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
        return {f"{sort_key(place)}{'' if seen else ' '}{_THEN}{sort_key(name)}": _CELL.join(cells)}

    def content(self, rows: Rows) -> dict[str, object]:
        letters = groupby(_places(rows), attrgetter("letter"))
        return {"letters": [(_anchor(letter), list(places)) for letter, places in letters]}

    def headings(self, rows: Rows) -> list[Link]:
        return [
            Link(place.letter, place.name, f"#{place.anchor}", place.is_home)
            for place in _places(rows)
        ]


def _places(rows: Rows) -> Iterator[Place]:
    for key, group in groupby(rows, lambda row: row[0].partition(_THEN)[0]):
        people = list(group)
        place = people[0][2].partition(_CELL)[0]
        shown = ((code, *cells.split(_CELL)[1:]) for _, code, cells in people)
        yield Place(key[0], place, sha256(key.encode()).hexdigest()[:8], key.endswith(" "), shown)


def _family_first(person: PublicPerson) -> str:
    if person.family_name and person.given_name:
        return f"{person.family_name}, {person.given_name}"
    *given, last = person.name.split() or [""]
    return f"{last}, {' '.join(given)}" if given else ""


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST else text[:_LONGEST] + "…"


def _anchor(letter: str) -> str:
    return f"letter-{ord(letter):x}"


def _label(span: Span) -> str:
    """Such as "Mar – Mas", or "Central School: A – L" for a part of one place."""
    whole, then, _ = span.prefix.partition(_THEN)
    ends = " – ".join(
        dict.fromkeys(
            filter(
                None,
                (
                    _title(bound.removeprefix(whole + then) if then else bound)
                    for bound in span.bounds
                ),
            )
        )
    )
    return f"{_title(whole)}: {ends}".removesuffix(": ") if then else ends


def _title(key: str) -> str:
    return unicodedata.normalize(
        "NFC", key.replace(_THEN, ", ").replace(" ,", ",").strip(", ").title()
    )

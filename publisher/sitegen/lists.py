"""The A-Z list and the lists by place: the way to a person without JavaScript, and on paper."""

import json
import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from hashlib import sha256
from itertools import groupby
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
    "ıłøđ" + "".join(map(chr, range(0x30A1, 0x30F7))), "ilod" + "".join(map(chr, range(0x3041, 0x3097)))
)

Link = tuple[str, str]  # label and address


@lru_cache(maxsize=1 << 16)
def sort_key(text: str) -> str:
    """Without case, accents or punctuation, but in its own script, where its readers will look for it."""
    plain = _ACCENTS.sub("", unicodedata.normalize("NFKD", text[:_LONGEST]).casefold()).translate(_ALIKE)
    if not plain.replace(" ", "").isalnum():
        plain = "".join(symbol if unicodedata.category(symbol)[0] in "LMN" else " " for symbol in plain)
    return " ".join(plain.split())[:60]


class _Pages(Partition):
    def resize(self, capacity: int) -> None:
        """Cut the rows afresh, if they were last cut for another capacity."""
        self._state.execute("CREATE TABLE IF NOT EXISTS capacities (cuts PRIMARY KEY, capacity) WITHOUT ROWID")
        query = "SELECT 1 FROM capacities WHERE cuts = ? AND capacity = ?"
        if not self._state.execute(query, (self._cuts, capacity)).fetchone():
            self._state.execute(f"DELETE FROM {self._cuts}")
            self._state.execute("INSERT OR REPLACE INTO capacities VALUES (?, ?)", (self._cuts, capacity))
        self._capacity = capacity


class List(ABC):
    """Sorted rows on pages of bounded size, under an index of at most two levels."""

    folder: str  # also the name of its template and of its title's message

    def __init__(self, job: Job, renderer: Renderer) -> None:
        self._job = job
        self._renderer = renderer
        self._pages = _Pages(job.state, f"list_{self.folder}", _ROWS)
        job.state.execute("CREATE TABLE IF NOT EXISTS list_headings (path PRIMARY KEY, links) WITHOUT ROWID")

    @abstractmethod
    def rows_of(self, person: PublicPerson) -> Mapping[str, str]:
        """By key."""

    @abstractmethod
    def content(self, rows: Sequence[tuple[str, str, str]]) -> tuple[dict[str, object], list[Link]]:
        """What the template needs for one page, and the page's headings, if the index should name them."""

    def update(self, persons: Iterable[PublicPerson], gone: Iterable[str]) -> None:
        for person in persons:
            self._pages.put(person.code, self.rows_of(person))
        for code in gone:
            self._pages.put(code, {})

    def finish(self, people: int) -> None:
        self._pages.resize(_ROWS * max(1, -(-people // _STEP)))
        changed, dropped = self._pages.refresh()
        spans = list(self._pages.spans())
        if spans and not changed and not dropped:
            return
        state, output, unit = self._job.state, self._job.output, f"list {self.folder}"
        written = set(output.paths(unit))
        paths = {self._path(span): span for span in spans} if len(spans) > 1 else {}
        for path in written - paths.keys():
            output.remove(path)
            state.execute("DELETE FROM list_headings WHERE path = ?", (path,))
        stale = set(changed)
        for path, span in paths.items():
            if span in stale or path not in written:
                values, headings = self.content(self._pages.rows(span))
                output.write(path, self._render(f"{self.folder}.html", part=_label(span), **values), unit)
                links = json.dumps(headings if len(headings) <= _MOST_LINKS // 2 else [])
                state.execute("INSERT OR REPLACE INTO list_headings VALUES (?, ?)", (path, links))
        output.replace(f"index {self.folder}", {f"{self.folder}/{name}": page for name, page in self._index(spans)})

    def _index(self, spans: Sequence[Span]) -> Iterable[tuple[str, str]]:
        if len(spans) == 1:
            yield "index.html", self._render(f"{self.folder}.html", **self.content(self._pages.rows(spans[0]))[0])
            return
        links = self._links(spans)
        if len(links) > _MOST_LINKS or (len(spans) > _MOST_LINKS // 4 and len(links) == len(spans)):
            links = []
            for letter, group in groupby(spans, lambda span: (span.prefix + span.first)[0]):
                first, *others = group
                if others:
                    name, label = f"letter-{ord(letter):x}.html", _title(letter)
                    yield name, self._render("list_index.html", part=label, links=self._links([first, *others]))
                    links.append((label, name))
                else:
                    links.append((_label(first), f"{first.name}.html"))
        yield "index.html", self._render("list_index.html", links=links)

    def _links(self, spans: Sequence[Span]) -> list[Link]:
        """To each heading while they are few, or else to each page."""
        links: list[Link] = []
        for span in spans:
            query = "SELECT links FROM list_headings WHERE path = ?"
            headings = json.loads(self._job.state.execute(query, (self._path(span),)).fetchone()[0])
            links += [(label, f"{span.name}.html{anchor}") for label, anchor in headings or [(_label(span), "")]]
            if len(links) > 2 * _MOST_LINKS:
                return [(_label(span), f"{span.name}.html") for span in spans]
        return links

    def _path(self, span: Span) -> str:
        return f"{self.folder}/{span.name}.html"

    def _render(self, template: str, **values: Any) -> str:
        return self._renderer.page(template, self._renderer.shared, "../", heading=self.folder, **values)


class Names(List):
    folder = "names"

    def rows_of(self, person: PublicPerson) -> Mapping[str, str]:
        others = [*person.full_name.split("\n")[1:], *person.alternate_names.split("\n")]
        entries: dict[str, str] = {}
        for name in (person.name, _family_first(person), *(f"{other} ({person.name})" for other in others if other)):
            if name and len(entries) < _MOST_ENTRIES:
                entries.setdefault(sort_key(name) or "#", _shortened(name))
        town = _shortened(person.home_town)
        # Namesakes are in the order of their towns, which is how a reader can tell which page to open.
        return {f"{key}{_THEN}{sort_key(town)}": _CELL.join((name, person.age, town)) for key, name in entries.items()}

    def content(self, rows: Sequence[tuple[str, str, str]]) -> tuple[dict[str, object], list[Link]]:
        return {"rows": [(person_path(code), *row.split(_CELL)) for _, code, row in rows]}, []


class Row(NamedTuple):
    code: str
    place: str
    name: str
    age: str
    town: str
    status: str
    date: str
    unverified: str


class Place(NamedTuple):
    name: str
    anchor: str
    is_home: bool  # the people's home town, for want of any report of where they are
    rows: list[Row]


class Places(List):
    folder = "places"

    def rows_of(self, person: PublicPerson) -> Mapping[str, str]:
        seen = person.location_note
        if seen and not any(map(str.isalpha, seen.location)):  # a pin's coordinates name no wall
            seen = None
        place = _shortened(seen.location if seen else person.home_town)
        if not sort_key(place):
            return {}
        unverified = any(source.unverified for source in (person.status_note or person, seen) if source)
        name, town = _shortened(person.name), _shortened(person.home_town)
        cells = (place, name, person.age, town, person.status, person.status_date, "1" if unverified else "")
        return {f"{sort_key(place)}{'' if seen else ' '}{_THEN}{sort_key(name)}": _CELL.join(cells)}

    def content(self, rows: Sequence[tuple[str, str, str]]) -> tuple[dict[str, object], list[Link]]:
        places, links = [], []
        for key, group in groupby(rows, lambda row: row[0].partition(_THEN)[0]):
            people = [Row(code, *row.split(_CELL)) for _, code, row in group]
            place = Place(people[0].place, sha256(key.encode()).hexdigest()[:8], key.endswith(" "), people)
            places.append(place)
            links.append((place.name, f"#{place.anchor}"))
        if len(places) == 1:  # perhaps one page of several for a large place
            links = [(f"{places[0].name}: {_title(rows[0][0].partition(_THEN)[2][:3])}…", "")]
        return {"places": places}, links


def _family_first(person: PublicPerson) -> str:
    if person.family_name and person.given_name:
        return f"{person.family_name}, {person.given_name}"
    *given, last = person.name.split() or [""]
    return f"{last}, {' '.join(given)}" if given else ""


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST else text[:_LONGEST] + "…"


def _label(span: Span) -> str:
    return " – ".join(dict.fromkeys(map(_title, span.bounds)))


def _title(key: str) -> str:
    return unicodedata.normalize("NFC", key.replace(_THEN, ", ").replace(" ,", ",").strip(", ").title())

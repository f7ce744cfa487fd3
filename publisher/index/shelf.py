"""The index on disk: volumes, and a catalogue that says which of their people still count.

Replacing the catalogue is the only step that changes what a reader sees, so a crash leaves the old index
whole. One process at a time may write; any number may read.
"""

import json
import secrets
import shutil
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from publisher.index.volume import Volume, checksum, write_volume
from publisher.names.candidate import Candidate

VOLUME_SIZE = 100_000
"""The most people in one volume, which bounds the time and the memory that writing one takes."""
_SMALL = 500
_CATALOGUE = "catalogue.json"


class Damaged(Exception):
    """The files are not what the catalogue says."""


@dataclass(frozen=True)
class Entry:
    name: str
    size: int
    checksum: int
    struck: tuple[int, ...] = ()
    """The numbers of people who have since changed or gone."""


@dataclass(frozen=True)
class Catalogue:
    identity: str
    cursor: int = 0
    entries: tuple[Entry, ...] = ()


class Shelf:
    """One thread's view of the folder."""

    def __init__(self, folder: Path, identity: str) -> None:
        self._folder = folder
        self.catalogue = Catalogue(identity)
        self.volumes: dict[str, Volume] = {}
        self._text = b""

    def close(self) -> None:
        self._open(Catalogue(self.catalogue.identity))
        self._text = b""

    def reload(self) -> bool:
        """Take up what is on disk now, and say whether that is new. A missing index is an empty one."""
        text = self._read()
        while text != self._text:
            try:
                self._open(self._parsed(text))
            except (OSError, ValueError, TypeError, KeyError, Damaged) as error:
                # A writer may have cleared the volumes away since we read the catalogue.
                if (again := self._read()) == text:
                    raise Damaged(str(error)) from error
                text = again
            else:
                self._text = text
                return True
        return False

    def locate(self, code: str) -> Iterable[tuple[Entry, int]]:
        """Every place where a person was ever written, the latest first."""
        for entry in reversed(self.catalogue.entries):
            if (number := self.volumes[entry.name].number_of(code)) is not None:
                yield entry, number

    def discard(self) -> None:
        """A reader's way to have the next writer start again, as that one may have the volumes open already."""
        self.close()
        (self._folder / _CATALOGUE).unlink(missing_ok=True)

    def clear(self) -> None:
        self.close()
        self._publish(self.catalogue)

    def write(self, changes: Mapping[str, Candidate | None], cursor: int) -> None:
        """File people as they are now; None is for somebody who is gone."""
        struck = {entry.name: set(entry.struck) for entry in self.catalogue.entries}
        fresh = []
        for code, person in changes.items():
            entry, number = next(((e, n) for e, n in self.locate(code) if n not in struck[e.name]), (None, 0))
            if entry and self.volumes[entry.name].person(number) == person:
                continue
            if entry:
                struck[entry.name].add(number)
            if person:
                fresh.append(person)
        kept = []
        entries = [replace(one, struck=tuple(sorted(struck[one.name]))) for one in self.catalogue.entries]
        # Small volumes join the new one, so that there are few; worn ones too, so that they stay quick.
        for entry in sorted(entries, key=lambda entry: entry.size):
            small = entry.size < max(2 * len(fresh), 50 if fresh else 0)
            worn = entry.struck and (entry.size < _SMALL or 4 * len(entry.struck) > entry.size)
            if (small or worn) and len(fresh) + entry.size - len(entry.struck) <= VOLUME_SIZE:
                fresh += self._living(entry)
            else:
                kept.append(entry)
        self._publish(replace(self.catalogue, cursor=cursor, entries=(*kept, *self._written(fresh))))

    def compact(self) -> None:
        """Write again each volume that holds somebody who is struck out."""
        for worn in [entry for entry in self.catalogue.entries if entry.struck]:
            others = [entry for entry in self.catalogue.entries if entry.name != worn.name]
            self._publish(replace(self.catalogue, entries=(*others, *self._written(self._living(worn)))))
        self._sweep()

    def _living(self, entry: Entry) -> list[Candidate]:
        numbers = sorted(set(range(entry.size)).difference(entry.struck))
        return [self.volumes[entry.name].person(number) for number in numbers]

    def _written(self, people: list[Candidate]) -> list[Entry]:
        if not people:
            return []
        folder = self._folder / secrets.token_hex(8)
        self._folder.mkdir(exist_ok=True)
        write_volume(folder, people)
        return [Entry(folder.name, len(people), checksum(folder))]

    def _publish(self, catalogue: Catalogue) -> None:
        self._folder.mkdir(exist_ok=True)
        draft = self._folder / "draft.json"
        draft.write_text(json.dumps(asdict(catalogue)))
        draft.replace(self._folder / _CATALOGUE)
        self.reload()
        self._sweep()

    def _sweep(self) -> None:
        for folder in self._folder.glob("*/"):
            if folder.name not in self.volumes:
                shutil.rmtree(folder, ignore_errors=True)

    def _read(self) -> bytes:
        try:
            return (self._folder / _CATALOGUE).read_bytes()
        except FileNotFoundError:
            return b""

    def _parsed(self, text: bytes) -> Catalogue:
        identity = self.catalogue.identity
        if not text or (found := json.loads(text))["identity"] != identity:
            return Catalogue(identity)
        entries = tuple(Entry(**{**entry, "struck": tuple(entry["struck"])}) for entry in found["entries"])
        return Catalogue(identity, int(found["cursor"]), entries)

    def _open(self, catalogue: Catalogue) -> None:
        for entry in catalogue.entries:
            if entry.name not in self.volumes:
                if checksum(self._folder / entry.name) != entry.checksum:
                    raise Damaged(f"volume {entry.name} has changed")
                self.volumes[entry.name] = Volume(self._folder / entry.name, entry.size)
        for name in self.volumes.keys() - {entry.name for entry in catalogue.entries}:
            self.volumes.pop(name).close()
        self.catalogue = catalogue

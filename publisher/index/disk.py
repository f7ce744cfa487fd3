"""The index on disk: immutable segments, and a manifest that lists them and their deleted people.

Replacing the manifest is the only step that changes what a reader sees, so a crash leaves the old
index whole. One process at a time may write; any number may read.

Whoosh's own incremental writer could do this job, but searches are then several times slower, and
its word counts include deleted people. docs/search.md has the figures.
"""

import json
import secrets
import shutil
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from publisher.index.segment import Segment, checksum, write_segment
from publisher.names.candidate import Candidate

MAX_SEGMENT_SIZE = 100_000
"""The most people in one segment, which bounds the time and the memory that writing one takes."""
_TINY_SEGMENT = 50
"""A segment with fewer people is merged into any new one."""
_SMALL_SEGMENT = 500
"""A segment with fewer people is rewritten as soon as one of them is deleted."""
_MANIFEST = "manifest.json"


class DamagedIndex(Exception):
    """The files are not what the manifest says."""


@dataclass(frozen=True)
class SegmentInfo:
    name: str
    """The name of the segment's folder."""
    size: int
    """How many people were written to it, including those deleted since."""
    checksum: int
    deleted: tuple[int, ...] = ()
    """The document numbers of people who have since changed or gone."""


@dataclass(frozen=True)
class Manifest:
    identity: str
    """Names the store, the rules and the layout. An index with another identity counts as empty."""
    cursor: int = 0
    """The last entry of the change log that the segments include."""
    segments: tuple[SegmentInfo, ...] = ()


class DiskIndex:
    """The index's folder, with its segments open. For one thread at a time."""

    def __init__(self, folder: Path, identity: str) -> None:
        self._folder = folder
        self.manifest = Manifest(identity)
        self.segments: dict[str, Segment] = {}
        self._manifest_json = b""

    def close(self) -> None:
        self._open(Manifest(self.manifest.identity))
        self._manifest_json = b""

    def reload(self) -> bool:
        """Open what is on disk now, and return whether it changed. A missing index is empty."""
        text = self._read_manifest()
        while text != self._manifest_json:
            try:
                self._open(self._parse_manifest(text))
            except (OSError, ValueError, TypeError, KeyError, DamagedIndex) as error:
                # A writer may have removed the segments since we read the manifest.
                if (again := self._read_manifest()) == text:
                    raise DamagedIndex(str(error)) from error
                text = again
            else:
                self._manifest_json = text
                return True
        return False

    def locate(self, code: str) -> Iterator[tuple[str, int]]:
        """The segment and number of each copy of a person, deleted or not, the latest first."""
        for info in reversed(self.manifest.segments):
            if (number := self.segments[info.name].number_of(code)) is not None:
                yield info.name, number

    def discard(self) -> None:
        """Remove the manifest, so that the next writer rebuilds the index.

        For a reader that finds damage. The writer would not notice if it has the segments open.
        """
        self.close()
        (self._folder / _MANIFEST).unlink(missing_ok=True)

    def clear(self) -> None:
        """Replace the index with an empty one."""
        self.close()
        self._commit(self.manifest)

    def write(self, changes: Mapping[str, Candidate | None], cursor: int) -> None:
        """Index the changes up to `cursor`, in one new segment. None means a person is gone."""
        deleted = {info.name: set(info.deleted) for info in self.manifest.segments}
        to_write = []
        for code, person in changes.items():
            copies = self.locate(code)
            current = ((name, number) for name, number in copies if number not in deleted[name])
            if found := next(current, None):
                name, number = found
                if self.segments[name].person(number) == person:
                    continue
                deleted[name].add(number)
            if person:
                to_write.append(person)
        kept = []
        for old in sorted(self.manifest.segments, key=lambda info: info.size):
            info = replace(old, deleted=tuple(sorted(deleted[old.name])))
            if _should_merge(info, len(to_write)):
                to_write += self._undeleted(info)
            else:
                kept.append(info)
        segments = (*kept, *self._write_segment(to_write))
        self._commit(replace(self.manifest, cursor=cursor, segments=segments))

    def compact(self) -> None:
        """Rewrite each segment that holds a deleted person."""
        for old in [info for info in self.manifest.segments if info.deleted]:
            others = [info for info in self.manifest.segments if info.name != old.name]
            rewritten = self._write_segment(self._undeleted(old))
            self._commit(replace(self.manifest, segments=(*others, *rewritten)))
        self._remove_unused_files()

    def _undeleted(self, info: SegmentInfo) -> list[Candidate]:
        numbers = sorted(set(range(info.size)).difference(info.deleted))
        return [self.segments[info.name].person(number) for number in numbers]

    def _write_segment(self, people: list[Candidate]) -> list[SegmentInfo]:
        """Write one segment, or none if there are no people. No reader sees it before a commit."""
        if not people:
            return []
        folder = self._folder / secrets.token_hex(8)
        self._folder.mkdir(exist_ok=True)
        write_segment(folder, people)
        return [SegmentInfo(folder.name, len(people), checksum(folder))]

    def _commit(self, manifest: Manifest) -> None:
        self._folder.mkdir(exist_ok=True)
        draft = self._folder / "draft.json"
        draft.write_text(json.dumps(asdict(manifest)))
        draft.replace(self._folder / _MANIFEST)
        self.reload()
        self._remove_unused_files()

    def _remove_unused_files(self) -> None:
        for path in self._folder.glob("*"):
            if path.name == _MANIFEST or path.name in self.segments:
                continue
            if path.is_dir():
                shutil.rmtree(path, ignore_errors=True)
            else:
                path.unlink(missing_ok=True)

    def _read_manifest(self) -> bytes:
        try:
            return (self._folder / _MANIFEST).read_bytes()
        except FileNotFoundError:
            return b""

    def _parse_manifest(self, text: bytes) -> Manifest:
        identity = self.manifest.identity
        if not text or (found := json.loads(text))["identity"] != identity:
            return Manifest(identity)
        segments = []
        for fields in found["segments"]:
            fields["deleted"] = tuple(fields["deleted"])
            segments.append(SegmentInfo(**fields))
        return Manifest(identity, int(found["cursor"]), tuple(segments))

    def _open(self, manifest: Manifest) -> None:
        """Check and open the segments that are new in `manifest`, and close those it lacks."""
        for info in manifest.segments:
            if info.name not in self.segments:
                if checksum(self._folder / info.name) != info.checksum:
                    raise DamagedIndex(f"segment {info.name} has changed")
                self.segments[info.name] = Segment(self._folder / info.name, info.size)
        for name in self.segments.keys() - {info.name for info in manifest.segments}:
            self.segments.pop(name).close()
        self.manifest = manifest


def _should_merge(info: SegmentInfo, new_size: int) -> bool:
    """Whether to merge a segment into the new one, which has `new_size` people so far.

    Merging the smaller segments keeps them few. Merging those with many deletions keeps them quick.
    """
    deleted = len(info.deleted)
    small_beside_new = new_size > 0 and info.size < max(2 * new_size, _TINY_SEGMENT)
    cheap_to_clean = deleted > 0 and info.size < _SMALL_SEGMENT
    over_a_quarter_deleted = 4 * deleted > info.size
    fits = new_size + info.size - deleted <= MAX_SEGMENT_SIZE
    return fits and (small_beside_new or cheap_to_clean or over_a_quarter_deleted)

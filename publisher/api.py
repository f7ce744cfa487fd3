"""The public Python API. Whatever is released here keeps working in every later release."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from types import TracebackType
from typing import Self

from publisher import registry, sitegen
from publisher.errors import ReuniteError
from publisher.formats.items import FormatError
from publisher.importing.files import FileImport, file_name
from publisher.importing.options import Options
from publisher.index import SearchIndex
from publisher.intake import reports
from publisher.intake.senders import Address
from publisher.intake.statuses import read_status
from publisher.privacy.search_result import SearchResult, search_result
from publisher.records.values import MAX_VALUE, storable
from publisher.review.actions import erase_now
from publisher.store.imports import begin_import, end_import
from publisher.store.removal import expire

__all__ = ["ImportResult", "Registry", "SearchResult"]

# Reports from a program are treated like those typed into `reunite chat`: they are screened, but
# have no hourly limit.
_SENDER = Address("terminal", "python")


@dataclass(frozen=True)
class ImportResult:
    """What an import did. The counts are of persons, except that `rejected` counts notes too."""

    added: int
    updated: int
    unchanged: int
    rejected: int
    warnings: tuple[str, ...]


class Registry:
    """A registry's folder, opened with `Registry.open`. Use it from one thread at a time."""

    def __init__(self, folder: str | PathLike[str]) -> None:
        self._opened: registry.Registry | None = registry.Registry(Path(folder))
        self._index: SearchIndex | None = None

    @classmethod
    def open(cls, folder: str | PathLike[str]) -> Self:
        """Open a folder that `reunite init` made."""
        return cls(folder)

    def close(self) -> None:
        """Release the store and the search index. Closing twice does no harm."""
        if self._index:
            self._index.close()
        if self._opened:
            self._opened.close()
        self._opened = self._index = None

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self.close()

    def import_file(
        self,
        path: str | PathLike[str],
        status: str | None = None,
        source: str | None = None,
    ) -> ImportResult:
        """Import a list or a PFIF file, as `reunite import` does with --status and --source."""
        opened = self._current()
        file = Path(path).absolute()  # so that "-" is not stdin
        if len(source or "") > MAX_VALUE:
            raise ReuniteError(f"The source is longer than the limit of {MAX_VALUE:,} characters.")
        options = Options(
            source=storable(source or "").strip(),
            status=_pfif_status(status),
            zone=opened.settings.zone,
        )
        number = begin_import(opened.store, file_name(file))
        run = FileImport(opened, options, str(number))
        finished = False
        try:
            run.read(file)
            finished = True
        except FormatError as error:
            raise ReuniteError(f"{path} {error}.") from None
        except OSError as error:
            raise ReuniteError(f"{path}: {error.strerror}.") from None
        finally:
            changes = run.report.changes
            end_import(opened.store, number, changes, finished=finished or not changes)
        persons = run.report.outcome.persons
        return ImportResult(
            added=persons.added,
            updated=persons.updated,
            unchanged=persons.unchanged,
            rejected=run.report.rejected,
            warnings=tuple(run.report.warnings),
        )

    def search(self, query: str, limit: int = 10) -> list[SearchResult]:
        """Find people by a name, perhaps with an age or a town, or by a code, best match first."""
        opened = self._current()
        if limit < 1:
            raise ReuniteError(f"The limit of a search must be at least 1, not {limit}.")
        expire(opened.store)
        self._index = self._index or SearchIndex(opened)
        hits = self._index.search(storable(query), limit).hits
        return [search_result(hit.person, strong=hit.strong) for hit in hits]

    def report(
        self,
        name: str,
        status: str,
        age: int | str | None = None,
        place: str | None = None,
    ) -> SearchResult:
        """List a new person, by the rules for a report from the public."""
        opened = self._current()
        news = reports.News(_pfif_status(status), location=storable(place or ""))
        report = reports.Report(storable(name), "" if age is None else str(age), news=news)
        with opened.store.write() as tx:
            filed = reports.report_person(tx, opened.settings.bots, _SENDER, report)
            person = opened.view.within(tx.connection).by_code(filed.code)
        assert person, "whatever of a report is held, the person is listed"
        return search_result(person, strong=True)

    def add_note(
        self,
        code: str,
        text: str,
        status: str | None = None,
        place: str | None = None,
    ) -> None:
        """Add news of a listed person, by the rules for a note from the public."""
        opened = self._current()
        news = reports.News(_pfif_status(status), storable(text or ""), storable(place or ""))
        with opened.store.write() as tx:
            reports.add_news(tx, opened.settings.bots, _SENDER, storable(code), news)

    def delete(self, code: str) -> None:
        """Erase a person and their notes for good, as `reunite delete` does."""
        erase_now(self._current(), storable(code))

    def build(self) -> None:
        """Bring the site, its search and the feeds in public/ up to date."""
        sitegen.build(self._current())

    def _current(self) -> registry.Registry:
        """Return the open registry, after loading any change to reunite.toml."""
        if self._opened is None:
            raise ReuniteError("This Registry object is closed. Open the folder again.")
        self._opened.refresh()
        return self._opened


def _pfif_status(word: str | None) -> str:
    if not word:
        return ""
    if status := read_status(word):
        return status.value
    raise ReuniteError(
        f"{word[:30]!r} is not a status. Give alive, missing, dead or one of PFIF's."
    )

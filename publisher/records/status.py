"""The rules for which of a person's notes decides their status."""

from collections.abc import Sequence

from publisher.records.model import Status
from publisher.records.times import DAY, later


def effective_date(source_date: str, received: str) -> str:
    """Return when a note counts as written, or "" if unknown, which sorts before every date.

    A date up to a day after the note's arrival is taken for a wrong time zone, and counts as the
    time of arrival. A date further ahead means nothing. Either way, the note cannot outrank those
    that arrive after it.
    """
    if source_date <= received:
        return source_date
    return received if source_date <= later(received, DAY) else ""


def deciding_index(statuses: Sequence[str]) -> int | None:
    """Return the index of the status that applies, or None if all are empty.

    `statuses` is oldest first. The latest news wins, or else the latest request for information.
    """
    stated = [index for index, status in enumerate(statuses) if status]
    news = [index for index in stated if statuses[index] != Status.INFORMATION_SOUGHT]
    candidates = news or stated
    return candidates[-1] if candidates else None

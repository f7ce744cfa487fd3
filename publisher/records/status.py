"""Which of a person's notes is the latest word on them."""

from collections.abc import Sequence

from publisher.records.model import Status
from publisher.records.times import DAY, later


def effective_date(source_date: str, received: str) -> str:
    """When a note counts as written. It is "" if that is unknown, which sorts before every date.

    Up to a day ahead of its arrival is a wrong time zone, and counts as the arrival. Further ahead, the
    date means nothing. Either way it cannot outrank the notes that come after it.
    """
    if source_date <= received:
        return source_date
    return received if source_date <= later(received, DAY) else ""


def deciding(statuses: Sequence[str]) -> int | None:
    """Which of these statuses, oldest first, holds: the latest news, or else the latest request for some."""
    stated = [index for index, status in enumerate(statuses) if status]
    news = [index for index in stated if statuses[index] != Status.INFORMATION_SOUGHT]
    return (news or stated)[-1] if stated else None

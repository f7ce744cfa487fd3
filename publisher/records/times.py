"""PFIF's times: UTC text to the second, which sorts in chronological order."""

from datetime import UTC, datetime, timedelta, tzinfo

DAY = 24 * 60 * 60

# The schemas demand a source_date. An undated record is written with this one and read back as
# undated, so that it ranks the same in every registry that it reaches.
UNDATED = "1970-01-01T00:00:00Z"


def format_time(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="seconds")[:-6] + "Z"


def to_datetime(time: str) -> datetime:
    return datetime.fromisoformat(time)


def later(time: str, seconds: int) -> str:
    """Return `time` plus `seconds`, clamped to the ends of the calendar.

    Some producers write the ends of the calendar for "always" and "never".
    """
    try:
        return format_time(to_datetime(time) + timedelta(seconds=seconds))
    except OverflowError:
        return "9999-12-31T23:59:59Z" if seconds > 0 else "0001-01-01T00:00:00Z"


def parse_time(text: str, zone: tzinfo = UTC) -> str | None:
    """Convert any ISO 8601 date or time to a PFIF time, or return None if it is not one.

    A time without an offset is read in `zone`.
    """
    try:
        moment = datetime.fromisoformat(text)
        if len(text) == 20 and text[4::3] == "--T::Z":  # already like 2024-01-31T12:00:00Z
            return text
        return format_time(moment if moment.tzinfo else moment.replace(tzinfo=zone))
    except (ValueError, OverflowError):
        return None

"""Gather the counts that show how the registry is doing. They hold no personal data."""

import time
from collections import Counter
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from bot.outbox.figures import OutboxStats, figures
from publisher.checks import CheckResult
from publisher.deploy.deploying import LastDeploy, last_deploy
from publisher.federation import schedule
from publisher.records.times import format_time, to_datetime
from publisher.registry import Registry
from publisher.review import queues, sorting
from publisher.review.concerns import SECOND_RECORD
from publisher.sitegen.state import STATE_FILE
from publisher.store.schema.desk import arrivals, people

_HOURS, _DAYS = 48, 30


class Bar(NamedTuple):
    start: datetime  # in the registry's zone
    direct: int  # reports from the public and the desk
    imported: int


class Overview(NamedTuple):
    queues: dict[str, int]
    unsorted: int  # changes that the queues and the counts do not reflect yet
    people: dict[str, int]  # by status, "" for none, or NOT_PUBLISHED
    reports: dict[str, int]  # all so far, by the way they came in
    outbox: OutboxStats
    partners: list[CheckResult]
    published: float  # when a build last changed anything, as Unix time, or 0
    deployed: LastDeploy | None


class PeopleCounter:
    """Counts people by status.

    Counting a million takes a moment, so a slow count is cached for 100 times as long as it took.
    """

    def __init__(self) -> None:
        self._counts: dict[str, int] = {}
        self._good_until = 0.0

    def count(self, connection: Connection) -> dict[str, int]:
        started = time.monotonic()
        if started >= self._good_until:
            query = select(people.c.standing, func.count()).group_by(people.c.standing)
            rows = connection.execute(query)
            self._counts = {
                standing: count for standing, count in rows if standing != SECOND_RECORD
            }
            took = time.monotonic() - started
            self._good_until = started + 100 * took if took > 0.02 else 0
        return self._counts


def overview(registry: Registry, counter: PeopleCounter) -> Overview:
    state = registry.private_folder / STATE_FILE
    sizes, partners = queues.sizes(registry), list(schedule.checks(registry))
    with registry.store.read() as connection:
        ways = connection.execute(
            select(arrivals.c.way, func.sum(arrivals.c.amount)).group_by(arrivals.c.way)
        )
        return Overview(
            queues=sizes,
            reports={way: int(amount) for way, amount in ways},
            unsorted=sorting.backlog(connection),
            people=counter.count(connection),
            outbox=figures(connection, registry.store.now()),
            partners=partners,
            published=state.stat().st_mtime if state.exists() else 0,
            deployed=last_deploy(registry),
        )


def reports_over_time(registry: Registry) -> tuple[str, list[Bar]]:
    """Return the chart's unit and its bars, oldest first.

    The unit is "hour" for the first two days of reports, and "day" after that.
    """
    zone, now = registry.settings.zone, registry.store.clock()
    with registry.store.read() as connection:
        recent = arrivals.c.hour >= format_time(now - timedelta(days=_DAYS))[:13]
        counted = connection.execute(select(arrivals).where(recent)).all()
    rows = [(to_datetime(f"{row.hour}:00:00Z"), row.way, row.amount) for row in counted]
    first = min((moment for moment, _, _ in rows), default=now)
    hourly = now - first < timedelta(hours=_HOURS)

    def start_of(moment: datetime) -> datetime:
        if hourly:
            return moment.replace(minute=0, second=0, microsecond=0).astimezone(zone)
        return moment.astimezone(zone).replace(hour=0, minute=0, second=0, microsecond=0)

    if hourly:
        starts = [start_of(now - timedelta(hours=back)) for back in range(_HOURS)]
    else:
        starts = [start_of(now) - timedelta(days=back) for back in range(_DAYS)]
    shown = [start for back, start in enumerate(starts) if back < 12 or start >= start_of(first)]
    amounts: Counter[tuple[datetime, bool]] = Counter()
    for moment, way, amount in rows:
        amounts[start_of(moment), way == "import"] += amount
    bars = [Bar(start, amounts[start, False], amounts[start, True]) for start in reversed(shown)]
    return "hour" if hourly else "day", bars

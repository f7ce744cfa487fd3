"""Pull each source in reunite.toml when it is due, and report on its health."""

import logging
import os
from collections.abc import Iterator

from publisher.checks import CheckResult
from publisher.errors import ReuniteError
from publisher.federation import cursors
from publisher.federation.cursors import SourceStatus
from publisher.federation.fetching import Limits, address_of
from publisher.federation.pulling import pull
from publisher.importing.report import ImportReport
from publisher.records.times import later
from publisher.registry import Registry
from publisher.settings.sources import Source
from publisher.store import reading

log = logging.getLogger(__name__)

# Sources take turns, so a slow one must not keep the others waiting for long.
_SCHEDULED_LIMITS = Limits(seconds=300)
_TOLERATED_FAILURES = 2  # in a row, of a source that has worked


def pull_due(registry: Registry) -> None:
    store = registry.store
    with store.read() as connection:
        if reading.closed(connection):
            return
    for source in registry.settings.sources:
        before = cursors.status_of(store, address_of(source.url))
        if not _is_due(source, before, store.now()) or _lacks_key(source):
            continue
        pull(store, source.url, _SCHEDULED_LIMITS, ImportReport(), key=key_of(source))
        problem = cursors.status_of(store, before.address).problem
        if problem != before.problem:
            level = logging.WARNING if problem else logging.INFO
            log.log(level, "Pulling %s: %s", before.address, problem or "works.")


def key_of(source: Source) -> str:
    """Return the source's API key, or "" if it needs none. Raise if its variable is not set.

    A pull without the key could replace full records with their public view.
    """
    if _lacks_key(source):
        raise ReuniteError(
            f"{address_of(source.url)} needs its key, and {source.key_env} is not set."
        )
    return os.environ.get(source.key_env, "").strip()


def _lacks_key(source: Source) -> bool:
    return bool(source.key_env) and not os.environ.get(source.key_env, "").strip()


def checks(registry: Registry) -> Iterator[CheckResult]:
    for source in registry.settings.sources:
        status = cursors.status_of(registry.store, address_of(source.url))
        yield _health(source, status, registry.store.now())


def _is_due(source: Source, status: SourceStatus, now: str) -> bool:
    """Return whether it is time to pull the source.

    After a failure it is retried in one minute, then two, then four, up to its usual interval.
    """
    minutes = source.every_minutes
    if status.failures:
        minutes = min(minutes, 2 ** min(status.failures - 1, 20))
    if not status.attempted or now < status.attempted:  # the clock was set back
        return True
    return now >= later(status.attempted, 60 * minutes)


def _health(source: Source, status: SourceStatus, now: str) -> CheckResult:
    subject = f"Source {status.address}"
    advice = f"Run `reunite pull {status.address}` to see more."
    if _lacks_key(source):
        return CheckResult(
            subject,
            "problem",
            f"{source.key_env} is not set.",
            "Set it to the key that the partner gave.",
        )
    if not status.attempted:
        return CheckResult(
            subject,
            "warning",
            "It has never been pulled.",
            "Start `reunite serve`, which pulls it.",
        )
    last = (
        f"Last pulled at {status.succeeded}."
        if status.succeeded
        else "It has never been pulled whole."
    )
    if status.failures:
        tolerated = status.succeeded and status.failures <= _TOLERATED_FAILURES
        times = "once" if status.failures == 1 else f"{status.failures:,} times in a row"
        detail = f"It failed {times}: {status.problem} {last}"
        return CheckResult(subject, "warning" if tolerated else "problem", detail, advice)
    if now > later(status.succeeded, 3 * 60 * source.every_minutes + _SCHEDULED_LIMITS.seconds):
        return CheckResult(
            subject, "warning", f"It is overdue. {last}", "Check that `reunite serve` is running."
        )
    if status.problem:
        return CheckResult(subject, "warning", f"{status.problem} {last}", advice)
    return CheckResult(subject, "ok", last)

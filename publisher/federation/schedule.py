"""The sources of reunite.toml: pulling each when it is due, and saying how each is doing."""

import logging
import os
from collections.abc import Iterator

from publisher.checks import CheckResult
from publisher.errors import ReuniteError
from publisher.federation import cursors
from publisher.federation.cursors import Standing
from publisher.federation.fetching import Limits, address_of
from publisher.federation.pulling import pull
from publisher.importing.report import ImportReport
from publisher.records.times import later
from publisher.registry import Registry
from publisher.settings.sources import Source
from publisher.store import reading

log = logging.getLogger(__name__)

# Sources take turns, so a slow one must not keep the others waiting for long.
_TURN = Limits(seconds=300)
_TOLERATED_FAILURES = 2  # in a row, of a source that has worked


def pull_due(registry: Registry) -> None:
    store = registry.store
    with store.read() as connection:
        if reading.closed(connection):
            return
    for source in registry.settings.sources:
        before = cursors.standing_of(store, address_of(source.url))
        if not _is_due(source, before, store.now()) or _lacks_key(source):
            continue
        pull(store, source.url, _TURN, ImportReport(), key=key_of(source))
        problem = cursors.standing_of(store, before.address).problem
        if problem != before.problem:
            log.log(
                logging.WARNING if problem else logging.INFO,
                "Pulling %s: %s",
                before.address,
                problem or "works.",
            )


def key_of(source: Source) -> str:
    """Pulling without a key that is meant to be there could put the public view in place of full records."""
    if _lacks_key(source):
        raise ReuniteError(
            f"{address_of(source.url)} needs its key, and {source.key_env} is not set."
        )
    return os.environ.get(source.key_env, "").strip()


def _lacks_key(source: Source) -> bool:
    return bool(source.key_env) and not os.environ.get(source.key_env, "").strip()


def checks(registry: Registry) -> Iterator[CheckResult]:
    for source in registry.settings.sources:
        yield _health(
            source,
            cursors.standing_of(registry.store, address_of(source.url)),
            registry.store.now(),
        )


def _is_due(source: Source, standing: Standing, now: str) -> bool:
    """After a failure it is tried in one minute, then two, then four, until that is as long as usual."""
    minutes = source.every_minutes
    if standing.failures:
        minutes = min(minutes, 2 ** min(standing.failures - 1, 20))
    if not standing.attempted or now < standing.attempted:  # the clock was set back
        return True
    return now >= later(standing.attempted, 60 * minutes)


def _health(source: Source, standing: Standing, now: str) -> CheckResult:
    subject, by_hand = (
        f"Source {standing.address}",
        f"Run `reunite pull {standing.address}` to see more.",
    )
    if _lacks_key(source):
        return CheckResult(
            subject,
            "problem",
            f"{source.key_env} is not set.",
            "Set it to the key that the partner gave.",
        )
    if not standing.attempted:
        return CheckResult(
            subject,
            "warning",
            "It has never been pulled.",
            "Start `reunite serve`, which pulls it.",
        )
    last = (
        f"Last pulled at {standing.succeeded}."
        if standing.succeeded
        else "It has never been pulled whole."
    )
    if standing.failures:
        passing = standing.succeeded and standing.failures <= _TOLERATED_FAILURES
        times = "once" if standing.failures == 1 else f"{standing.failures:,} times in a row"
        detail = f"It failed {times}: {standing.problem} {last}"
        return CheckResult(subject, "warning" if passing else "problem", detail, by_hand)
    if now > later(standing.succeeded, 3 * 60 * source.every_minutes + _TURN.seconds):
        return CheckResult(
            subject, "warning", f"It is overdue. {last}", "Check that `reunite serve` is running."
        )
    if standing.problem:
        return CheckResult(subject, "warning", f"{standing.problem} {last}", by_hand)
    return CheckResult(subject, "ok", last)

"""Remove every trace of erased people from every file, automatically within PFIF's 60 days.

An expired person is erased after `GRACE_DAYS`. A backup made just before that lasts `KEEP_DAYS`,
and the other files are rewritten within `_LATEST_DAYS`. Each of those steps may come up to a day
late.
"""

import json
import sqlite3
import time
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from publisher import matching
from publisher.deploy import deploy, erase_history
from publisher.errors import ReuniteError
from publisher.index import SearchIndex
from publisher.lifecycle.backups import clean_backups, kept_backups, operator_files, rotate
from publisher.lifecycle.leftovers import drop_leftovers, erase_everything
from publisher.lifecycle.running import upkeep_lock
from publisher.lifecycle.staging import clear_stage
from publisher.records.times import DAY, later
from publisher.registry import Registry
from publisher.sitegen import build, build_lock
from publisher.sitegen.state import STATE_FILE
from publisher.store import Store, reading
from publisher.store.removal import expire
from publisher.store.schema import metadata

# Rewriting the store blocks its writers, so `serve` waits for a quiet moment, but not for ever.
_SOONEST_DAYS, _LATEST_DAYS = 7, 28
_QUIET_SECONDS = 600
_RETRY_SECONDS = 60 * 60  # a step that keeps failing must not have the store rewritten every minute
_WAIT_SECONDS = 60  # for others to finish with the store


@dataclass
class Purged:
    erased: int = 0  # people who had expired, or all of them in a closed registry
    backups_cleaned: int = 0
    backups_removed: int = 0
    warnings: list[str] = field(default_factory=list)  # about copies that a purge cannot reach
    failures: list[str] = field(default_factory=list)  # steps that must be done again


class _PurgeState(NamedTuple):
    """The outcome of the last rewrite of the files, as saved in purged.json."""

    done: str  # when a rewrite last succeeded
    tried: str = ""  # when one last failed, if that was later
    failures: Sequence[str] = ()  # of that failed attempt


def purge(registry: Registry) -> Purged:
    """Erase expired people at once, and remove every trace of anybody who is erased.

    That covers the registry's own files, its backups and the place that it deploys to.
    """
    with upkeep_lock(registry.private_folder):
        done = Purged(erased=expire(registry.store, grace_days=0))
        with registry.store.read() as connection:
            closed = reading.closed(connection)
        if closed:
            done.erased += erase_everything(registry.store)
            for path, _ in list(kept_backups(registry)):
                path.unlink()
                done.backups_removed += 1
        drop_leftovers(registry.store, in_use=True)
        done.backups_removed += len(rotate(registry))
        cleaned, unreadable = clean_backups(registry)
        done.backups_cleaned = len(cleaned)
        done.failures += [
            f"{path} cannot be read, so nobody was erased from it. Delete it."
            for path in unreadable
        ]
        done.failures += _rewrite_files(registry, deploying=registry.settings.deploy.is_set)
        done.warnings = _unreachable_warnings(registry)
    return done


def purge_if_due(registry: Registry) -> None:
    """Do the part of a purge that is due. `serve` calls this.

    It leaves deploying to the deploy job, and lets backups age out instead of rewriting them.
    """
    now = registry.store.now()
    with registry.store.read() as connection:
        _, changed = reading.head(connection)
        closed = reading.closed(connection)
    last = _load_state(registry)
    quiet = changed <= later(now, -_QUIET_SECONDS)
    interval_days = _SOONEST_DAYS if quiet else _LATEST_DAYS
    # A date in the future is from a clock that was wrong, and must not put the next purge off.
    purged_recently = later(now, -interval_days * DAY) < last.done <= later(now, DAY)
    if closed > last.done:  # `close` was interrupted
        failures = purge(registry).failures
    else:
        with upkeep_lock(registry.private_folder):
            rotate(registry)
            if purged_recently:
                return
            if later(now, -_RETRY_SECONDS) < last.tried <= now:  # too soon to retry
                failures = list(last.failures)
            else:
                failures = _rewrite_files(registry, deploying=False)
    if failures:
        raise ReuniteError(" ".join(failures))


def _rewrite_files(registry: Registry, *, deploying: bool) -> list[str]:
    failures = _run_steps(registry, _rewrite_site, _rewrite_index, _drop_derived, _rewrite_store)
    now = registry.store.now()
    state = _PurgeState(_load_state(registry).done, now, failures) if failures else _PurgeState(now)
    _state_file(registry).write_text(json.dumps(state._asdict()))
    deploy_steps = (deploy, erase_history) if deploying else (erase_history,)
    return failures + _run_steps(registry, *deploy_steps)


def _run_steps(registry: Registry, *steps: Callable[[Registry], object]) -> list[str]:
    """Run every step, even if an earlier one fails, and return the distinct error messages."""
    failures = []
    for step in steps:
        try:
            step(registry)
        except (ReuniteError, OSError, sqlite3.Error) as error:
            failures.append(str(error))
    return list(dict.fromkeys(failures))


def _rewrite_site(registry: Registry) -> None:
    build(registry)
    with (
        build_lock(registry),
        closing(sqlite3.connect(registry.private_folder / STATE_FILE)) as state,
    ):
        state.execute("VACUUM")


def _rewrite_index(registry: Registry) -> None:
    with closing(SearchIndex(registry)) as index:
        index.compact()


def _drop_derived(registry: Registry) -> None:
    clear_stage(registry.private_folder)
    matching.discard(registry)


def _rewrite_store(registry: Registry) -> None:
    """Vacuum the store and empty its write-ahead log.

    Even with secure_delete, SQLite leaves copies of rows in the unused parts of pages that it has
    split.
    """
    store = registry.store
    _vacuum(store)
    deadline = time.monotonic() + _WAIT_SECONDS
    while not store.truncate_wal():
        if time.monotonic() > deadline:
            raise ReuniteError(
                "A long read, such as an export, keeps erased rows in the store's log. Purge again."
            )
        time.sleep(0.5)


def _vacuum(store: Store) -> None:
    with store.errors(), store.engine.connect() as connection:
        if connection.dialect.name == "sqlite":
            connection.exec_driver_sql(f"PRAGMA busy_timeout = {_WAIT_SECONDS * 1000}")
            connection.exec_driver_sql("VACUUM")
        else:
            connection.execution_options(isolation_level="AUTOCOMMIT")
            for table in metadata.tables:  # with ANALYZE, as the planner's statistics quote rows
                connection.exec_driver_sql(f'VACUUM (FULL, ANALYZE) "{table}"')


def _unreachable_warnings(registry: Registry) -> list[str]:
    """Return warnings about places that may name erased people and that a purge cannot clean."""
    ours = {name.partition("/")[0] for name in operator_files(registry)}
    ours |= {"private", "public", "templates"}
    known = {path for path, _ in kept_backups(registry)}
    known.add(registry.folder / registry.settings.deploy.target)
    others = [
        path.name
        for path in registry.folder.iterdir()
        if path.name not in ours and path not in known
    ]
    if (registry.public_folder / ".git").exists():
        others.append("public/.git")
    warnings = []
    if others:
        listed = ", ".join(sorted(others)[:10]) + (" and more" if len(others) > 10 else "")
        warnings.append(
            f"These are not Reunite's, and may still name people who are erased: {listed}."
        )
    if registry.settings.deploy.command:
        warnings.append(
            "If your host keeps old deployments, delete them: "
            "they still show people who are erased."
        )
    return warnings


def _state_file(registry: Registry) -> Path:
    return registry.private_folder / "purged.json"


def _load_state(registry: Registry) -> _PurgeState:
    with suppress(FileNotFoundError, ValueError, TypeError):
        return _PurgeState(**json.loads(_state_file(registry).read_text()))
    return _PurgeState(registry.store.created)

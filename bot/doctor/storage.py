"""Checks of what is on this machine: the store and its outbox."""

import os
import shutil
from collections.abc import Iterator

from bot.channels.providers import PROVIDERS
from bot.outbox import figures
from publisher.checks import CheckResult
from publisher.registry import Registry
from publisher.store.database import StoreError

_MIN_FREE_BYTES = 500 * 2**20
_LARGE_BACKLOG = 1000  # messages waiting: a quarter of an hour at a US long code's rate


def store(registry: Registry) -> Iterator[CheckResult]:
    if damage := _damage(registry):
        yield CheckResult("Store", "problem", damage, "Stop the gateway and run `reunite restore`.")
        return
    with registry.store.write() as tx:
        now, latest = tx.now, tx.entry_date
    yield CheckResult("Store", "ok", "It is sound and takes writes.")
    if latest > now:
        detail = f"It was last written at {latest}, in the future."
        yield CheckResult("Store", "warning", detail, "Set the machine's clock.")
    if (free := shutil.disk_usage(registry.private_folder).free) < _MIN_FREE_BYTES:
        detail = f"Only {free // 2**20} MB of the disk are free."
        yield CheckResult("Store", "problem", detail, "Make room on it.")
    if os.name == "posix" and registry.private_folder.stat().st_mode & 0o007:
        fix = f"Run: chmod 700 {registry.private_folder}"
        detail = "Every user of this machine can open the private folder."
        yield CheckResult("Store", "warning", detail, fix)


def outbox(registry: Registry) -> Iterator[CheckResult]:
    with registry.store.read() as connection:
        now = figures(connection, registry.store.now())
    delivery, waiting = registry.settings.delivery, now.waiting.total()
    spent = (
        f"Today {now.today['sent']:,} sent, "
        f"and {now.segments:,} of {delivery.daily_segments:,} segments spent."
    )
    if now.today["capped"] or (now.segments and now.segments >= 0.8 * delivery.daily_segments):
        detail = f"{spent} {now.today['capped']:,} replies were not sent."
        fix = "Raise delivery.daily_segments in reunite.toml."
        yield CheckResult("Outbox", "problem" if now.today["capped"] else "warning", detail, fix)
    else:
        yield CheckResult("Outbox", "ok", f"{waiting:,} waiting. {spent}")
    if waiting >= _LARGE_BACKLOG:
        fix = (
            "Keep `reunite serve` running, and raise delivery.sms_rate to what your number allows."
        )
        yield CheckResult("Outbox", "warning", f"{waiting:,} messages are waiting.", fix)
    for provider in PROVIDERS:
        yield from provider.check_outbox(registry.settings, now)


def _damage(registry: Registry) -> str:
    try:
        with registry.store.read() as connection:
            if connection.dialect.name != "sqlite":
                return ""
            verdict = connection.exec_driver_sql("PRAGMA quick_check(1)").scalar()
    except StoreError as error:
        return str(error)
    return "" if verdict == "ok" else "The database is damaged."

"""Run a deploy, and decide when `serve` should run the next."""

import json
import threading
from dataclasses import asdict, dataclass, field
from pathlib import Path

from filelock import FileLock

from publisher.deploy.command import run_command
from publisher.deploy.folder import Folder
from publisher.deploy.frozen import digest_of, edition, frozen_site, remove_frozen_copy
from publisher.deploy.syncing import Sync
from publisher.deploy.target import LEDGER, UNSURE, Target, read_ledger
from publisher.errors import ReuniteError
from publisher.records.times import later
from publisher.registry import SETTINGS_FILE, Registry
from publisher.settings.deploy import Deploy
from publisher.sitegen.builder import build

_LONGEST_RETRY_SECONDS = 300


@dataclass(frozen=True)
class Deployed:
    target: str  # "" for the operator's command, which alone knows what it sent
    uploaded: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    printed: str = ""


@dataclass(frozen=True)
class LastDeploy:
    time: str = ""  # when the latest successful deploy ended
    error: str = ""  # of the latest attempt
    attempted: str = ""
    failures: int = 0  # in a row
    edition: str = ""  # identifies the build that is online, and its destination


def deploy(registry: Registry, *, overwrite: bool = False) -> Deployed:
    """Build, then publish what has changed or has gone missing from the target."""
    registry.refresh()
    if not registry.settings.deploy.is_set:
        raise ReuniteError(
            "There is nowhere to deploy to. "
            f"Set target or command under [deploy] in {SETTINGS_FILE}."
        )
    build(registry)
    return _attempt(registry, threading.Event(), check=True, overwrite=overwrite)


def deploy_if_due(registry: Registry, stop: threading.Event | None = None) -> Deployed | None:
    """Deploy if a build has changed the site. Each failure doubles the wait before a retry."""
    settings = registry.settings.deploy
    if not settings.is_set:
        return None
    last = last_deploy(registry) or LastDeploy()
    if last.failures:
        pause = min(2**last.failures, _LONGEST_RETRY_SECONDS)
    else:
        pause = settings.pause_seconds
    if last.attempted and last.attempted <= registry.store.now() < later(last.attempted, pause):
        return None
    built = edition(registry)
    if not built or last.edition == _deployed_edition(settings, built):
        return None
    return _attempt(registry, stop or threading.Event(), check=False, overwrite=False)


def erase_history(registry: Registry) -> None:
    """Remove what earlier deploys left behind, here and in a bucket that keeps versions."""
    with _deploy_lock(registry):
        remove_frozen_copy(registry)
        if registry.settings.deploy.target:
            target = _open_target(registry)
            target.erase_history([LEDGER, *read_ledger(target, registry.settings.domain)])


def last_deploy(registry: Registry) -> LastDeploy | None:
    try:
        return LastDeploy(**json.loads(_last_deploy_file(registry).read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        return None


def _attempt(
    registry: Registry, stop: threading.Event, *, check: bool, overwrite: bool
) -> Deployed:
    with _deploy_lock(registry):
        last = last_deploy(registry) or LastDeploy()
        try:
            done, online = _send(registry, stop, check, overwrite)
        except (ReuniteError, OSError) as error:
            is_explained = isinstance(error, ReuniteError)
            message = str(error) if is_explained else f"The deploy failed: {error}."
            failed = LastDeploy(last.time, message, registry.store.now(), last.failures + 1)
            _save_last_deploy(registry, failed)
            raise ReuniteError(message) from error
        now = registry.store.now()
        _save_last_deploy(registry, LastDeploy(time=now, attempted=now, edition=online))
    return done


def _send(
    registry: Registry, stop: threading.Event, check: bool, overwrite: bool
) -> tuple[Deployed, str]:
    """Upload the site. Return what was done, and the edition that is now online.

    With `check`, files that have gone missing from the target are uploaded again.
    """
    settings = registry.settings
    if settings.deploy.command:
        with frozen_site(registry, lambda path, digest: True) as site:
            printed = run_command(settings.deploy.command, site.folder, registry.folder, stop)
        return Deployed("", printed=printed), _deployed_edition(settings.deploy, site.edition)
    target = _open_target(registry)
    ledger = read_ledger(target, settings.domain)
    if check:
        ledger |= dict.fromkeys(ledger.keys() - target.present(ledger), UNSURE)
    with frozen_site(registry, lambda path, digest: ledger.get(path) != digest) as site:
        sync = Sync(target, settings.domain, ledger, stop)
        uploaded, removed = sync.run(site, overwrite=overwrite)
    online = _deployed_edition(settings.deploy, site.edition)
    return Deployed(target.name, uploaded, removed), online


def _open_target(registry: Registry) -> Target:
    settings = registry.settings.deploy
    if settings.target.startswith("s3://"):
        from publisher.deploy.bucket import Bucket  # boto3 is slow to import

        return Bucket(settings.target, settings.endpoint)
    root = (registry.folder / Path(settings.target).expanduser()).resolve()
    if registry.folder.is_relative_to(root):
        raise ReuniteError(
            f"deploy.target, {root}, holds the registry itself: "
            "its private data would be published."
        )
    own_folders = registry.public_folder, registry.private_folder
    if any(root.is_relative_to(own.resolve()) for own in own_folders):
        raise ReuniteError(
            f"deploy.target, {root}, must be outside the registry's public/ and private/."
        )
    return Folder(root)


def _deployed_edition(settings: Deploy, site_edition: str) -> str:
    return digest_of(f"{site_edition} {settings.model_dump_json()}".encode())


def _deploy_lock(registry: Registry) -> FileLock:
    return FileLock(registry.private_folder / "deploy.lock")


def _last_deploy_file(registry: Registry) -> Path:
    return registry.private_folder / "deployed.json"


def _save_last_deploy(registry: Registry, last: LastDeploy) -> None:
    draft = _last_deploy_file(registry).with_suffix(".partial")
    draft.write_text(json.dumps(asdict(last)))
    draft.replace(_last_deploy_file(registry))

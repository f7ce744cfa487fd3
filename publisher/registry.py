"""A registry's folder: reunite.toml, private/ and public/, the only part that is published."""

import logging
import os
import re
from contextlib import suppress
from pathlib import Path

from sqlalchemy import URL

from publisher.errors import ReuniteError
from publisher.privacy import PublicView
from publisher.settings import Settings
from publisher.settings.file import first_file, read_settings
from publisher.store import Store
from publisher.store.database import Clock, system_clock

SETTINGS_FILE = "reunite.toml"

_PHONE_NUMBER = re.compile(r"\+?[0-9]{3,15}")


class Registry:
    def __init__(self, folder: Path, clock: Clock = system_clock) -> None:
        if not (folder / SETTINGS_FILE).is_file():
            raise ReuniteError(
                f"{folder.resolve()} has no {SETTINGS_FILE}. "
                "Name a registry with -C, or make one with `reunite init`."
            )
        self.folder = folder.resolve()
        self.public_folder = self.folder / "public"
        self.private_folder = self.folder / "private"
        self.private_folder.mkdir(mode=0o700, exist_ok=True)
        self.settings = self._read_settings()
        sqlite = URL.create("sqlite", database=str(self.private_folder / "store.sqlite3"))
        url = os.environ.get("REUNITE_DATABASE_URL") or sqlite
        self.store = Store(url, self.settings.domain, self.settings.expiry_days, clock)
        self.view = PublicView(self.store, self.settings)
        self._last_error = ""
        self._settings_bytes: bytes | None = None

    def refresh(self) -> None:
        """Reload reunite.toml if it was edited.

        While the file is broken, a long-running process keeps its earlier settings.
        """
        try:
            if (text := (self.folder / SETTINGS_FILE).read_bytes()) == self._settings_bytes:
                return
            settings = self._read_settings()
            if settings.domain != self.settings.domain:
                raise ReuniteError(f"{SETTINGS_FILE}: domain cannot change.")
        except (ReuniteError, OSError) as error:
            if str(error) != self._last_error:
                logging.getLogger(__name__).warning("%s The earlier settings stay in force.", error)
            self._last_error = str(error)
            return
        self._last_error, self._settings_bytes = "", text
        if settings != self.settings:
            self.settings, self.view = settings, PublicView(self.store, settings)

    def close(self) -> None:
        self.store.close()

    def _read_settings(self) -> Settings:
        """Read reunite.toml, with the phone number from $TWILIO_FROM or the last one seen there.

        The number is saved in a file. Otherwise a command run without the variable would take the
        number off the whole site.
        """
        file = self.private_folder / "twilio_from"
        number = os.environ.get("TWILIO_FROM", "").strip()
        saved = file.read_text(errors="replace") if file.exists() else ""
        if number != saved and _PHONE_NUMBER.fullmatch(number):
            with suppress(OSError):  # a full disk must not keep the gateway from starting
                file.write_text(number)
        first_valid = next(filter(_PHONE_NUMBER.fullmatch, (number, saved)), "")
        return read_settings(self.folder / SETTINGS_FILE, first_valid)


def create_registry(folder: Path, settings: Settings, clock: Clock = system_clock) -> Registry:
    if (folder / SETTINGS_FILE).exists():
        raise ReuniteError(f"{folder} is a registry already. Its settings are in {SETTINGS_FILE}.")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / SETTINGS_FILE).write_text(first_file(settings), encoding="utf-8")
    registry = Registry(folder, clock)
    # People put this folder in git to publish it on GitHub Pages.
    (registry.private_folder / ".gitignore").write_text("*\n")
    return registry

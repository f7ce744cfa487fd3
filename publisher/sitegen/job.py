"""The context that each part of a build is given."""

import sqlite3
from dataclasses import dataclass
from pathlib import Path

from publisher.privacy import Snapshot
from publisher.settings import Settings
from publisher.sitegen.output import Output


@dataclass(frozen=True)
class Job:
    settings: Settings
    folder: Path  # the registry's folder, which holds the operator's own templates
    view: Snapshot
    output: Output
    # Holds what a part must remember between builds. It is saved together with the cursor, so a
    # part must never commit (nor call executescript, which commits). A full build starts with none
    # of the parts' tables.
    state: sqlite3.Connection
    full: bool

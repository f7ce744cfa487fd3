"""What each part of a build is given."""

import sqlite3
from dataclasses import dataclass
from pathlib import Path

from publisher.privacy import Snapshot
from publisher.settings import Settings
from publisher.sitegen.output import Output


@dataclass(frozen=True)
class Job:
    settings: Settings
    folder: Path  # the registry's, for the operator's own templates
    view: Snapshot
    output: Output
    # For what a part must remember between builds. It is saved together with the cursor, so a part never
    # commits (nor calls executescript, which does). A full build starts with none of the parts' tables.
    state: sqlite3.Connection
    full: bool

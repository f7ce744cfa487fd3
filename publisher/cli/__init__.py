"""The `reunite` command.

Each module here adds its commands to `app`, and imports the heavy parts only when run.
"""

import os
import pkgutil
import sys
from functools import cache
from importlib import import_module
from importlib.metadata import entry_points

from publisher.cli.app import app, print_error
from publisher.errors import ReuniteError
from publisher.workers import collect_garbage_rarely


@cache
def load_commands() -> None:
    for module in pkgutil.iter_modules(__path__):
        import_module(f"{__name__}.{module.name}")
    for entry in entry_points(group="reunite.commands"):
        entry.load()(app)


def main() -> None:
    # Names come in every script, whatever the terminal's locale says.
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(encoding="utf-8", errors="replace")
    collect_garbage_rarely()
    load_commands()
    try:
        app(prog_name="reunite")
    except ReuniteError as error:
        print_error(str(error))
        sys.exit(1)
    except BrokenPipeError:  # as in `reunite export | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except OSError as error:
        if error.filename:
            print_error(f"{error.filename}: {error.strerror}.")
        else:
            print_error(f"{error.strerror or error}.")
        sys.exit(1)

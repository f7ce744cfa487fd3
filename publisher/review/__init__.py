"""Support reviewers' decisions, whether made at the web desk, on the command line or in Python.

`sorting` follows the change log, and puts what `concerns` finds into the `queues`. A reviewer finds
records with `search` and decides through `actions`. An action shows its `effects` first, can be
undone, and is written to the `audit` log.
"""

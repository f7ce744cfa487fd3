"""What reviewers decide, whether at the web desk, on the command line or from Python.

`sorting` follows the change log, and puts what `concerns` finds in the `queues`. A reviewer finds
records with `search` and decides through `actions`, which show their `effects` first, can be
undone, and are written to the `audit` log.
"""

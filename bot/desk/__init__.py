"""The review desk.

`sorting` follows the change log, and puts what `concerns` finds in the `queues`. A volunteer decides through `actions`,
which `audit` logs. They work in the pages of `web`, or with `reunite review` in `commands` and `terminal`.
"""

"""What `reunite doctor` prints. A check is a function from a registry to findings."""

from typing import Literal, NamedTuple


class CheckResult(NamedTuple):
    subject: str  # "Telegram", "Store"...
    level: Literal["ok", "warning", "problem"]  # a problem makes the command exit with 1
    detail: str  # what was found, with no secret and no personal data
    fix: str = ""  # what to do about it, unless all is well

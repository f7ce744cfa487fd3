"""Read the words that lists and feeds use for a status.

Only a whole cell counts, because "no localizada" (not found) contains "localizada" (found).
"""

import re
from functools import lru_cache

from publisher.intake.phrases import MAX_CELL, is_phrase
from publisher.intake.text import cell_key
from publisher.records import Status

_LISTS = {
    "status.dead": Status.BELIEVED_DEAD,
    "status.missing": Status.BELIEVED_MISSING,
    "status.alive": Status.BELIEVED_ALIVE,
}
_PFIF = {cell_key(status): status for status in Status}
_EITHER_SEX = re.compile(r"/(?:a|as|e)\b|\((?:a|as|e|s)\)", re.IGNORECASE)  # fallecido/a, décédé(e)


def read_status(word: str) -> Status | None:
    return _status_of(word) if len(word) <= MAX_CELL else None


@lru_cache(maxsize=4096)
def _status_of(word: str) -> Status | None:
    if re.search("[?？؟]", word):  # "fallecido?" is a question, not news
        return None
    word = _EITHER_SEX.sub("", word)
    if pfif_status := _PFIF.get(cell_key(word)):
        return pfif_status
    return next((status for key, status in _LISTS.items() if is_phrase(key, word)), None)

"""The words that lists and feeds use for a status. Only a whole label counts: "no localizada" holds "localizada"."""

from publisher.records import Status

_WORDS = {
    Status.INFORMATION_SOUGHT: "",
    Status.IS_NOTE_AUTHOR: "",
    Status.BELIEVED_MISSING: "missing, seeking info, not found",
    Status.BELIEVED_ALIVE: "found, safe, alive, found alive, injured, hospitalized, sheltered, discharged",
    Status.BELIEVED_DEAD: "dead, deceased, found dead",
}


def _label(text: str) -> str:
    return " ".join(text.casefold().replace("_", " ").split())


_STATUSES = {_label(word): status for status, words in _WORDS.items() for word in (status, *words.split(",")) if word}


def status_of(label: str) -> Status | None:
    return _STATUSES.get(_label(label))

"""Logging that keeps out tokens, phone numbers and message text."""

import logging
import os
import re
import sys
import time
import traceback
from pathlib import Path

from bot.channels.providers import PROVIDERS
from publisher.errors import ReuniteError

_BOT_TOKEN = r"\d+(?::|%3A)[\w-]{30,}"
_NUMBER = r"(?:\+|%2B|\b)\d{7,}\b"


def redact(text: str) -> str:
    for name in (name for provider in PROVIDERS for name in provider.secret_variables):
        if secret := os.environ.get(name, "").strip():
            text = text.replace(secret, f"${name}")
    return re.sub(f"{_BOT_TOKEN}|{_NUMBER}", "[hidden]", text)


def describe(error: BaseException) -> str:
    """Our own errors in full. Others may quote a message, so give only their type and location."""
    if isinstance(error, ReuniteError):
        return redact(str(error))
    frames = traceback.extract_tb(error.__traceback__)[-6:]
    places = " < ".join(
        f"{'/'.join(Path(frame.filename).parts[-2:])}:{frame.lineno}" for frame in reversed(frames)
    )
    reason = f" ({error.strerror})" if isinstance(error, OSError) and error.strerror else ""
    return f"{type(error).__name__}{reason} at {places}"


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = redact(record.getMessage())
        if record.exc_info and record.exc_info[1]:
            line += f" {describe(record.exc_info[1])}"
        moment = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(record.created))
        return f"{moment} {record.levelname.lower()}: {' '.join(line.split())}"


def start_logging() -> None:
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(_Formatter())
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    for ours in ("bot", "publisher"):
        logging.getLogger(ours).setLevel(logging.INFO)
    # These quote what they could not parse.
    silenced = (name for provider in PROVIDERS for name in provider.silenced_loggers)
    for library in ("python_multipart", "PIL", *silenced):
        logging.getLogger(library).setLevel(logging.CRITICAL + 1)

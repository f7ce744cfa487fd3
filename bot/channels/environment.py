"""Read a provider's settings from environment variables."""

import os
from urllib.parse import urlsplit

from publisher.errors import ReuniteError


def variable(name: str) -> str:
    # A file of variables saved on Windows leaves a carriage return on each.
    return os.environ.get(name, "").strip()


def api_origin(name: str, default: str) -> str:
    """The URL in the variable `name`, which may have no path, or `default` if it is unset."""
    url = variable(name).rstrip("/") or default
    try:
        parts = urlsplit(url)
        if (
            parts.scheme in ("http", "https")
            and parts.hostname
            and parts.port != 0
            and not parts.path
        ):
            return url
    except ValueError:
        pass
    raise ReuniteError(
        f"{name} must be a scheme, a host and perhaps a port, such as http://127.0.0.1:8081."
    )

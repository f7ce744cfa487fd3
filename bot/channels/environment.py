"""Read a provider's settings from environment variables."""

import os
from urllib.parse import urlsplit

from publisher.errors import ReuniteError


def variable(name: str) -> str:
    # A file of variables saved on Windows leaves a carriage return on each.
    return os.environ.get(name, "").strip()


def api_origin(name: str, default: str) -> str:
    """Return the URL in the variable `name`, or `default` if unset. It must have no path."""
    url = variable(name).rstrip("/") or default
    try:
        parts = urlsplit(url)
        is_http = parts.scheme in ("http", "https")
        if is_http and parts.hostname and parts.port != 0 and not parts.path:
            return url
    except ValueError:
        pass
    raise ReuniteError(
        f"{name} must be a scheme, a host and perhaps a port, such as http://127.0.0.1:8081."
    )

"""The base of every table of reunite.toml, and the checks that several settings share."""

from typing import Annotated
from urllib.parse import urlsplit

from pydantic import AfterValidator, BaseModel, ConfigDict


class Section(BaseModel):
    """A table of reunite.toml. A misspelt setting is an error.

    Each setting is declared once, with its check and its description.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, str_strip_whitespace=True)


def _web_address(url: str) -> str:
    try:
        parts = urlsplit(url)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:  # an invalid port, or a stray bracket
        usable = False
    if url and (not usable or " " in url or not url.isprintable()):
        raise ValueError("must be a web address that starts with https:// or http://")
    return url


WebAddress = Annotated[str, AfterValidator(_web_address)]

"""Reunite's registry, as a library: `from publisher import Registry`.

Only the names below are public, and docs/python.md describes them. Every module is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from publisher.errors import ReuniteError

if TYPE_CHECKING:
    from publisher.api import ImportResult, Registry, SearchResult

__all__ = ["ImportResult", "Registry", "ReuniteError", "SearchResult"]


def __getattr__(name: str) -> object:
    """Load the library on first use, so that `reunite --help` and workers start quickly."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("publisher.api"), name)

"""The search of the bots and the command line: a Whoosh index that follows the change log."""

from publisher.index.searching import Hit, Index, Results, SearchIndex

__all__ = ["Hit", "Index", "Results", "SearchIndex"]

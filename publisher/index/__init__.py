"""The search of the bots and the command line: a Whoosh index that follows the change log."""

from publisher.index.results import Hit, Index, Results, results_of
from publisher.index.searching import SearchIndex

__all__ = ["Hit", "Index", "Results", "SearchIndex", "results_of"]

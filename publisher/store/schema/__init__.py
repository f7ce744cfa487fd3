"""Every table of the store, in one module per subject.

A change here needs a migration, and a test compares the two.
"""

import pkgutil
from importlib import import_module

from publisher.store.schema.base import metadata
from publisher.store.schema.records import changes, log_head, photos

# Import every module, because erasure and backups go through `metadata` and must not miss a table.
for _module in pkgutil.iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")

# The tables of persons and notes are left out: only the store may import `records`.
__all__ = ["changes", "log_head", "metadata", "photos"]

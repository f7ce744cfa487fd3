"""The public view: the one place that decides what the public may see.

The site, the search shards, the feeds and the bots' replies are made from these types alone, which
have no field that could hold a phone number, a street or a date of birth.
"""

from publisher.privacy.snapshot import PublicView, Snapshot, Update
from publisher.privacy.types import CONTACT_US, PublicLink, PublicNote, PublicPerson

__all__ = [
    "CONTACT_US",
    "PublicLink",
    "PublicNote",
    "PublicPerson",
    "PublicView",
    "Snapshot",
    "Update",
]

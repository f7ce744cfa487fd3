"""Operations on a registry as a whole: purge, backup, restore and close."""

from publisher.lifecycle.backups import backup
from publisher.lifecycle.closing import close
from publisher.lifecycle.purging import purge, purge_if_due
from publisher.lifecycle.restoring import restore
from publisher.lifecycle.running import serving

__all__ = ["backup", "close", "purge", "purge_if_due", "restore", "serving"]

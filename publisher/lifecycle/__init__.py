"""What happens to a registry as a whole: it is purged, backed up, restored and, in the end, closed."""

from publisher.lifecycle.backups import backup
from publisher.lifecycle.closing import close
from publisher.lifecycle.purging import purge, purge_if_due
from publisher.lifecycle.restoring import restore
from publisher.lifecycle.running import serving

__all__ = ["backup", "close", "purge", "purge_if_due", "restore", "serving"]

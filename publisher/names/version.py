"""A fingerprint of the search's rules, so that an index made under other rules is rebuilt."""

from functools import cache
from hashlib import blake2b
from importlib.metadata import version
from pathlib import Path
from unicodedata import unidata_version

_LIBRARIES = ("anyascii", "nicknames", "opencc", "pypinyin", "ToJyutping")


@cache
def rules_version() -> str:
    """A hash of this package's source and of the versions of all that supplies its tables."""
    versions = " ".join([unidata_version, *map(version, _LIBRARIES)])
    digest = blake2b(versions.encode(), digest_size=4)
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()

"""A name for the present rules, so that what was filed under other rules is filed again."""

from functools import cache
from hashlib import blake2b
from importlib.metadata import version
from pathlib import Path
from unicodedata import unidata_version

_LIBRARIES = ("anyascii", "nicknames", "opencc", "pypinyin", "ToJyutping")


@cache
def rules_version() -> str:
    digest = blake2b(" ".join([unidata_version, *map(version, _LIBRARIES)]).encode(), digest_size=4)
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()

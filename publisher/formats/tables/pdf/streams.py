"""Check that the compressed streams of a PDF are intact.

PDFium draws a damaged page as far as it can, without reporting an error.
"""

import base64
import re
import zlib

_START = re.compile(rb"stream\r?\n")
_LONGEST_DICTIONARY = 600
# Streams that hold no page text: pictures, fonts and so on.
_NO_TEXT = re.compile(rb"/Image|/Length1|/Type1C|/CIDFontType0C|/Metadata|/EmbeddedFile")
_BLOCK = 2**16


def has_damaged_stream(content: bytes) -> bool:
    """Return whether a compressed stream that may hold text fails to decompress."""
    if b"/Encrypt" in content:
        return False  # it cannot be checked, even if it opens without a password
    at = 0
    while start := _START.search(content, at):
        end = content.find(b"endstream", start.end())
        if end < 0:
            break
        preceding = content[max(at, start.start() - _LONGEST_DICTIONARY) : start.start()]
        _, _, dictionary = preceding.rpartition(b" obj")
        at = end + len(b"endstream")
        filters = re.findall(rb"/(\w+)Decode\b", dictionary)
        if filters in ([b"Flate"], [b"ASCII85", b"Flate"]) and not _NO_TEXT.search(dictionary):
            try:
                _inflate(content[start.end() : end], in_ascii=len(filters) == 2)
            except (zlib.error, ValueError):
                return True
    return False


def _inflate(data: bytes, *, in_ascii: bool) -> None:
    """Decompress the data, discarding the output a block at a time so it cannot fill memory."""
    data = base64.a85decode(data.strip(), adobe=True) if in_ascii else data
    if not data.strip():
        return
    inflater = zlib.decompressobj()
    for start in range(0, len(data), _BLOCK):
        rest = data[start : start + _BLOCK]
        while rest and not inflater.eof:
            inflater.decompress(rest, 2**20)
            rest = inflater.unconsumed_tail

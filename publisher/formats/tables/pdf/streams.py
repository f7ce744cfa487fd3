"""Whether the compressed parts of a PDF are whole. PDFium draws a damaged page as far as it can, and says nothing."""

import base64
import re
import zlib

_START = re.compile(rb"stream\r?\n")
_LONGEST_DICTIONARY = 600
_NO_TEXT = re.compile(
    rb"/Image|/Length1|/Type1C|/CIDFontType0C|/Metadata|/EmbeddedFile"
)  # pictures, fonts and so on
_BLOCK = 2**16


def has_damaged_stream(content: bytes) -> bool:
    """An encrypted file cannot be checked, even where it opens without a password."""
    at = len(content) if b"/Encrypt" in content else 0
    while (start := _START.search(content, at)) and (
        end := content.find(b"endstream", start.end())
    ) > 0:
        dictionary = content[
            max(at, start.start() - _LONGEST_DICTIONARY) : start.start()
        ].rpartition(b" obj")[2]
        at = end + len(b"endstream")
        filters = re.findall(rb"/(\w+)Decode\b", dictionary)
        if filters in ([b"Flate"], [b"ASCII85", b"Flate"]) and not _NO_TEXT.search(dictionary):
            try:
                _inflate(content[start.end() : end], in_ascii=len(filters) == 2)
            except (zlib.error, ValueError):
                return True
    return False


def _inflate(data: bytes, *, in_ascii: bool) -> None:
    """What comes out is thrown away a block at a time, so that it cannot fill the memory."""
    data = base64.a85decode(data.strip(), adobe=True) if in_ascii else data
    inflater = zlib.decompressobj()
    for start in range(0, len(data) if data.strip() else 0, _BLOCK):
        rest = data[start : start + _BLOCK]
        while rest and not inflater.eof:
            inflater.decompress(rest, 2**20)
            rest = inflater.unconsumed_tail

"""Open a user's file, and detect its format from its content, never from its name.

No other module opens such a file.
"""

import codecs
import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import IO, Literal, NamedTuple

from publisher.formats.items import FormatError

MAX_UNPACKED_BYTES = 16 * 2**30
# Real records compress about 20 to 1, and a decompression bomb about 1,000 to 1.
MAX_PACKING = 200
_PACKING_CHECK_FROM_BYTES = 16 * 2**20

_HEAD_BYTES = 4096
_LONGEST_PROLOGUE = 2**16
_GZIP = b"\x1f\x8b"
_OFFICE = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_UNSUPPORTED = {
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"SQLite format": "a database",
    b"Rar!": "an archive",
    b"7z\xbc\xaf": "an archive",
    b"\xfd7zXZ": "an archive",
    b"BZh9": "an archive",
    _GZIP: "packed twice",
}
# Each of these encodings is read as its superset, as browsers do. Files that declare one really use
# the superset, and its extra characters occur in people's names.
_SUPERSETS = {
    "iso8859-1": "cp1252",
    "ascii": "utf-8",
    "shift_jis": "cp932",
    "gb2312": "gb18030",
    "euc_kr": "cp949",
}
_SUPPORTED = (
    "PFIF, EDXL-TEC, CSV, TSV, XLSX, XLS, ODS, DOCX, PDF, HTML, JSON, Markdown or plain text"
)
_FIRST_TAG = re.compile(
    r"(?:\s|<\?[^>]*>|<!--.*?-->)*+<(!doctype\s+[\w:.-]+|[\w:.-]+)[\s/>]", re.DOTALL
)
_HTML_TAG = re.compile(
    r"!doctype\s+html|html|head|body|meta|title|link|base|style|script|div|span|p|br|hr|h[1-6]"
    r"|table|caption|thead|tbody|tr|ul|ol|li|dl|pre|center|font|b|i|u|strong|em|a|img|section"
    r"|article|main|header|nav|figure|form|blockquote|google-sheets-html-origin"
)
# What may come before JSON: comments, or the fence that a chat puts around code.
BEFORE_JSON = r"(?:\s*(?:```\w*|//.*|#.*)\n)*+\s*"
_JSON = re.compile(BEFORE_JSON + r'(?:\{\s*["}]|\[\s*(?:[{"\]]|\[\s*(?:["\[\]]|null|[\d.]+\s*,)))')

# "office" is a spreadsheet or a Word document.
Kind = Literal["xml", "office", "pdf", "html", "json", "text"]
Progress = Callable[[int, int | None], None]  # bytes read, and the file's size if it has one


class Input(NamedTuple):
    kind: Kind
    stream: IO[bytes]  # unpacked, from its first byte


@contextmanager
def open_input(name: str | Path, progress: Progress | None = None) -> Iterator[Input]:
    """Open the named file, or stdin for "-", and unpack it if it is gzipped."""
    with nullcontext(sys.stdin.buffer) if str(name) == "-" else Path(name).open("rb") as file:

        def report(done: int) -> None:
            if progress:
                progress(done, os.fstat(file.fileno()).st_size or None)

        packed = _PeekableStream(file.read, report)
        content = _PeekableStream(_unpacker(packed)) if packed.head.startswith(_GZIP) else packed
        yield Input(_detect_kind(content), io.BufferedReader(content, 2**16))


def codec_for(label: str) -> str:
    """Return Python's name for the text encoding that `label` means, or "" if there is none."""
    try:
        name = codecs.lookup({"windows-31j": "cp932"}.get(label.lower(), label)).name
        b"<?xml ?>".decode(name, "replace")
    except (LookupError, UnicodeError):
        return ""
    return _SUPERSETS.get(name, name)


def wide_encoding(head: bytes) -> str:
    """Return the encoding shown by a byte-order mark or by UTF-16's zero bytes, or else ""."""
    for mark, encoding in (
        ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
        ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
        ((codecs.BOM_UTF8,), "utf-8-sig"),
    ):
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(2 * min(even, odd), len(head) // 50):
        return "utf-16-le" if odd > even else "utf-16-be"
    return ""


def _detect_kind(content: "_PeekableStream") -> Kind:
    head = content.head
    if head.startswith(_OFFICE):
        return "office"
    if head.removeprefix(codecs.BOM_UTF8).lstrip().startswith(b"%PDF-"):
        return "pdf"
    text = _decode_roughly(head)
    if not text and len(head) < _HEAD_BYTES:
        raise FormatError("is empty")
    if text.startswith("{\\rtf"):
        raise FormatError("is a Rich Text document (.rtf). Save it as .docx")
    if text.startswith(("MIME-Version:", "From: <Saved by")) and "multipart/related" in text:
        raise FormatError("is a web page packed into one file (.mht). Save it as .html")
    unsupported = next((name for start, name in _UNSUPPORTED.items() if head.startswith(start)), "")
    controls = sum(symbol < "\t" or "\x0e" <= symbol < "\x1a" for symbol in text)
    if not unsupported and controls > len(text) // 50 + 1:
        unsupported = "binary data"
    if unsupported:
        raise FormatError(f"is {unsupported}, not {_SUPPORTED}")
    if text and not text.startswith("<"):
        return "json" if _JSON.match(text) else "text"
    tag = _FIRST_TAG.match(text.lower())
    if not tag:
        longer_text = _decode_roughly(content.peek(_LONGEST_PROLOGUE))
        tag = _FIRST_TAG.match(longer_text.lower())
    return "html" if tag and _HTML_TAG.fullmatch(tag[1]) else "xml"


def _decode_roughly(head: bytes) -> str:
    return head.decode(wide_encoding(head) or "latin-1", errors="ignore").lstrip("\ufeff \t\r\n")


class _PeekableStream(io.RawIOBase):
    """A stream that counts the bytes read, and can show its first bytes even from a pipe."""

    def __init__(
        self, read: Callable[[int], bytes], on_read: Callable[[int], None] | None = None
    ) -> None:
        self._read = read
        self._on_read = on_read
        self.head = self._buffered = read(_HEAD_BYTES)
        self.count = 0

    def peek(self, size: int) -> bytes:
        """Return the first `size` bytes without consuming them. Call this before any read."""
        self._buffered += self._read(size - len(self._buffered))
        return self._buffered

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        data, self._buffered = self._buffered[: len(buffer)], self._buffered[len(buffer) :]
        data = data or self._read(len(buffer))
        buffer[: len(data)] = data
        self.count += len(data)
        if self._on_read:
            self._on_read(self.count)
        return len(data)


def _unpacker(packed: _PeekableStream) -> Callable[[int], bytes]:
    file = gzip.GzipFile(fileobj=io.BufferedReader(packed))

    def read(size: int) -> bytes:
        try:
            data = file.read(size)
        except EOFError:
            raise FormatError("ends in the middle of its gzip data: it is cut short") from None
        except (gzip.BadGzipFile, zlib.error):
            raise FormatError("is damaged: its gzip data cannot be unpacked") from None
        if file.tell() > max(_PACKING_CHECK_FROM_BYTES, MAX_PACKING * packed.count):
            raise FormatError(
                f"unpacks past the limit of {MAX_PACKING} times its size;"
                " unpack it first if you trust it"
            )
        if file.tell() > MAX_UNPACKED_BYTES:
            raise FormatError(f"unpacks past the limit of {MAX_UNPACKED_BYTES // 2**30} GiB")
        return data

    return read

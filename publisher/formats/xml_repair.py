"""Repair malformed XML into well-formed UTF-8, a chunk at a time, preserving line numbers."""

import codecs
import re
from collections.abc import Callable, Iterator
from html.entities import html5
from itertools import chain
from typing import IO

from publisher.formats.items import FormatError
from publisher.formats.opening import codec_for, wide_encoding
from publisher.formats.versions import PFIF_1_4

Report = Callable[[int, str], None]  # (line, what is wrong there)

_CHUNK = 2**16
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{1,80}?encoding\s*=\s*["']([\w.:-]{1,40})""")
_DECLARATION = re.compile(rb"(?:\xef\xbb\xbf)*(\s*)<\?xml\s[^>]*>")
_ROOT = re.compile(rb"<(?![?!])[\w.:-]+")

_UNDECODED = re.compile("[\ud800-\udfff]+")
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\r"))
_CONTROL = re.compile(b"[%s]|\xef\xbf[\xbe\xbf]" % re.escape(_CONTROLS))
_LONE_CR = re.compile(rb"\r(?!\n)")
_SUSPECT = re.compile(
    rb"&(?!(?:amp|lt|gt|quot|apos);)"
    rb"(?:(#[0-9]{1,8}|#[xX][0-9a-fA-F]{1,6}|[A-Za-z][A-Za-z0-9]{0,31});)?"
    rb"|<(?:!\[CDATA\[|!--|(?=[0-9 =]))"
)
_STRAY_BRACKET = re.compile(rb"<[!0-9 =]")
_CLOSERS = {b"<![CDATA[": b"]]>", b"<!--": b"-->"}
_UNFINISHED = re.compile(rb"(?:&[#\w]{0,32}|<[!\[\w-]{0,8}|\]{1,2}|-{1,2}|\r)\Z")


def repaired(stream: IO[bytes], report: Report, encoding: str = "") -> Iterator[bytes]:
    """Yield the repaired document in chunks, and pass each repair to `report`.

    `encoding` overrides the XML declaration, but not a byte-order mark.
    """
    start = stream.read(_CHUNK)
    if not start.strip():
        raise FormatError("is empty")
    repairer = _Repairer(_encoding(start, encoding, report), report)
    yield _repair_start(repairer.feed(start), report)
    for chunk in chain(iter(lambda: stream.read(_CHUNK), b""), [b""]):
        yield repairer.feed(chunk)


def _encoding(start: bytes, chosen: str, report: Report) -> str:
    if marked := wide_encoding(start[:4096]):
        return marked
    declared = _DECLARED.match(start)
    label = chosen or (declared[1].decode() if declared else "utf-8")
    name = codec_for(label)
    if not name:
        raise FormatError(f"is in an unknown encoding, {label!r}")
    claims_other = not chosen and (name != "utf-8" or "ascii" in label.lower())
    if claims_other and (b"<?xml ?>".decode(name, "replace") != "<?xml ?>" or _shows_utf8(start)):
        report(1, f"the declared encoding is {label}, but the bytes are UTF-8; read as UTF-8")
        return "utf-8"
    return name


def _shows_utf8(start: bytes) -> bool:
    try:
        return not codecs.getincrementaldecoder("utf-8")().decode(start).isascii()
    except UnicodeDecodeError:
        return False


def _repair_start(start: bytes, report: Report) -> bytes:
    """Remove the XML declaration, which is no longer needed, and declare `pfif:` if missing."""
    if declaration := _DECLARATION.match(start):
        if declaration[1]:
            report(1, "white space stands before <?xml; passed over")
        start = b"\n" * declaration[0].count(b"\n") + start[declaration.end() :]
    root = _ROOT.search(start)
    if root and b"<pfif:" in start and b"xmlns:pfif" not in start:
        line = 1 + start.count(b"\n", 0, root.start())
        report(line, f"the prefix pfif: is not declared; read as {PFIF_1_4.title}")
        attribute = b' xmlns:pfif="%s"' % PFIF_1_4.namespace.encode()
        return start[: root.end()] + attribute + start[root.end() :]
    return start


class _Repairer:
    def __init__(self, encoding: str, report: Report) -> None:
        self._encoding = encoding
        self._decoder = codecs.getincrementaldecoder(encoding)("surrogateescape")
        self._report = report
        self._line = 1
        self._held_back = (
            b""  # the end of the last chunk, if it may be markup that the next completes
        )
        self._closer = b""  # the end marker of the current CDATA section or comment

    def feed(self, chunk: bytes) -> bytes:
        """Return the repaired bytes of a chunk. An empty chunk marks the end of the document."""
        data, self._held_back = self._held_back + self._as_utf8(chunk), b""
        if chunk and (unfinished := _UNFINISHED.search(data, max(len(data) - 34, 0))):
            data, self._held_back = data[: unfinished.start()], unfinished[0]
        if b"\r" in data:
            # The parser would do the same, but would not count these as lines.
            data = _LONE_CR.sub(b"\n", data)
        has_controls = len(data.translate(None, _CONTROLS)) < len(data)
        if has_controls or (b"\xef" in data and b"\xef\xbf" in data):  # U+FFFE or U+FFFF, perhaps
            data = self._without_controls(data)
        if self._closer or b"&" in data or _STRAY_BRACKET.search(data):
            data = b"".join(self._escaped(data))
        self._line += data.count(b"\n")
        return data

    def _as_utf8(self, chunk: bytes) -> bytes:
        try:
            text = self._decoder.decode(chunk, final=not chunk)
        except UnicodeError:
            raise self._undecodable(self._line) from None
        try:
            return text.encode()
        except UnicodeEncodeError as error:
            line = self._line + text.count("\n", 0, error.start)
        if not chunk:
            return b""  # cut short inside a character, which the parser will report as cut short
        # Single accented letters within UTF-8 are nearly always Windows-1252. A run of undecodable
        # bytes means another script.
        if not self._encoding.startswith("utf-8") or max(map(len, _UNDECODED.findall(text))) > 3:
            raise self._undecodable(line)
        try:
            text = _UNDECODED.sub(
                lambda run: run[0].encode(errors="surrogateescape").decode("cp1252"), text
            )
        except UnicodeError:
            raise self._undecodable(line) from None
        self._report(
            line,
            "some bytes are not UTF-8; read as Windows-1252"
            " (if names look wrong, import with --encoding)",
        )
        return text.encode()

    def _undecodable(self, line: int) -> FormatError:
        name = self._encoding.removesuffix("-sig").upper()
        return FormatError(
            f"is not {name} from line {line}:"
            " declare its encoding in <?xml, or import with --encoding"
        )

    def _without_controls(self, data: bytes) -> bytes:
        if first := _CONTROL.search(data):
            line = self._line + data.count(b"\n", 0, first.start())
            self._report(line, "XML does not allow control characters; read as spaces")
        return _CONTROL.sub(b" ", data)

    def _escaped(self, data: bytes) -> Iterator[bytes]:
        done, line, counted = 0, self._line, 0
        while True:
            if self._closer:
                end = data.find(self._closer, done)
                if end < 0:
                    break
                yield data[done:end]
                done, self._closer = end, b""
            match = _SUSPECT.search(data, done)
            if match is None:
                break
            self._closer = _CLOSERS.get(match[0], b"")
            if self._closer:
                replacement, fault = match[0], ""
            else:
                replacement, fault = _repair_markup(match[0], (match[1] or b"").decode())
            if fault:
                line, counted = line + data.count(b"\n", counted, match.start()), match.start()
                self._report(line, fault)
            yield data[done : match.start()] + replacement
            done = match.end()
        yield data[done:]


def _repair_markup(markup: bytes, reference: str) -> tuple[bytes, str]:
    """Return a replacement for suspect markup, and a description of what was wrong.

    Every entity is replaced here, so the parser never expands one.
    """
    if markup == b"<":
        return b"&lt;", "a < in text must be written &lt;; read as text"
    if reference.startswith("#"):
        number = int(reference[2:], 16) if reference[1] in "xX" else int(reference[1:])
        if (
            number in (9, 10, 13)
            or 32 <= number < 0xD800
            or 0xE000 <= number < 0xFFFE
            or 0xFFFF < number < 0x110000
        ):
            return b"&#%d;" % number, ""
        return (
            b" ",
            "a character reference names a character that XML does not allow; read as a space",
        )
    if letters := html5.get(f"{reference};"):
        references = b"".join(b"&#%d;" % ord(letter) for letter in letters)
        return references, "an HTML entity is not XML; read as in HTML"
    if reference:
        return b"&amp;" + markup[1:], "an entity is never resolved; read as text"
    return b"&amp;", "an & must be written &amp;; read as text"

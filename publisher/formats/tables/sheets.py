"""Choose the reader for a file that holds lists, and return its sheets of rows."""

from collections.abc import Iterator
from itertools import chain, islice
from tempfile import SpooledTemporaryFile
from typing import IO

from publisher.formats.items import FormatError, Notice
from publisher.formats.opening import Input
from publisher.formats.tables.cells import MAX_TABLE_BYTES, IsHeader, Sheet
from publisher.formats.tables.child import MAX_UNPACKED_BYTES
from publisher.formats.tables.code_pages import encoding_of
from publisher.formats.tables.delimited import SAMPLE_LINES, read_delimited, text_lines
from publisher.formats.tables.json_rows import read_json
from publisher.formats.tables.office import read_office
from publisher.formats.tables.pdf import read_pdf
from publisher.formats.tables.plain_text import is_document, read_plain_text
from publisher.formats.tables.web_page import declared_encoding, read_web_page

MAX_MARKUP_BYTES = 64 * 2**20

_LIMITS = {
    "office": (
        MAX_UNPACKED_BYTES,
        f"{MAX_UNPACKED_BYTES // 2**20} MiB for a spreadsheet or a Word document",
    ),
    "pdf": (MAX_UNPACKED_BYTES, f"{MAX_UNPACKED_BYTES // 2**20} MiB for a PDF"),
    "html": (MAX_MARKUP_BYTES, f"{MAX_MARKUP_BYTES // 2**20} MiB for a web page"),
    "json": (MAX_MARKUP_BYTES, f"{MAX_MARKUP_BYTES // 2**20} MiB for JSON"),
}


def read_sheets(content: Input, encoding: str, is_header: IsHeader) -> Iterator[Sheet | Notice]:
    """Yield the file's sheets and notices. Raises FormatError.

    Read each sheet's rows before taking the next sheet.
    """
    with SpooledTemporaryFile(2**24) as file:
        default_limit = (MAX_TABLE_BYTES, f"{MAX_TABLE_BYTES // 2**30} GiB for a table")
        _copy(content.stream, file, *_LIMITS.get(content.kind, default_limit))
        if content.kind == "office":
            yield from read_office(file.read())
        elif content.kind == "pdf":
            yield from read_pdf(file.read(), is_header)
        else:
            yield from _read_text(file, content.kind, encoding, is_header)


def _read_text(
    file: IO[bytes], kind: str, encoding: str, is_header: IsHeader
) -> Iterator[Sheet | Notice]:
    if not encoding and kind == "html":
        encoding = declared_encoding(file.read())
    example = ""
    if not encoding:
        encoding, example = encoding_of(file, is_header)
    if example:
        yield Notice(
            "",
            f"not UTF-8; read as {encoding}, which gives {example!r}."
            " If that is wrong, give --encoding",
        )
    if kind == "html":
        yield from read_web_page(_decode_whole(file, encoding))
    elif kind == "json":
        yield from read_json(_decode_whole(file, encoding))
    else:
        lines = text_lines(file, encoding)
        start = list(islice(lines, SAMPLE_LINES))
        read = read_plain_text if is_document(start, is_header) else read_delimited
        yield Sheet("", read(chain(start, lines), is_header))


def _decode_whole(file: IO[bytes], encoding: str) -> str:
    file.seek(0)
    content = file.read()
    try:
        return content.decode(encoding).removeprefix("\ufeff")
    except UnicodeError as error:
        name = encoding.upper().removesuffix("-SIG")
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise FormatError(
            f"is cut short or not {name} in line {line}. If it is whole, give --encoding"
        ) from None


def _copy(stream: IO[bytes], file: IO[bytes], max_bytes: int, limit: str) -> None:
    while block := stream.read(2**20):
        file.write(block)
        if file.tell() > max_bytes:
            raise FormatError(f"is larger than the limit of {limit}")
    file.seek(0)

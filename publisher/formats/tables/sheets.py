"""From a file of any kind that holds lists to its sheets of rows."""

from collections.abc import Iterator
from tempfile import SpooledTemporaryFile
from typing import IO

from publisher.formats.items import FormatError, Notice
from publisher.formats.opening import Input
from publisher.formats.tables.cells import MAX_TABLE_BYTES, IsHeader, Sheet
from publisher.formats.tables.code_pages import encoding_of
from publisher.formats.tables.delimited import read_delimited
from publisher.formats.tables.workbook import read_workbook


def read_sheets(content: Input, encoding: str, is_header: IsHeader) -> Iterator[Sheet | Notice]:
    """Read each sheet's rows before taking the next. Raises FormatError."""
    with SpooledTemporaryFile(2**24) as file:
        _copy(content.stream, file)
        if content.kind == "workbook":
            yield from read_workbook(file)
            return
        encoding, example = (encoding, "") if encoding else encoding_of(file, is_header)
        if example:
            yield Notice(
                "", f"not UTF-8; read as {encoding}, which gives {example!r}. If that is wrong, give --encoding"
            )
        yield Sheet("", read_delimited(file, encoding, is_header))


def _copy(stream: IO[bytes], file: IO[bytes]) -> None:
    while block := stream.read(2**20):
        file.write(block)
        if file.tell() > MAX_TABLE_BYTES:
            raise FormatError(f"is larger than the limit of {MAX_TABLE_BYTES // 2**30} GiB for a table")

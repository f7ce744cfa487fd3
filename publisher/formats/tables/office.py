"""Tell spreadsheets from Word documents and other office files.

They all come in the same two containers, so the contents must be inspected.
"""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator

from publisher.formats.items import FormatError, Notice
from publisher.formats.tables import word, workbook
from publisher.formats.tables.cells import Sheet
from publisher.formats.tables.child import MAX_UNPACKED_BYTES, PASSWORD

_SLIDES = "is a presentation ({}). Save it as PDF, or copy its table into a spreadsheet"
_OLD_STREAMS = {
    "Workbook": "",
    "Book": "",
    "WordDocument": "is an old Word document (.doc). Save it as .docx",
    "PowerPoint Document": _SLIDES.format(".ppt"),
    "EncryptedPackage": PASSWORD,
}
_DIRECTORY_ENTRY = 128  # bytes; each starts with the name of a stream
_MEMBERS = {
    "ppt/presentation.xml": _SLIDES.format(".pptx"),
    "Index/Document.iwa": "is a Pages, Numbers or Keynote file. Export it as .docx, .xlsx or PDF",
}
_OPEN_DOCUMENTS = {
    b"opendocument.text": "is an OpenDocument text (.odt). Save it as .docx",
    b"opendocument.presentation": _SLIDES.format(".odp"),
}


def read_office(content: bytes) -> Iterator[Sheet | Notice]:
    if content.startswith(b"PK"):
        is_word, size = _inspect_zip(content)
    else:
        _refuse_old_documents(content)
        is_word, size = False, len(content)
    if size > MAX_UNPACKED_BYTES:
        raise FormatError((word if is_word else workbook).REFUSALS.size)
    return word.read_word(content) if is_word else workbook.read_workbook(content)


def _inspect_zip(content: bytes) -> tuple[bool, int]:
    """Return whether the archive is a Word document, and its unpacked size."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        names = archive.namelist()
        declared = archive.open("mimetype").read(100) if "mimetype" in names else b""
    except (zipfile.BadZipFile, zlib.error, ValueError, RuntimeError, EOFError, OSError):
        refusal = word.REFUSALS if b"word/document" in content else workbook.REFUSALS
        raise FormatError(refusal.damaged) from None
    refusals = [refusal for name, refusal in _MEMBERS.items() if name in names]
    refusals += [refusal for kind, refusal in _OPEN_DOCUMENTS.items() if kind in declared]
    if refusals:
        raise FormatError(refusals[0])
    is_word = any(name.startswith("word/") for name in names)
    return is_word, sum(member.file_size for member in archive.infolist())


def _refuse_old_documents(content: bytes) -> None:
    names = b"|".join(re.escape(f"{name}\0".encode("utf-16-le")) for name in _OLD_STREAMS)
    # The first stream name decides, because those of an embedded object come later.
    streams = (
        found[0] for found in re.finditer(names, content) if found.start() % _DIRECTORY_ENTRY == 0
    )
    if refusal := _OLD_STREAMS.get(next(streams, b"").decode("utf-16-le").rstrip("\0")):
        raise FormatError(refusal)

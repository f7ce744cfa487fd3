"""PDFs with a text layer.

A PDF holds only letters and strokes at places on a page. `drawing` gets those out as `pieces` of text and rules, and
`margins` takes off what is printed on every page. `ruled` reads tables that have a grid. For the others, `columns`
finds what is aligned and `unruled` which lines make one row. `prose` reads the rest, and `reading` puts all in order.
"""

from publisher.formats.tables.pdf.reading import read_pdf

__all__ = ["read_pdf"]

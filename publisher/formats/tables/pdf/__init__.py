"""Read PDFs that have a text layer.

A PDF holds only letters and strokes at positions on a page. `drawing` extracts them as `pieces` of
text and rules (drawn lines), and `margins` removes what is printed on every page. `ruled` reads
tables that have a grid. For other tables, `columns` finds what is aligned and `unruled` decides
which lines form one row. `prose` reads the remaining text, and `reading` puts it all in order.
"""

from publisher.formats.tables.pdf.reading import read_pdf

__all__ = ["read_pdf"]

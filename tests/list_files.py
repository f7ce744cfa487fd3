"""Invented lists as Word documents, PDFs and web pages.

Each builder takes blocks in reading order. A list of rows is a table, whose first row is its
header; a row of one cell in a wider table is merged across it. A string is a paragraph: "#
Deceased" is a heading, "**Deceased**" is in bold, and "- Ana Mora" is an item that the document
numbers itself.
"""

import io
import itertools
from html import escape


def _paragraph(text):
    if text.startswith("# "):
        return "heading", text[2:]
    if text.startswith("- "):
        return "item", text[2:]
    if text.startswith("**") and text.endswith("**"):
        return "bold", text[2:-2]
    return "plain", text


def _markup(text):
    return escape(str(text)).replace("\n", "<br/>")


def as_docx(blocks, header="", change=None):
    """Build a Word document with `header` on every page.

    `change` is called with the python-docx document before it is saved.
    """
    import docx

    document = docx.Document()
    if header:
        document.sections[0].header.paragraphs[0].text = header
    for block in blocks:
        if isinstance(block, str):
            kind, text = _paragraph(block)
            style = {"heading": "Heading 1", "item": "List Number"}.get(kind)
            document.add_paragraph(style=style).add_run(text).bold = kind == "bold" or None
            continue
        table = document.add_table(0, max(map(len, block)), "Table Grid")
        for row in block:
            cells = table.add_row().cells
            if len(row) == 1 < len(cells):
                cells[0].merge(cells[-1])
            for cell, value in zip(cells, row, strict=False):
                cell.text = str(value)
    if change:
        change(document)
    file = io.BytesIO()
    document.save(file)
    return file.getvalue()


def as_html(blocks, encoding="utf-8"):
    parts = [f'<!DOCTYPE html><html><head><meta charset="{encoding}"></head><body>']
    for block in blocks:
        if isinstance(block, str):
            kind, text = _paragraph(block)
            shape = {
                "heading": "<h2>{}</h2>",
                "item": "<ol><li>{}</li></ol>",
                "bold": "<p><b>{}</b></p>",
            }
            parts.append(shape.get(kind, "<p>{}</p>").format(_markup(text)))
            continue
        parts.append("<table>")
        for index, row in enumerate(block):
            tag, span = (
                "td" if index else "th",
                f' colspan="{max(map(len, block))}"' if len(row) == 1 else "",
            )
            parts.append(
                f"<tr>{''.join(f'<{tag}{span}>{_markup(cell)}</{tag}>' for cell in row)}</tr>"
            )
        parts.append("</table>")
    return "\n".join([*parts, "</body></html>"]).replace("</ol>\n<ol>", "\n").encode(encoding)


def as_pdf(
    blocks,
    rules="grid",
    *,
    widths=None,
    align="left",
    valign="top",
    padding=3,
    repeat_header=True,
    header="",
    footer="",
    landscape=False,
    password=None,
):
    """Build a PDF, in Western letters only.

    `rules` is "grid", "rows", "columns" or "none", and `footer` may hold {page}.
    """
    from reportlab import platypus
    from reportlab.lib.pagesizes import A4
    from reportlab.lib.styles import ParagraphStyle

    def paragraph(text, bold=False, size=10, bullet=None, **style):
        font = "Helvetica-Bold" if bold else "Helvetica"
        return platypus.Paragraph(
            _markup(text),
            ParagraphStyle("", fontName=font, fontSize=size, leading=1.2 * size, **style),
            bullet,
        )

    def table(rows):
        width, alignment = max(map(len, rows)), ("left", "centre", "right").index(align)
        lines = {
            "grid": ["GRID"],
            "rows": ["LINEBELOW"],
            "columns": ["BOX", "LINEAFTER"],
            "none": [],
        }[rules]
        style = [(line, (0, 0), (-1, -1), 0.5, "black") for line in lines]
        style += [(side, (0, 0), (-1, -1), padding) for side in ("TOPPADDING", "BOTTOMPADDING")]
        style += [("VALIGN", (0, 0), (-1, -1), valign.upper())]
        style += [("SPAN", (0, at), (-1, at)) for at, row in enumerate(rows) if len(row) == 1]
        cells = [
            [paragraph(cell, not at or len(row) < 2 <= width, alignment=alignment) for cell in row]
            + [""] * (width - len(row))
            for at, row in enumerate(rows)
        ]
        return platypus.Table(
            cells, widths, style=style, repeatRows=int(repeat_header), spaceAfter=14
        )

    def margins(canvas, _):
        canvas.setFont("Helvetica", 8)
        canvas.drawString(72, size[1] - 40, header)
        canvas.drawString(72, 40, footer.format(page=canvas.getPageNumber()))

    story, numbers = [], itertools.count(1)
    for block in blocks:
        kind, text = _paragraph(block) if isinstance(block, str) else ("table", "")
        if kind == "table":
            story.append(table(block))
        elif kind == "item":
            story.append(paragraph(text, bullet=f"{next(numbers)}.", leftIndent=24))
        else:
            story.append(
                paragraph(
                    text,
                    kind != "plain",
                    14 if kind == "heading" else 10,
                    spaceBefore=6,
                    spaceAfter=6,
                )
            )
    file, size = io.BytesIO(), A4[::-1] if landscape else A4
    document = platypus.SimpleDocTemplate(file, pagesize=size, encrypt=password, invariant=True)
    document.build(story, onFirstPage=margins, onLaterPages=margins)
    return file.getvalue()

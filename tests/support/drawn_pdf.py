"""Writes PDF files whose every glyph is where a test wants it, in a Japanese font that is named and not embedded."""


def drawn(text, x, y, size=10, *, vertical=False, matrix="1 0 0 1"):
    """One text object. `vertical` uses a vertical CMap, for which (x, y) is the middle of the column's top."""
    return f"BT /{'V' if vertical else 'H'} {size} Tf {matrix} {x} {y} Tm <{text.encode('utf-16-be').hex()}> Tj ET\n"


def pdf_of_pages(*pages):
    system = "/CIDSystemInfo << /Registry (Adobe) /Ordering (Japan1) /Supplement 4 >>"
    font = (
        "<< /Type /Font /Subtype /Type0 /BaseFont /HeiseiMin-W3 /Encoding /UniJIS-UTF16-{} /DescendantFonts [5 0 R] >>"
    )
    kids = " ".join(f"{6 + 2 * number} 0 R" for number in range(len(pages)))
    objects = [
        "<< /Type /Catalog /Pages 2 0 R >>",
        f"<< /Type /Pages /Kids [{kids}] /Count {len(pages)} >>",
        font.format("H"),
        font.format("V"),
        f"<< /Type /Font /Subtype /CIDFontType0 /BaseFont /HeiseiMin-W3 {system} >>",
    ]
    for content in pages:
        parts = f"/Contents {len(objects) + 2} 0 R /Resources << /Font << /H 3 0 R /V 4 0 R >> >>"
        objects.append(f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 842 842] {parts} >>")
        objects.append(f"<< /Length {len(content)} >>\nstream\n{content}\nendstream")
    body = "".join(f"{number} 0 obj\n{content}\nendobj\n" for number, content in enumerate(objects, 1))
    return f"%PDF-1.4\n{body}trailer\n<< /Root 1 0 R >>\n%%EOF\n".encode()

import io

from pypdf import PdfReader


def text_of(pdf):
    """On one line, wherever the pages broke it."""
    pages = PdfReader(io.BytesIO(pdf)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())

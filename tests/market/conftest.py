import pytest


@pytest.fixture(autouse=True)
def _no_layout(monkeypatch):
    """These tests issue many documents, and read no PDF. The HTML is still rendered."""
    monkeypatch.setattr("castaff.documents.render.render_pdf", lambda html, files: html.encode())

import pytest
from drf_spectacular.generators import SchemaGenerator
from reportlab.platypus import Spacer


@pytest.fixture(autouse=True)
def nothing_slow(monkeypatch):
    """The API's description and a report's pictures take seconds to make, and decide no access."""
    monkeypatch.setattr("processing.vibration.reports.paper._as_image", lambda _: Spacer(0, 0))
    monkeypatch.setattr(SchemaGenerator, "get_schema", lambda *_, **__: {"openapi": "3.0.3"})

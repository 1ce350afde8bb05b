"""The content security policy: no script runs but the files that this server serves."""

import re
from collections.abc import Callable
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest, HttpResponse

View = Callable[[HttpRequest], HttpResponse]


def content_security_policy(respond: View) -> View:
    urls = settings.RSN_TILE_URL, settings.RSN_SATELLITE_URL
    tile_origins = "".join(f" {_origin(url)}" for url in urls if url)
    # Swagger UI and Plotly write their styles inline.
    policy = (
        f"default-src 'self'; img-src 'self' data: blob:{tile_origins}; "
        "style-src 'self' 'unsafe-inline'; base-uri 'none'; form-action 'self'; "
        "frame-ancestors 'none'"
    )

    def middleware(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        if response.get("Content-Type", "").startswith("text/html"):
            response.headers.setdefault("Content-Security-Policy", policy)
        return response

    return middleware


def _origin(tile_url: str) -> str:
    """A policy's wildcard is a whole label of the host, where {s} may be part of one."""
    parts = urlsplit(tile_url)
    return f"{parts.scheme}://{re.sub(r'^.*[{]s[}][^.]*', '*', parts.netloc)}"

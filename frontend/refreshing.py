"""Pages that keep themselves current: htmx asks again, and gets nothing until there is news."""

import hashlib
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse


def unless_unchanged(
    request: HttpRequest, content: object, draw: Callable[[str], HttpResponse]
) -> HttpResponse:
    """Redrawing what has not changed would only take away the reader's focus and selection."""
    version = hashlib.blake2b(repr(content).encode(), digest_size=8).hexdigest()
    if request.headers.get("X-Version") == version:
        return HttpResponse(status=204)
    return draw(version)

"""Who is calling an FDSN service. The password is always an API token."""

import base64
from contextlib import suppress

from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest

from rsn.accounts import http_digest
from rsn.accounts.models import ApiToken
from stations.access import Visitor


def visitor_of(request: HttpRequest, *, must_sign_in: bool) -> Visitor | None:
    """None if the caller must be asked for credentials, or for better ones."""
    scheme, _, credentials = request.headers.get("Authorization", "").strip().partition(" ")
    if not scheme:
        return request.user if request.user.is_authenticated else _nobody(must_sign_in)
    token = _token(request, scheme.lower(), credentials.strip())
    return token.user if token and token.user.is_active else None


def _nobody(must_sign_in: bool) -> Visitor | None:
    return None if must_sign_in else AnonymousUser()


def _token(request: HttpRequest, scheme: str, credentials: str) -> ApiToken | None:
    if scheme == "digest":
        return _by_digest(request, http_digest.fields_of(credentials))
    if scheme == "basic":
        with suppress(ValueError):
            credentials = base64.b64decode(credentials).decode().partition(":")[2]
    return ApiToken.use(credentials)


def _by_digest(request: HttpRequest, given: dict[str, str]) -> ApiToken | None:
    name = given.get("username", "")
    query = request.META.get("QUERY_STRING", "")
    if not name.isprintable() or given.get("uri") != request.path + f"?{query}" * bool(query):
        return None
    rows = ApiToken.objects.filter(user__email=name, revoked_at=None)
    hashes = rows.values_list("http_digest", flat=True)
    proven = http_digest.matching(given, request.method or "", hashes)
    return ApiToken.use_among(rows.filter(http_digest=proven)) if proven else None

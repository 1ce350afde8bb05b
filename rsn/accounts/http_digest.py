"""HTTP Digest authentication (RFC 7616, with MD5), which FDSN clients insist on.

The name is a person's e-mail address and the password is one of their API tokens. A token is long
and random, so storing its MD5 does not give it away.
"""

import hashlib
import hmac
import secrets
from collections.abc import Iterable
from urllib.request import parse_http_list

from django.core import signing

REALM = "FDSN"
_NONCE_LIFE_S = 300


def first_hash(name: str, password: str) -> str:
    return _md5(name, REALM, password)


def challenge() -> str:
    nonce = signing.TimestampSigner(salt=__name__).sign(secrets.token_hex(8))
    return f'Digest realm="{REALM}", nonce="{nonce}", qop="auth", algorithm=MD5'


def fields_of(credentials: str) -> dict[str, str]:
    pairs = (item.partition("=") for item in parse_http_list(credentials))
    return {name.strip().lower(): value.strip('"') for name, _, value in pairs}


def matching(given: dict[str, str], method: str, first_hashes: Iterable[str]) -> str | None:
    """Which of the stored hashes the client has shown that it knows."""
    try:
        signing.TimestampSigner(salt=__name__).unsign(given["nonce"], _NONCE_LIFE_S)
        rest = given["nonce"], given["nc"], given["cnonce"], "auth", _md5(method, given["uri"])
        response = given["response"].encode()
    except (KeyError, signing.BadSignature):
        return None
    proven = (
        one for one in first_hashes if hmac.compare_digest(_md5(one, *rest).encode(), response)
    )
    return next(proven, None)


def _md5(*parts: str) -> str:
    return hashlib.md5(":".join(parts).encode(), usedforsecurity=False).hexdigest()

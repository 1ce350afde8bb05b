"""What people's and sites' tokens share: shown once, stored hashed, revocable."""

import hashlib
import secrets
from collections.abc import Callable, Iterable
from datetime import timedelta
from functools import cache
from typing import Any, ClassVar, Self

from django.db import models
from django.http import HttpRequest
from django.utils import timezone

from rsn.prepared import prepared


class HashedToken(models.Model):
    prefix: ClassVar[str]

    digest = models.CharField(max_length=64, unique=True)
    ending = models.CharField(max_length=4, help_text="For telling tokens apart.")
    created_at = models.DateTimeField(default=timezone.now)
    used_at = models.DateTimeField(null=True, help_text="To the minute.")
    revoked_at = models.DateTimeField(null=True)

    class Meta:
        abstract = True

    @classmethod
    def issue(cls, **fields: Any) -> str:
        return cls.store(cls.new_secret(), **fields)

    @classmethod
    def new_secret(cls) -> str:
        return cls.prefix + secrets.token_hex(24)

    @classmethod
    def store(cls, secret: str, **fields: Any) -> str:
        cls._default_manager.create(digest=_digest(secret), ending=secret[-4:], **fields)
        return secret

    @classmethod
    def named(cls, secret: str) -> models.QuerySet[Self]:
        return cls._default_manager.filter(digest=_digest(secret), revoked_at=None)

    @classmethod
    def use(cls, secret: str) -> Self | None:
        return cls._used(_finder(cls)(_digest(secret)))

    @classmethod
    def use_among(cls, rows: models.QuerySet[Self]) -> Self | None:
        return cls._used(rows.select_related()[:1])

    @classmethod
    def _used(cls, found: Iterable[Self]) -> Self | None:
        token, now = next(iter(found), None), timezone.now()
        if token and (token.used_at is None or now - token.used_at > timedelta(minutes=1)):
            cls._default_manager.filter(pk=token.pk).update(used_at=now)
        return token

    @classmethod
    def revoke(cls, tokens: Iterable[str]) -> None:
        rows = cls._default_manager.filter(digest__in=[_digest(secret) for secret in tokens])
        rows.update(revoked_at=timezone.now())


def presented_token(request: HttpRequest) -> str | None:
    """What the Authorization header holds after its scheme, or None without the header."""
    header = request.headers.get("Authorization")
    return None if header is None else header.strip().partition(" ")[2].strip()


@cache
def _finder(kind: type[HashedToken]) -> Callable[[str], list[Any]]:
    @prepared
    def find(digest: str, /) -> models.QuerySet:
        return kind._default_manager.filter(digest=digest, revoked_at=None).select_related()

    return find


def _digest(secret: str) -> str:
    # 192 random bits need no slow hash.
    return hashlib.sha256(secret.encode()).hexdigest()

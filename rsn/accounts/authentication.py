"""Signing API requests in by token."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from rsn.accounts.models import ApiToken, User
from rsn.accounts.tokens import presented_token


class TokenAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        secret = presented_token(request)
        if secret is None:
            return None
        token = ApiToken.use(secret)
        if token is None or not token.user.is_active:
            raise AuthenticationFailed(
                "This token is unknown or revoked. Make one on your account page, and send it as "
                "'Authorization: Bearer TOKEN'. A site's token can only upload."
            )
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = TokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}

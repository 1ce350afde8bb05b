"""Tokens that a manager issues to a regulator's program."""

import secrets
from collections.abc import Sequence

from django.db import transaction
from django.utils import timezone

from processing.vibration.models import RegulatorToken
from rsn.accounts.models import ApiToken, User
from stations.models import Role, Site


@transaction.atomic
def issue_token(
    row: RegulatorToken, name: str, sites: Sequence[Site]
) -> tuple[RegulatorToken, str]:
    """Its holder is a regulator like any other, so the same rules decide what it reads."""
    holder = User(email=f"token-{secrets.token_hex(8)}@regulator.invalid", is_program=True)
    holder.set_unusable_password()
    holder.save()
    row.network.memberships.create(user=holder, role=Role.REGULATOR).sites.set(sites)
    secret = ApiToken.issue(user=holder, name=name)
    row.token = holder.tokens.get()
    row.save()
    row.sites.set(sites)
    return row, secret


@transaction.atomic
def revoke_token(row: RegulatorToken) -> None:
    ApiToken.objects.filter(pk=row.token_id, revoked_at=None).update(revoked_at=timezone.now())
    row.token.user.memberships.all().delete()

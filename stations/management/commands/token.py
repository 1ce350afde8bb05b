from typing import Any

from django.core.management.base import CommandParser
from django.db import transaction
from django.utils import timezone

from rsn.accounts.models import ApiToken
from rsn.command import RsnCommand
from rsn.errors import InputError
from stations.members import user_for
from stations.models import SiteToken
from stations.networks import site_named


class Command(RsnCommand):
    help = "Print a new token for a site's agent, or for a person's programs."

    def add_arguments(self, parser: CommandParser) -> None:
        holders = parser.add_subparsers(dest="holder", required=True)
        site = holders.add_parser("site", help="a token that uploads one site's data")
        site.add_argument("name", metavar="NET.STA")
        user = holders.add_parser("user", help="a token for the API, with a person's rights")
        user.add_argument("name", metavar="EMAIL")
        for holder in (site, user):
            holder.add_argument("--revoke-others", action="store_true", help="end earlier tokens")

    @transaction.atomic
    def handle(self, *, holder: str, name: str, revoke_others: bool, **options: Any) -> str:
        if holder == "site":
            site = site_named(name)
            if revoke_others:
                site.tokens.filter(revoked_at=None).update(revoked_at=timezone.now())
            return SiteToken.issue(site=site)
        user = user_for(name)
        if user.pk is None:
            raise InputError(f"Nobody here has the address {user.email}. `rsn user add` adds one.")
        if revoke_others:
            user.tokens.filter(revoked_at=None).update(revoked_at=timezone.now())
        return ApiToken.issue(user=user, name="Made by the rsn command")

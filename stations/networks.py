"""Making networks, and finding what a user has named."""

import re
import secrets
from zoneinfo import available_timezones

from django.db import transaction
from django.utils.text import slugify

from rsn.accounts.models import User
from rsn.errors import InputError
from stations.access import Right, Visitor, may_operate, networks_for
from stations.members import give_role
from stations.models import Network, Role, Site

MOST_MANAGED = 50


def may_found(visitor: Visitor) -> bool:
    """Administrators can make networks, and so can those who manage one already."""
    if not isinstance(visitor, User) or visitor.is_program:
        return False
    return may_operate(visitor) or networks_for(visitor, Right.MANAGE).exists()


@transaction.atomic
def found_network(founder: User, name: str, time_zone: str, slug: str = "") -> Network:
    """A private network, with its founder as manager."""
    if not may_operate(founder) and networks_for(founder, Right.MANAGE).count() >= MOST_MANAGED:
        raise InputError(f"You manage {MOST_MANAGED} networks. Ask an administrator for more.")
    if slug:
        _check_chosen(slug, founder)
    slug = slug or _free_slug(name, sees_all=may_operate(founder))
    network = Network.objects.create(slug=slug, name=name, time_zone=time_zone)
    give_role(founder, network, Role.MANAGER)
    return network


def _check_chosen(slug: str, founder: User) -> None:
    if not may_operate(founder):
        raise InputError("Only an administrator can choose the short name. Leave it out.")
    check_slug(slug)
    if Network.objects.filter(slug=slug).exists():
        raise InputError("A network has that name already.")


def _free_slug(name: str, *, sees_all: bool) -> str:
    """Others always get a random ending: one only when needed would show which names are taken."""
    stem = slugify(name)[:40].strip("-_") or "network"
    slug = stem if sees_all else ""
    while not slug or Network.objects.filter(slug=slug).exists():
        slug = f"{stem}-{secrets.token_hex(2)}"
    return slug


def ensure_network(
    slug: str, name: str | None = None, time_zone: str | None = None, public: bool = False
) -> Network:
    """The network, made if it is new, with whatever is given set. None is ever made private."""
    check_slug(slug)
    if time_zone and time_zone not in available_timezones():
        raise InputError(f"{time_zone!r} is not a time zone. They read like Australia/Perth.")
    if name and len(name) > 120:
        raise InputError("A network's name can be at most 120 characters long.")
    network, _ = Network.objects.get_or_create(slug=slug, defaults={"name": slug})
    network.name = name or network.name
    network.time_zone = time_zone or network.time_zone
    network.is_public |= public
    network.save()
    return network


def check_slug(slug: str) -> None:
    if not re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,49}", slug):
        raise InputError(
            f"{slug!r} cannot name a network: use up to 50 lower-case letters, digits and hyphens."
        )


def network_named(slug: str) -> Network:
    if network := Network.objects.filter(slug=slug).first():
        return network
    known = ", ".join(Network.objects.values_list("slug", flat=True)) or "none"
    raise InputError(
        f"There is no network {slug!r} (there are: {known}). `rsn import stations` makes one."
    )


def site_named(code: str) -> Site:
    if site := Site.objects.filter(code=code.upper()).first():
        return site
    raise InputError(
        f"There is no site {code!r}. Name it as NET.STA; `rsn import stations` adds sites."
    )

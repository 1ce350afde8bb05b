"""Lending a site to another network. Both must agree, and either can stop."""

from django.db.models import Q, QuerySet
from django.utils import timezone

from rsn.accounts.models import User
from rsn.errors import InputError
from rsn.ledger.transactions import owing
from stations.access import Right, networks_for
from stations.metadata.positions import check_extent
from stations.models import Membership, Network, Share, Site
from stations.networks import check_slug


@owing()
def offer(site: Site, slug: str, user: User) -> Share:
    """It is accepted at once if the user manages that network too."""
    check_slug(slug)
    if slug == site.network.slug:
        raise InputError(f"{site} belongs to {slug} already.")
    share, _ = site.shares.get_or_create(offered_to=slug, ended_at=None)
    if network := networks_for(user, Right.MANAGE).filter(slug=slug).first():
        accept(share, network)
    return share


def offers_to(network: Network) -> QuerySet[Share]:
    # Only those made while it existed: a name that was mistyped may be taken later.
    rows = Share.objects.filter(offered_to=network.slug, created_at__gte=network.created_at)
    return rows.filter(network=None, ended_at=None).select_related("site__network")


def shares_of(network: Network) -> QuerySet[Share]:
    """The offers and shares that it can end, from either side."""
    offered = Q(pk__in=offers_to(network).values("pk"))
    return Share.objects.filter(
        Q(site__network=network) | Q(network=network) | offered, ended_at=None
    )


@owing()
def accept(share: Share, network: Network) -> None:
    share.network = network
    share.save()
    check_extent(list(network.sites))


@owing()
def end(share: Share) -> None:
    """The other network's events keep what they have from the site, and it gets no more."""
    share.ended_at = timezone.now()
    share.save()
    regulators = Membership.sites.through.objects.filter(site=share.site)
    regulators.filter(membership__network=share.network_id).delete()

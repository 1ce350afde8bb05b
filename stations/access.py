"""Who may do what. Every page, route and export starts from these functions."""

from enum import Enum

from django.contrib.auth.models import AnonymousUser
from django.db.models import Q, QuerySet

from rsn.accounts.models import User
from stations.models import Membership, Network, Role, Share, Site

Visitor = User | AnonymousUser
PUBLIC = "anyone, if the network is public"


class Right(Enum):
    """Each right, as those who have it."""

    # Know of the network, and read ground motion and metadata: a regulator at chosen sites only.
    GROUND_MOTION = (PUBLIC, Role.REGULATOR, Role.VIEWER, Role.ANALYST, Role.MANAGER)
    # Read the catalogue, sites and waveforms.
    VIEW = (PUBLIC, Role.VIEWER, Role.ANALYST, Role.MANAGER)
    # Read health and alerts, and the waveforms of sites that others share.
    WATCH = (Role.VIEWER, Role.ANALYST, Role.MANAGER)
    # Pick, relocate and review.
    ANALYSE = (Role.ANALYST, Role.MANAGER)
    MANAGE = (Role.MANAGER,)


def networks_for(visitor: Visitor, right: Right) -> QuerySet[Network]:
    """An administrator has every right."""
    if may_operate(visitor):
        return Network.objects.all()
    allowed = Q(pk__in=_memberships(visitor).filter(role__in=right.value).values("network"))
    if PUBLIC in right.value:
        allowed |= Q(is_public=True)
    return Network.objects.filter(allowed)


def sites_for(visitor: Visitor, right: Right, network: Network | None = None) -> QuerySet[Site]:
    """Those of this network, or of any. Only a site's owner can manage it."""
    only = Q(pk=network.pk) if network else Q()
    if right is Right.MANAGE:
        return Site.objects.filter(network__in=networks_for(visitor, right).filter(only))
    if right is not Right.GROUND_MOTION:
        return Site.objects.filter(_used_by(networks_for(visitor, right).filter(only)))
    chosen = regulated(visitor).filter(Q(network=network) if network else Q()).values("sites")
    viewed = networks_for(visitor, Right.VIEW).filter(only)
    return Site.objects.filter(_used_by(viewed) | Q(pk__in=chosen))


def waveform_sites_for(visitor: Visitor) -> QuerySet[Site]:
    """A shared site's waveforms are for the members of a network, even of a public one."""
    owned = Q(network__in=networks_for(visitor, Right.VIEW))
    return Site.objects.filter(owned | _used_by(networks_for(visitor, Right.WATCH)))


def regulated(visitor: Visitor) -> QuerySet[Membership]:
    return _memberships(visitor).filter(role=Role.REGULATOR)


def _used_by(networks: QuerySet[Network]) -> Q:
    shared = Share.objects.filter(network__in=networks, ended_at=None).values("site")
    return Q(network__in=networks) | Q(pk__in=shared)


def may(visitor: Visitor, right: Right, network: Network) -> bool:
    return networks_for(visitor, right).filter(pk=network.pk).exists()


def may_operate(visitor: Visitor) -> bool:
    return isinstance(visitor, User) and visitor.is_active and visitor.is_admin


def _memberships(visitor: Visitor) -> QuerySet[Membership]:
    if isinstance(visitor, User) and visitor.is_active:
        return visitor.memberships.all()
    return Membership.objects.none()

"""Who may do what. Every page, route and export starts from these functions."""

from enum import Enum

from django.contrib.auth.models import AnonymousUser
from django.db.models import Q, QuerySet

from rsn.accounts.models import User
from stations.models import Membership, Network, Role, Site

Visitor = User | AnonymousUser


class Right(Enum):
    """Each right, as the roles that have it."""

    # Know of the network, and read ground motion and metadata: a regulator at chosen sites only.
    GROUND_MOTION = (Role.REGULATOR, Role.VIEWER, Role.ANALYST, Role.MANAGER)
    # Read the catalogue, sites and waveforms.
    VIEW = (Role.VIEWER, Role.ANALYST, Role.MANAGER)
    # Pick, relocate and review.
    ANALYSE = (Role.ANALYST, Role.MANAGER)
    MANAGE = (Role.MANAGER,)


def networks_for(visitor: Visitor, right: Right) -> QuerySet[Network]:
    """A public network makes everyone its viewer. An administrator has every right."""
    if may_operate(visitor):
        return Network.objects.all()
    allowed = Q(pk__in=_memberships(visitor).filter(role__in=right.value).values("network"))
    if Role.VIEWER in right.value:
        allowed |= Q(is_public=True)
    return Network.objects.filter(allowed)


def sites_for(visitor: Visitor, right: Right) -> QuerySet[Site]:
    if right is not Right.GROUND_MOTION:
        return Site.objects.filter(network__in=networks_for(visitor, right))
    chosen = _memberships(visitor).filter(role=Role.REGULATOR).values("sites")
    return Site.objects.filter(Q(network__in=networks_for(visitor, Right.VIEW)) | Q(pk__in=chosen))


def may(visitor: Visitor, right: Right, network: Network) -> bool:
    return networks_for(visitor, right).filter(pk=network.pk).exists()


def may_operate(visitor: Visitor) -> bool:
    return isinstance(visitor, User) and visitor.is_active and visitor.is_admin


def _memberships(visitor: Visitor) -> QuerySet[Membership]:
    if isinstance(visitor, User) and visitor.is_active:
        return visitor.memberships.all()
    return Membership.objects.none()

"""Adding people, and giving them roles."""

from collections.abc import Sequence

from django.db import transaction
from django.db.models import QuerySet

from rsn.accounts.mail import address_of
from rsn.accounts.models import User
from rsn.accounts.passwords import set_password as set_password
from rsn.errors import ConflictError, InputError
from stations.models import Interval, Membership, Network, Role, Site, Topic
from stations.people.event_rules import own_rules


def user_for(email: str) -> User:
    """The person with this address, or a new one, not yet saved."""
    email = address_of(email)
    return User.objects.filter(email=email).first() or User(email=email)


def members_of(network: Network) -> QuerySet[Membership]:
    people = network.memberships.filter(user__is_program=False).order_by("user__email")
    return people.select_related("user").prefetch_related("sites")


def check_role(network: Network, role: Role, sites: Sequence[Site]) -> None:
    if sites and role != Role.REGULATOR:
        raise InputError("Only a regulator is limited to chosen sites.")
    for site in sites:
        if site not in network.sites:
            raise InputError(f"{site} is not a site of {network.slug}.")


def give_role(user: User, network: Network, role: Role, sites: Sequence[Site] = ()) -> None:
    check_role(network, role, sites)
    if user.is_program and role != Role.REGULATOR:
        raise InputError(f"{user.email} holds a regulator's token, and can have no other role.")
    was_manager = network.memberships.filter(user=user, role=Role.MANAGER).exists()
    if role == Role.MANAGER and not was_manager:
        network.recipients.get_or_create(address=user.email, defaults={"topics": Topic.values})
    if role != Role.MANAGER:
        _withdraw_invitations(user, network)
    fields: dict[str, str] = {"role": role}
    if role == Role.REGULATOR:
        _stop_alerts(user, network)
        fields["digest_every"] = Interval.NEVER
    membership, _ = Membership.objects.update_or_create(user=user, network=network, defaults=fields)
    membership.sites.set(sites)


def take_role(user: User, network: Network) -> None:
    _stop_alerts(user, network)
    _withdraw_invitations(user, network)
    network.memberships.filter(user=user).delete()


@transaction.atomic
def change_role(member: Membership, role: Role, sites: Sequence[Site] = ()) -> None:
    """As a manager does. Only the server's operator can leave a network without one."""
    _lock(member)
    if role != Role.MANAGER:
        _keep_a_manager(member)
    give_role(member.user, member.network, role, sites)


@transaction.atomic
def remove_member(member: Membership) -> None:
    _lock(member)
    _keep_a_manager(member)
    take_role(member.user, member.network)


def _lock(member: Membership) -> None:
    """Or two managers could remove each other at the same moment."""
    Network.objects.select_for_update(no_key=True).get(pk=member.network_id)
    if not Membership.objects.filter(pk=member.pk).exists():
        raise ConflictError(f"{member.user.email} has just been removed.")


def _keep_a_manager(member: Membership) -> None:
    managers = member.network.memberships.filter(role=Role.MANAGER, user__is_active=True)
    if set(managers.values_list("pk", flat=True)) == {member.pk}:
        raise ConflictError(
            f"{member.user.email} is the only manager. Make someone else a manager first."
        )


def _stop_alerts(user: User, network: Network) -> None:
    for recipient in network.recipients.filter(address=user.email):
        own_rules(recipient).delete()
        recipient.delete()


def _withdraw_invitations(user: User, network: Network) -> None:
    """Their links would let a former manager back in."""
    network.invitations.filter(author=user).delete()

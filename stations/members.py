"""Adding people, and giving them roles."""

from collections.abc import Sequence

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from rsn.accounts.models import User
from rsn.errors import InputError
from stations.models import Membership, Network, Role, Site, Topic


def user_for(email: str) -> User:
    """The person with this address, or a new one, not yet saved."""
    email = email.strip().lower()
    try:
        validate_email(email)
    except ValidationError as error:
        raise InputError(f"{email!r} is not an e-mail address.") from error
    if len(email) > 254:
        raise InputError("An e-mail address can be at most 254 characters long.")
    return User.objects.filter(email=email).first() or User(email=email)


def set_password(user: User, password: str) -> None:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise InputError(" ".join(error.messages)) from error
    user.set_password(password)


def check_role(network: Network, role: Role, sites: Sequence[Site]) -> None:
    if sites and role != Role.REGULATOR:
        raise InputError("Only a regulator is limited to chosen sites.")
    for site in sites:
        if site not in network.sites:
            raise InputError(f"{site} is not a site of {network.slug}.")


def give_role(user: User, network: Network, role: Role, sites: Sequence[Site] = ()) -> None:
    check_role(network, role, sites)
    was_manager = network.memberships.filter(user=user, role=Role.MANAGER).exists()
    if role == Role.MANAGER and not was_manager:
        network.recipients.get_or_create(address=user.email, defaults={"topics": [Topic.HEALTH]})
    if role == Role.REGULATOR:
        network.recipients.filter(address=user.email).delete()
    membership, _ = Membership.objects.update_or_create(
        user=user, network=network, defaults={"role": role}
    )
    membership.sites.set(sites)


def take_role(user: User, network: Network) -> None:
    network.recipients.filter(address=user.email).delete()
    network.memberships.filter(user=user).delete()

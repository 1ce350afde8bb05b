"""Inviting people. A manager sees the same whether or not an address has an account."""

from collections.abc import Sequence
from datetime import timedelta

from django.core import signing
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from rsn.accounts.limits import INVITATION
from rsn.accounts.mail import MailError, address_of, can_mail, link_to, send_mail
from rsn.accounts.models import User
from rsn.accounts.passwords import set_password
from rsn.errors import ConflictError, InputError
from rsn.ledger.claims import Claim
from rsn.ledger.transactions import owing
from stations.members import check_role, give_role
from stations.models import Invitation, Network, Role, Site
from stations.tasks import INVITE

_STALE = "This invitation has been used, withdrawn or replaced, or has expired. Ask for another."
_RETRY_FOR, _RETRY_AFTER_S = timedelta(days=1), 600


def invite(
    network: Network, author: User, email: str, role: Role, sites: Sequence[Site] = ()
) -> Invitation:
    """It replaces any earlier one to that address."""
    email = address_of(email)
    check_role(network, role, sites)
    if member := network.memberships.filter(user__email=email).first():
        what = "holds a regulator's token" if member.user.is_program else "is a member already"
        raise InputError(f"{email} {what}.")
    INVITATION.take(author.pk)
    with owing():
        Network.objects.select_for_update(no_key=True).get(pk=network.pk)
        network.invitations.filter(email=email).delete()
        invitation = network.invitations.create(
            email=email, role=role, author=author, is_mailed=can_mail()
        )
        invitation.sites.set(sites)
        if invitation.is_mailed:
            INVITE.owe(invitation.pk, "")
    return invitation


def path_to_copy(invitation: Invitation) -> str | None:
    """One that is mailed is for that mailbox alone: following it proves the address."""
    return None if invitation.is_mailed else reverse("invitation", args=[_secret(invitation)])


def send(claim: Claim) -> None:
    rows = Invitation.objects.filter(pk=int(claim.key), sent_at=None)
    if (invitation := rows.first()) is None:
        return
    subject, error = f"An invitation to {invitation.network.name}", ""
    try:
        send_mail(invitation.email, subject, _letter(invitation))
    except MailError as failure:
        error = str(failure).replace("\0", "")[:500]
    now = timezone.now()
    with claim.finishing():
        rows.update(error=error, sent_at=None if error else now)
        if error and now - invitation.created_at < _RETRY_FOR:
            INVITE.owe(claim.key, "", _RETRY_AFTER_S)


def invitation_named(secret: str) -> Invitation:
    try:
        invitation = Invitation.objects.get(nonce=_signer().unsign(secret))
    except (signing.BadSignature, Invitation.DoesNotExist) as error:
        raise InputError(_STALE) from error
    if invitation.has_expired:
        raise InputError(_STALE)
    return invitation


@transaction.atomic
def accept(invitation: Invitation, user: User) -> None:
    if user.email != invitation.email or user.is_program:
        raise InputError(f"This invitation is for {invitation.email}, not for {user.email}.")
    network = invitation.network
    sites = list(network.sites.filter(pk__in=invitation.sites.all()))
    if not Invitation.objects.filter(pk=invitation.pk).delete()[0]:
        raise ConflictError(_STALE)
    if not network.memberships.filter(user=user).exists():
        give_role(user, network, Role(invitation.role), sites)


def accept_as_new(invitation: Invitation, password: str) -> User:
    """A link never sets the password of an account that exists."""
    made = User(email=invitation.email)
    set_password(made, password)
    with transaction.atomic():
        user, is_new = User.objects.get_or_create(
            email=made.email, defaults={"password": made.password}
        )
        if not is_new:
            raise ConflictError(f"{user.email} has an account. Sign in to accept the invitation.")
        accept(invitation, user)
    return user


def _letter(invitation: Invitation) -> str:
    return (
        f"{invitation.author.email} invites you to the seismic network "
        f"“{invitation.network.name}”, as {invitation.role}.\n\n"
        f"Accept here, before {invitation.expires_at:%Y-%m-%d}:\n"
        f"{link_to('invitation', _secret(invitation))}\n\n"
        "If you do not want to join, do nothing.\n"
    )


def _secret(invitation: Invitation) -> str:
    return _signer().sign(invitation.nonce.hex)


def _signer() -> signing.Signer:
    return signing.Signer(salt="invitation", sep=".")

"""Trying, setting and resetting passwords. No answer shows whether an address has an account."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from rsn.accounts.limits import RESET, SHARED, SIGN_IN
from rsn.accounts.mail import address_of, can_mail, link_to, send_mail
from rsn.accounts.models import User
from rsn.accounts.tasks import SEND_RESET
from rsn.errors import InputError
from rsn.ledger.claims import Claim

RESET_ASKED = "If that address has an account, a link to set its password is on its way there."
NO_MAIL = "This server sends no e-mail. Whoever runs it can set a new password for you."
STALE_LINK = "This link has been used, or has expired. Ask for another."


def set_password(user: User, password: str) -> None:
    if user.is_program:
        raise InputError(f"{user.email} holds a regulator's token, and cannot sign in.")
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise InputError(" ".join(error.messages)) from error
    user.set_password(password)


@contextmanager
def guessing(email: str, caller: str) -> Iterator[None]:
    """Around the check of a password, which must raise if it is wrong.

    Turns are taken first, so that parallel guesses count. One caller cannot use up an account's
    wider tally, and so cannot lock its owner out.
    """
    email = User.normalize_username(email).strip().lower()
    tallies = {("both", email, caller): 1, ("caller", caller): SHARED, ("account", email): SHARED}
    for who, times in tallies.items():
        SIGN_IN.take(*who, times=times)
    yield
    for who in tallies:
        SIGN_IN.give_back(*who)


def ask_for_reset(email: str, caller: str) -> None:
    if not can_mail():
        raise InputError(NO_MAIL)
    email = address_of(email)
    RESET.take("caller", caller, times=SHARED)
    RESET.take("account", email)
    user = _people().filter(email=email).first()
    # Owed for nobody too, so that the answer takes as long.
    SEND_RESET.owe(user.pk if user else 0, "")


def send_reset(claim: Claim) -> None:
    if user := _people().filter(pk=int(claim.key)).first():
        link = link_to("new-password", f"{user.pk}-{default_token_generator.make_token(user)}")
        text = (
            f"Someone asked to reset the password of {user.email} at {settings.RSN_URL}.\n\n"
            f"Choose a new one here:\n{link}\n\n"
            f"The link works once, within {settings.PASSWORD_RESET_TIMEOUT // 3600} hours. "
            "If you did not ask, do nothing: your password stays as it is.\n"
        )
        send_mail(user.email, "Reset your RSN password", text)


def holder_of(secret: str) -> User:
    number, _, token = secret.partition("-")
    user = _people().filter(pk=int(number[:18])).first() if number.isdecimal() else None
    if user is None or not default_token_generator.check_token(user, token):
        raise InputError(STALE_LINK)
    return user


@transaction.atomic
def reset_password(user: User, password: str, *, revokes_tokens: bool) -> None:
    """This also ends the user's sessions, and every link to reset it."""
    set_password(user, password)
    user.save(update_fields=["password"])
    if revokes_tokens:
        user.tokens.filter(revoked_at=None).update(revoked_at=timezone.now())


def _people() -> QuerySet[User]:
    return User.objects.filter(is_active=True, is_program=False)

"""E-mail to one person, with a link back to this server."""

import uuid
from smtplib import SMTPException

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.mail import EmailMessage
from django.core.validators import validate_email
from django.urls import reverse

from rsn.errors import InputError


class MailError(Exception):
    """The mail server did not take a message."""


def address_of(text: str) -> str:
    email = text.strip().lower()
    try:
        validate_email(email)
    except ValidationError as error:
        raise InputError(f"{email!r} is not an e-mail address.") from error
    if len(email) > 254:
        raise InputError("An e-mail address can be at most 254 characters long.")
    return email


def can_mail() -> bool:
    """Links need RSN_URL: a request's Host header is its sender's to choose."""
    return bool(settings.EMAIL_HOST and settings.RSN_URL)


def link_to(route: str, *arguments: object) -> str:
    return settings.RSN_URL + reverse(route, args=arguments)


def send_mail(to: str, subject: str, text: str, headers: dict[str, str] | None = None) -> None:
    # Django's own Message-ID would look this machine's name up, and give it away.
    usual = {"Auto-Submitted": "auto-generated", "Message-ID": f"<{uuid.uuid4()}@rsn>"}
    headers = usual | (headers or {})
    try:
        EmailMessage(" ".join(subject.split()), text, to=[to], headers=headers).send()
    except (SMTPException, OSError, ValueError) as error:
        raise MailError(f"The mail server did not take it: {error}") from error

"""What a member chooses to be told of, by e-mail."""

from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.core import signing
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from rsn.errors import InputError
from stations.access import Right, Visitor
from stations.alerts.recipients import add_recipient
from stations.models import Interval, Membership, Recipient, Topic
from stations.people.event_rules import own_rule, rules_of, set_own_rule

_SALT = "stop-digest"


def subscribers() -> QuerySet[Membership]:
    """Alerts and digests are for those who may read health and alerts."""
    rows = Membership.objects.filter(
        role__in=Right.WATCH.value, user__is_active=True, user__is_program=False
    )
    return rows.select_related("user", "network")


def subscriber(visitor: Visitor, slug: str) -> Membership | None:
    return subscribers().filter(user=visitor.pk or 0, network__slug=slug).first()


class SubscriptionForm(forms.Form):
    topics = forms.MultipleChoiceField(
        label="Tell me of",
        choices=Topic.choices,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    min_magnitude = forms.FloatField(
        label="Events from magnitude (ML)",
        help_text="Empty for none.",
        min_value=-5,
        max_value=9,
        step_size=0.1,
        required=False,
    )
    skips_blasts = forms.BooleanField(label="Skip known blasts", required=False)
    digest_every = forms.ChoiceField(label="Digest", choices=Interval.choices)

    def __init__(self, data: Any = None, *, member: Membership) -> None:
        super().__init__(data, initial=choices_of(member))
        self.member = member

    @transaction.atomic
    def save(self) -> None:
        member, chosen = self.member, self.cleaned_data
        if chosen["topics"] or chosen["min_magnitude"] is not None or _recipient(member):
            recipient = add_recipient(member.network, member.user.email, chosen["topics"])
            if {"min_magnitude", "skips_blasts"} & set(self.changed_data):
                set_own_rule(recipient, chosen["min_magnitude"], chosen["skips_blasts"])
        if chosen["digest_every"] != member.digest_every:
            member.digest_every, member.digest_failed_at = chosen["digest_every"], None
            member.digest_until = timezone.localdate(timezone=ZoneInfo(member.network.time_zone))
            member.save(update_fields=["digest_every", "digest_until", "digest_failed_at"])


def choices_of(member: Membership) -> dict[str, Any]:
    recipient = _recipient(member)
    rule = own_rule(recipient) if recipient else None
    return {
        "topics": recipient.topics if recipient else [],
        "min_magnitude": rule.min_magnitude if rule else None,
        "skips_blasts": bool(rule and rule.skips_blasts),
        "digest_every": member.digest_every,
    }


def managers_rules(member: Membership) -> list[Any]:
    """Those that tell this member too, and that only a manager can change."""
    if recipient := _recipient(member):
        own = own_rule(recipient)
        return [one for one in rules_of(recipient).select_related("zone") if one != own]
    return []


def stopping_secret(member: Membership) -> str:
    return signing.Signer(salt=_SALT, sep=".").sign(str(member.pk))


def digest_named(secret: str) -> QuerySet[Membership]:
    """Empty if it is stopped already, or the person is no longer a member."""
    try:
        number = signing.Signer(salt=_SALT, sep=".").unsign(secret)
    except signing.BadSignature as error:
        raise InputError("This link is not whole. Your account page stops a digest too.") from error
    return Membership.objects.filter(pk=int(number)).exclude(digest_every=Interval.NEVER)


def stop_digest(secret: str) -> None:
    digest_named(secret).update(digest_every=Interval.NEVER)


def _recipient(member: Membership) -> Recipient | None:
    return member.network.recipients.filter(address=member.user.email).first()

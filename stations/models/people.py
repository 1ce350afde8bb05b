import uuid
from datetime import datetime, timedelta

from django.conf import settings
from django.db import models
from django.utils import timezone

from stations.models.networks import Network, Role
from stations.models.sites import Site

INVITED_FOR = timedelta(days=14)


class Invitation(models.Model):
    """A role that waits for whoever follows its link. The row goes when it is taken up."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="invitations")
    email = models.EmailField()
    role = models.CharField(max_length=12, choices=Role)
    sites = models.ManyToManyField(Site, related_name="+")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    nonce = models.UUIDField(default=uuid.uuid4, unique=True, help_text="Signed, it is the link.")
    created_at = models.DateTimeField(default=timezone.now)
    is_mailed = models.BooleanField(default=False, help_text="Or else its author passes it on.")
    sent_at = models.DateTimeField(null=True)
    error = models.TextField(blank=True, help_text="Why the last try to send it failed.")

    class Meta:
        ordering = ["email"]
        constraints = [models.UniqueConstraint(fields=["network", "email"], name="one_invitation")]

    @property
    def expires_at(self) -> datetime:
        return self.created_at + INVITED_FOR

    @property
    def has_expired(self) -> bool:
        return self.expires_at <= timezone.now()


class AuditEntry(models.Model):
    """What one request changed in a network. Nothing edits or deletes these."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="audit", db_index=False)
    time = models.DateTimeField(default=timezone.now)
    who = models.CharField(max_length=254, blank=True, help_text="Empty for a link in an e-mail.")
    through = models.CharField(max_length=80, blank=True, help_text="The name of the token used.")
    method = models.CharField(max_length=10)
    path = models.CharField(max_length=300)
    changes = models.JSONField()
    text = models.TextField(help_text="The words of the changes, to search in.")

    class Meta:
        ordering = ["-time", "-pk"]
        indexes = [models.Index(fields=["network", "-time"])]

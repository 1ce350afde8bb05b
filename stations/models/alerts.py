import uuid

from django.conf import settings
from django.db import models
from django.utils import timezone

from stations.models.networks import Network
from stations.models.sites import Site


class Topic(models.TextChoices):
    HEALTH = "health", "Faults at sites"
    VIBRATION = "vibration", "Vibration over a limit"
    SLOPES = "slopes", "Changes in slopes"


class Alert(models.Model):
    """Something that people should know: a fault, which lasts until it ends, or a piece of news."""

    public_id = models.UUIDField(default=uuid.uuid4, unique=True)
    network = models.ForeignKey(Network, models.CASCADE, related_name="alerts", db_index=False)
    site = models.ForeignKey(Site, models.CASCADE, null=True, related_name="alerts")
    topic = models.CharField(max_length=20)
    key = models.CharField(max_length=100, help_text="What it is about. One lasts at a time.")
    is_lasting = models.BooleanField(help_text="A fault that has not ended.")
    title = models.CharField(max_length=200)
    text = models.TextField()
    path = models.CharField(max_length=200, help_text="Of the page that says more.")
    started_at = models.DateTimeField(default=timezone.now)
    ended_at = models.DateTimeField(null=True)
    acknowledged_at = models.DateTimeField(null=True)
    acknowledged_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )

    class Meta:
        ordering = ["-started_at", "-pk"]
        indexes = [models.Index(fields=["network", "-started_at"])]
        constraints = [
            models.UniqueConstraint(
                fields=["network", "key"], condition=models.Q(is_lasting=True), name="one_fault"
            )
        ]


class Recipient(models.Model):
    """An e-mail address, or a webhook with the secret that its messages are signed by."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="recipients")
    address = models.CharField(max_length=500)
    secret = models.CharField(max_length=60, blank=True)
    topics = models.JSONField(default=list)
    failures = models.PositiveIntegerField(default=0, help_text="In a row.")

    class Meta:
        ordering = ["address"]
        constraints = [models.UniqueConstraint(fields=["network", "address"], name="one_recipient")]

    def __str__(self) -> str:
        return self.address

    @property
    def is_webhook(self) -> bool:
        return bool(self.secret)


class Delivery(models.Model):
    """One message to one recipient. It is owed until it is sent or given up."""

    public_id = models.UUIDField(default=uuid.uuid4)
    alert = models.ForeignKey(Alert, models.CASCADE, related_name="deliveries")
    recipient = models.ForeignKey(Recipient, models.CASCADE, related_name="deliveries")
    is_ending = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)
    attempts = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)
    sent_at = models.DateTimeField(null=True)
    given_up_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]

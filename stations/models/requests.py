from django.db import models
from django.utils import timezone

from stations.models.sites import Site


class DataRequest(models.Model):
    """A window that a site is asked for. It rides on every reply until the site answers."""

    class State(models.TextChoices):
        OPEN = "open", "waiting"
        ANSWERED = "answered", "arrived"
        PARTIAL = "partial", "partly arrived"
        UNAVAILABLE = "unavailable"

    site = models.ForeignKey(Site, models.CASCADE, related_name="requests", db_index=False)
    start_ns = models.BigIntegerField()
    end_ns = models.BigIntegerField()
    channels = models.JSONField(default=list, help_text="LOCATION.CHANNEL each; none means all.")
    rate_hz = models.FloatField(null=True, help_text="None means as recorded.")
    urgency = models.FloatField(default=0, help_text="The greatest is listed first.")
    state = models.CharField(max_length=12, choices=State, default=State.OPEN)
    created_at = models.DateTimeField(default=timezone.now)
    closed_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [
            models.Index(fields=["site", "end_ns"]),
            models.Index(fields=["site"], condition=models.Q(state="open"), name="open_requests"),
        ]

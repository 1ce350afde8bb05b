from django.db import models

from processing.events.models.events import Event
from processing.events.models.zones import Zone
from stations.models import Network, Recipient


class AlertRule(models.Model):
    """Which events some people want to be told of."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="alert_rules")
    min_magnitude = models.FloatField()
    zone = models.ForeignKey(Zone, models.PROTECT, null=True, blank=True, related_name="rules")
    skips_blasts = models.BooleanField(
        default=False, help_text="Those typed so, or logged exactly."
    )
    recipients = models.ManyToManyField(Recipient, blank=True, related_name="+")

    class Meta:
        ordering = ["-min_magnitude", "pk"]


class Told(models.Model):
    """What people were last told of an event, and who they are."""

    event = models.OneToOneField(Event, models.CASCADE, related_name="told")
    origin = models.ForeignKey("events.Origin", models.CASCADE, null=True, related_name="+")
    magnitude = models.FloatField(null=True)
    is_retracted = models.BooleanField(default=False)
    recipients = models.ManyToManyField(Recipient, related_name="+")

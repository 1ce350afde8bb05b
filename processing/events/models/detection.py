from django.db import models

from processing.events.models.events import Event
from stations.models import Network, Site


class Trigger(models.Model):
    """A sudden rise of shaking in one site's continuous stream."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="triggers", db_index=False)
    site = models.ForeignKey(Site, models.CASCADE, related_name="triggers", db_index=False)
    time_ns = models.BigIntegerField()
    ratio = models.FloatField(help_text="STA/LTA.")
    event = models.ForeignKey(
        Event, models.SET_NULL, null=True, related_name="triggers", help_text="Whose P wave it is."
    )

    class Meta:
        indexes = [models.Index(fields=["network", "time_ns"])]
        constraints = [
            models.UniqueConstraint(fields=["site", "time_ns", "network"], name="one_trigger")
        ]


class Unsearched(models.Model):
    """Continuous data that the trigger has yet to run on."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="unsearched")
    site = models.ForeignKey(Site, models.CASCADE, related_name="unsearched")
    start_ns = models.BigIntegerField()
    end_ns = models.BigIntegerField()


class Unassociated(models.Model):
    """A moment at which a trigger came or went, and that has yet to be joined into events."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="unassociated")
    time_ns = models.BigIntegerField()

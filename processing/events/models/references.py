from django.db import models

from processing.events.models.events import Event
from stations.models import Network


class ReferenceCatalogue(models.Model):
    """Another system's events: the mine's own, or a national network's."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="references")
    name = models.CharField(max_length=80)
    url = models.CharField(max_length=500, blank=True, help_text="Of an FDSN event service.")
    polled_at = models.DateTimeField(null=True, help_text="When that last answered in full.")
    poll_fault = models.TextField(blank=True)
    within_s = models.FloatField(default=3, help_text="How far apart one event's times may be.")
    within_km = models.FloatField(default=20, help_text="And its epicentres.")
    clock_offset_s = models.FloatField(
        null=True, blank=True, help_text="How far its clock is ahead. None: found from the events."
    )
    magnitude_type = models.CharField(
        max_length=32, blank=True, help_text="The one to calibrate on. Blank: its commonest."
    )

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["network", "name"], name="one_reference")]

    def __str__(self) -> str:
        return self.name


class ReferenceEvent(models.Model):
    catalogue = models.ForeignKey(
        ReferenceCatalogue, models.CASCADE, related_name="events", db_index=False
    )
    key = models.CharField(max_length=255, help_text="Its own id, or else its time.")
    time = models.DateTimeField(help_text="By its own clock.")
    latitude = models.FloatField(null=True)
    longitude = models.FloatField(null=True)
    depth_km = models.FloatField(null=True)
    magnitude = models.FloatField(null=True)
    magnitude_uncertainty = models.FloatField(null=True)
    magnitude_type = models.CharField(max_length=32, blank=True)
    is_settled = models.BooleanField(default=False, help_text="An analyst has chosen its match.")
    chosen = models.ForeignKey(
        Event, models.SET_NULL, null=True, related_name="+", help_text="That match, or none."
    )

    class Meta:
        ordering = ["time", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["catalogue", "key"], name="one_reference_event")
        ]

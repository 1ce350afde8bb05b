from typing import TYPE_CHECKING

from django.db import models

from processing.events.models.events import Event
from stations.models import Network, Site

if TYPE_CHECKING:
    from processing.seismology import trigger


class Trigger(models.Model):
    """A sudden rise of shaking in one site's continuous stream."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="triggers", db_index=False)
    site = models.ForeignKey(Site, models.CASCADE, related_name="triggers", db_index=False)
    time_ns = models.BigIntegerField()
    ratio = models.FloatField(help_text="STA/LTA.")
    error_s = models.FloatField(default=0, help_text="Half a second, if it is from the peaks.")
    upright = models.FloatField(null=True, help_text="The vertical's share of the new power.")
    peak_mm_s = models.FloatField(null=True, help_text="Roughly, of its first swings.")
    event = models.ForeignKey(
        Event, models.SET_NULL, null=True, related_name="triggers", help_text="Whose wave it is."
    )
    phase = models.CharField(max_length=1, blank=True, help_text="Which wave: P or S.")
    is_faint = models.BooleanField(default=False, help_text="Picks have to confirm its event.")

    class Meta:
        indexes = [models.Index(fields=["network", "time_ns"])]
        constraints = [
            models.UniqueConstraint(fields=["site", "time_ns", "network"], name="one_trigger")
        ]

    def as_found(self, site_code: str) -> "trigger.Trigger":
        from processing.seismology import trigger  # Or every command would load numba and SciPy.

        measures = self.ratio, self.error_s, self.upright, self.peak_mm_s
        return trigger.Trigger(site_code, self.time_ns, *measures)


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

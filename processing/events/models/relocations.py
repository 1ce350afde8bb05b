from django.db import models

from processing.events.models.events import Event
from processing.events.models.origins import Origin
from processing.events.models.results import Result
from processing.events.models.setup import VelocityModel
from stations.models import Network


class Relocation(Result):
    """A pass over the catalogue that locates each event's picks anew."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="relocations")
    velocity_model = models.ForeignKey(VelocityModel, models.PROTECT, null=True, related_name="+")
    last_event_id = models.BigIntegerField(help_text="Later events are located anew anyway.")
    total = models.PositiveIntegerField()
    finished_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]


class RelocatedEvent(models.Model):
    relocation = models.ForeignKey(
        Relocation, models.CASCADE, related_name="events", db_index=False
    )
    event = models.ForeignKey(Event, models.CASCADE, related_name="+")
    before = models.ForeignKey(Origin, models.CASCADE, related_name="+")
    after = models.ForeignKey(Origin, models.CASCADE, null=True, related_name="+")
    shift_km = models.FloatField(null=True)
    remark = models.TextField(blank=True, help_text="Why it was left as it was.")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["relocation", "event"], name="relocated_once")
        ]

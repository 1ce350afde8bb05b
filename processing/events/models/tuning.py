from django.db import models

from processing.events.models.results import Result
from stations.models import Network


class DetectionTrial(Result):
    """Other detection settings, run over a past stretch. It changes no event."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="detection_trials")
    settings = models.JSONField(help_text="As NetworkSettings.detection.")
    start = models.DateTimeField()
    end = models.DateTimeField()
    reached = models.DateTimeField(help_text="How far it has got.")
    found = models.JSONField(default=list, help_text="See processing.events.tuning.")

    class Meta:
        ordering = ["-pk"]

    @property
    def is_finished(self) -> bool:
        return self.reached >= self.end

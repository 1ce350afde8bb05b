from django.db import models

from processing.events.models.results import Result
from processing.seismology.magnitude_scale import Scale
from stations.models import Network


class Calibration(Result):
    """One version of how a network's displacements become magnitudes. It never changes.

    Version 0 is the paper's equation with no corrections, and has no row.
    """

    network = models.ForeignKey(Network, models.CASCADE, related_name="calibrations")
    version = models.PositiveIntegerField()
    name = models.CharField(max_length=120)
    based_on = models.PositiveIntegerField(default=0, help_text="The version that it came from.")
    coefficients = models.JSONField(default=dict)
    corrections = models.JSONField(default=dict, help_text="Added to readings, by NET.STA.")
    site_fit = models.JSONField(null=True, help_text="The evidence for new corrections.")
    link_fit = models.JSONField(null=True, help_text="The evidence for a new offset and slope.")

    class Meta:
        ordering = ["-version"]
        constraints = [
            models.UniqueConstraint(fields=["network", "version"], name="one_calibration")
        ]

    def __str__(self) -> str:
        return f"version {self.version} ({self.name})"

    @property
    def scale(self) -> Scale:
        return Scale(**self.coefficients)

from django.db import models

from processing.events.models.calibrations import Calibration
from processing.events.models.results import Result
from stations.models import Network


class VelocityModel(Result):
    """One version of a network's flat layers. The highest version is in use."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="velocity_models")
    version = models.PositiveIntegerField()
    name = models.CharField(max_length=120)
    layers = models.JSONField(help_text="[top_depth_km, vp_km_s, vs_km_s] each, from the top.")
    delays_s = models.JSONField(
        default=dict, help_text='Added to travel times, as {"NET.STA": {"P": 0.01, "S": 0.02}}.'
    )

    class Meta:
        ordering = ["-version"]
        constraints = [models.UniqueConstraint(fields=["network", "version"], name="one_version")]

    def __str__(self) -> str:
        return f"version {self.version} ({self.name})"


class NetworkSettings(models.Model):
    """How a network's events are worked out. What is None follows from the network's size."""

    class Likelihood(models.TextChoices):
        FITTING = "fitting", "Least squares, unless the picks disagree"
        EDT = "edt", "Equal differential time"
        L2 = "l2", "Least squares"

    network = models.OneToOneField(Network, models.CASCADE, related_name="event_settings")
    likelihood = models.CharField(max_length=8, choices=Likelihood, default=Likelihood.FITTING)
    model_error_s = models.FloatField(null=True, blank=True)
    # For a pick that gives no bracket
    p_uncertainty_s = models.FloatField(default=0.02)
    s_uncertainty_s = models.FloatField(default=0.05)
    blasting_hours = models.CharField(max_length=300, blank=True, help_text="Of zones with none.")
    centre_latitude = models.FloatField(null=True, blank=True)
    centre_longitude = models.FloatField(null=True, blank=True)
    half_width_km = models.FloatField(null=True, blank=True)
    min_depth_km = models.FloatField(null=True, blank=True)
    max_depth_km = models.FloatField(null=True, blank=True)
    detection = models.JSONField(
        default=dict, blank=True, help_text="The detection settings that are not the defaults."
    )
    magnitude_low_hz = models.FloatField(default=1.0, help_text="The band is flat from here.")
    calibration = models.ForeignKey(
        Calibration, models.PROTECT, null=True, related_name="+", help_text="The one in use."
    )

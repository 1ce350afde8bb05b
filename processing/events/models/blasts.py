from django.db import models

from processing.events.models.events import new_public_id
from processing.events.models.results import Result
from processing.events.models.setup import VelocityModel
from processing.seismology.geometry import Position
from stations.models import Network


class Blast(Result):
    """An entry in the blast log: what the mine says that it fired."""

    public_id = models.CharField(max_length=10, unique=True, default=new_public_id)
    network = models.ForeignKey(Network, models.CASCADE, related_name="blasts", db_index=False)
    name = models.CharField(max_length=80, blank=True)
    time = models.DateTimeField()
    is_time_exact = models.BooleanField(default=False, help_text="To a few milliseconds.")
    latitude = models.FloatField()
    longitude = models.FloatField()
    elevation_m = models.FloatField(help_text="Above sea level.")
    charge_kg = models.FloatField(null=True, blank=True, help_text="The most fired in one delay.")
    total_charge_kg = models.FloatField(null=True, blank=True)

    class Meta:
        ordering = ["-time", "-pk"]
        indexes = [models.Index(fields=["network", "-time"])]

    @property
    def position(self) -> Position:
        return Position(self.latitude, self.longitude, -self.elevation_m / 1000)


class BlastCalibration(Result):
    """Speeds and delays fitted to the blast log, which a manager may then put in use."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="blast_calibrations")
    steps = models.PositiveIntegerField(default=0)
    steps_done = models.PositiveIntegerField(default=0)
    finished_at = models.DateTimeField(null=True)
    refusal = models.TextField(blank=True, help_text="Why it has no result.")
    result = models.JSONField(null=True, help_text="See processing.events.calibrating.")
    velocity_model = models.ForeignKey(
        VelocityModel, models.PROTECT, null=True, related_name="+", help_text="What it became."
    )

    class Meta:
        ordering = ["-pk"]

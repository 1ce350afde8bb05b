import math

from django.db import models

from processing.seismology.geometry import Position
from processing.seismology.outlines import outside_km
from stations.models import Network, Site


class Zone(models.Model):
    """An area on the map, between two elevations or without limit."""

    class Kind(models.TextChoices):
        MINE = "mine", "Underground mine"
        PIT = "pit", "Open pit or quarry"
        TOWN = "town"
        OTHER = "other"

    network = models.ForeignKey(Network, models.CASCADE, related_name="zones")
    name = models.CharField(max_length=80)
    kind = models.CharField(max_length=8, choices=Kind, default=Kind.MINE)
    outline = models.JSONField(help_text="[latitude, longitude] of each corner.")
    top_m = models.FloatField(null=True, blank=True, help_text="Above sea level.")
    bottom_m = models.FloatField(null=True, blank=True)
    blasting_hours = models.CharField(max_length=300, blank=True, help_text="See rsn.hours.")

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["network", "name"], name="one_zone_name")]

    def __str__(self) -> str:
        return self.name

    @property
    def is_worked(self) -> bool:
        return self.kind in (self.Kind.MINE, self.Kind.PIT)

    def distance_km(self, point: Position, across_km: float = 0, down_km: float = 0) -> float:
        """From a point that may be this far off on the map and in depth. It is 0 inside."""
        elevation_m = -1000 * point.depth_km
        above_m = 0 if self.top_m is None else elevation_m - self.top_m
        below_m = 0 if self.bottom_m is None else self.bottom_m - elevation_m
        beyond_km = max(above_m, below_m) / 1000 - down_km
        return math.hypot(max(outside_km(self.outline, point) - across_km, 0), max(beyond_km, 0))

    def km_from_site(self, site: Site) -> float:
        return outside_km(self.outline, Position(site.latitude, site.longitude, 0))

from django.db import models
from django.utils import timezone

from stations.geography.grids import ControlPoint, Grid, from_control_points, from_epsg
from stations.models.networks import Network


class MineGrid(models.Model):
    """The coordinates that a mine works in: an EPSG code's, or those of two surveyed points."""

    class Unit(models.TextChoices):
        METRES = "m", "Metres"
        FEET = "ft", "Feet"

    network = models.OneToOneField(Network, models.CASCADE, related_name="grid")
    name = models.CharField(max_length=40, default="Mine grid")
    epsg = models.PositiveIntegerField(null=True, blank=True)
    unit = models.CharField(max_length=2, choices=Unit, default=Unit.METRES)
    latitude_1 = models.FloatField(null=True, blank=True)
    longitude_1 = models.FloatField(null=True, blank=True)
    easting_1 = models.FloatField(null=True, blank=True)
    northing_1 = models.FloatField(null=True, blank=True)
    latitude_2 = models.FloatField(null=True, blank=True)
    longitude_2 = models.FloatField(null=True, blank=True)
    easting_2 = models.FloatField(null=True, blank=True)
    northing_2 = models.FloatField(null=True, blank=True)
    north_deg = models.FloatField(null=True, blank=True, help_text="Grid north's rough bearing.")
    sea_level = models.FloatField(default=0, help_text="The grid's level at sea level.")

    def __str__(self) -> str:
        return self.name

    @property
    def control_points(self) -> tuple[ControlPoint, ControlPoint]:
        first, second = (
            ControlPoint(*(getattr(self, f"{name}_{n}") for name in ControlPoint._fields))
            for n in (1, 2)
        )
        return first, second

    @property
    def coordinates(self) -> Grid:
        if self.epsg:
            return from_epsg(self.epsg, self.sea_level)
        return from_control_points(*self.control_points, self.unit, self.sea_level)


def grid_of(network: Network) -> Grid | None:
    return network.grid.coordinates if hasattr(network, "grid") else None


class Plan(models.Model):
    """A drawing that maps can show: workings, faults, a lease."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="plans")
    name = models.CharField(max_length=80)
    is_shown = models.BooleanField(default=True, help_text="When a map opens.")
    is_public = models.BooleanField(
        default=False, help_text="Shown to anyone, while the network is public."
    )
    point_count = models.PositiveIntegerField()
    geojson = models.TextField()
    on_grid = models.JSONField(
        null=True, help_text="Its shapes, if drawn on the grid: they follow a change to that."
    )
    placed_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["network", "name"], name="one_plan_name")]

    def __str__(self) -> str:
        return self.name

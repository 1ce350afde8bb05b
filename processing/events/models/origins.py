from typing import NamedTuple

from django.db import models

from processing.events.models.events import Event
from processing.events.models.results import Result
from processing.events.models.setup import VelocityModel
from processing.seismology.geometry import Position
from stations.models import Site, Stream


class Pick(Result):
    """The time of a P or S wave at a site. The true onset lies within its bracket."""

    class Phase(models.TextChoices):
        P = "P", "P"
        S = "S", "S"

    class Polarity(models.TextChoices):
        POSITIVE = "positive"
        NEGATIVE = "negative"

    event = models.ForeignKey(Event, models.CASCADE, related_name="picks")
    site = models.ForeignKey(Site, models.PROTECT, related_name="picks")
    stream = models.ForeignKey(Stream, models.PROTECT, null=True, related_name="+")
    phase = models.CharField(max_length=1, choices=Phase)
    time = models.DateTimeField()
    lower_s = models.FloatField(help_text="How far the bracket reaches before the pick.")
    upper_s = models.FloatField(help_text="How far it reaches after.")
    polarity = models.CharField(max_length=8, choices=Polarity, blank=True)


class PositionError(NamedTuple):
    across_km: float
    down_km: float


class Importable(Result):
    imported_from = models.CharField(
        max_length=80, blank=True, help_text="The catalogue that it came from. Blank for our own."
    )

    class Meta:
        abstract = True

    @property
    def is_automatic(self) -> bool:
        return self.author_id is None and not self.imported_from


class Origin(Importable):
    """The most likely place and time of an event, and how sure that is. Regions hold 68%.

    Only an imported one has nulls: for whatever its catalogue does not give.
    """

    class Grade(models.TextChoices):
        A = "A", "A"
        B = "B", "B"
        C = "C", "C"
        D = "D", "D"

    event = models.ForeignKey(Event, models.CASCADE, related_name="origins", db_index=False)
    number = models.PositiveIntegerField(
        null=True, help_text="Within its event, once it is stored."
    )
    time = models.DateTimeField()
    latitude = models.FloatField()
    longitude = models.FloatField()
    depth_km = models.FloatField(null=True, help_text="Below sea level; negative above it.")
    time_error_s = models.FloatField(null=True)
    depth_error_km = models.FloatField(null=True)
    horizontal_major_km = models.FloatField(null=True)
    horizontal_minor_km = models.FloatField(null=True)
    horizontal_azimuth_deg = models.FloatField(null=True)
    semi_major_km = models.FloatField(null=True)
    semi_mid_km = models.FloatField(null=True)
    semi_minor_km = models.FloatField(null=True)
    major_azimuth_deg = models.FloatField(null=True)
    major_plunge_deg = models.FloatField(null=True)
    major_rotation_deg = models.FloatField(null=True)
    rms_s = models.FloatField(null=True)
    gap_deg = models.FloatField(null=True)
    nearest_km = models.FloatField(null=True)
    pick_count = models.PositiveIntegerField(null=True, help_text="Of those used.")
    site_count = models.PositiveIntegerField(null=True)
    at_edge = models.BooleanField(
        null=True, help_text="Of the search volume: the event may lie beyond it."
    )
    grade = models.CharField(  # noqa: DJ001 (null sorts last, and a blank would be the best)
        null=True,
        max_length=1,
        choices=Grade,
        help_text="How far it can be trusted, from A (well) to D.",
    )
    warnings = models.JSONField(help_text="A code and a message each.")
    velocity_model = models.ForeignKey(
        VelocityModel, models.PROTECT, null=True, related_name="+", help_text="None: the default."
    )
    settings = models.JSONField(help_text="The locator's, and the search volume.")
    samples = models.BinaryField(
        help_text="Of the posterior: km east, north and down of here, as little-endian floats."
    )

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["event", "number"], name="one_origin_number")
        ]

    @property
    def position(self) -> Position:
        assert self.depth_km is not None
        return Position(self.latitude, self.longitude, self.depth_km)

    @property
    def error(self) -> PositionError:
        """Of one of our own, which always has them."""
        assert self.horizontal_major_km is not None
        assert self.depth_error_km is not None
        return PositionError(self.horizontal_major_km, self.depth_error_km)


class Arrival(models.Model):
    """A pick's part in an origin. One that was switched off has a residual, and no weight."""

    origin = models.ForeignKey(Origin, models.CASCADE, related_name="arrivals")
    pick = models.ForeignKey(Pick, models.CASCADE, related_name="arrivals")
    is_enabled = models.BooleanField(default=True)
    is_used = models.BooleanField()
    disagrees = models.BooleanField()
    residual_s = models.FloatField()
    weight = models.FloatField()
    distance_km = models.FloatField(help_text="From the epicentre.")
    azimuth_deg = models.FloatField()

    class Meta:
        ordering = ["distance_km", "pk"]

from django.db import models

from processing.events.models.events import new_public_id
from processing.events.models.results import Result
from stations.models import Network


class Survey(Result):
    """Recordings of sensors that were put out for a while. They stay apart from the sites."""

    public_id = models.CharField(max_length=10, unique=True, default=new_public_id)
    network = models.ForeignKey(Network, models.CASCADE, related_name="surveys")
    name = models.CharField(max_length=120)
    table_name = models.CharField(max_length=200, blank=True)
    placings = models.BinaryField(null=True, help_text="See processing.surveys.sources.placings.")

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name


class SurveyFile(models.Model):
    """miniSEED, kept as it came."""

    survey = models.ForeignKey(Survey, models.CASCADE, related_name="files", db_index=False)
    name = models.CharField(max_length=200)
    path = models.CharField(max_length=200, unique=True, help_text="In the archive's storage.")
    size_bytes = models.BigIntegerField()
    sha256 = models.CharField(max_length=64)
    index = models.BinaryField(null=True, help_text="None until a job has read it.")
    damaged_bytes = models.BigIntegerField(default=0)

    class Meta:
        ordering = ["name", "pk"]
        constraints = [models.UniqueConstraint(fields=["survey", "sha256"], name="one_survey_file")]


class Displacement(Result):
    """Which way a point has moved, by prisms, radar or GNSS. It has one kind of place."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="displacements")
    point = models.CharField(max_length=60)
    latitude = models.FloatField(null=True)
    longitude = models.FloatField(null=True)
    x_east_m = models.FloatField(null=True)
    y_north_m = models.FloatField(null=True)
    azimuth_deg = models.FloatField()
    displacement_mm = models.FloatField(null=True)

    class Meta:
        ordering = ["point"]
        constraints = [models.UniqueConstraint(fields=["network", "point"], name="one_point")]

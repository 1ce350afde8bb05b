from django.db import models

from stations.models import Network


class Series(models.Model):
    """A rain gauge's or a survey point's readings, to set beside dv/v."""

    class Kind(models.TextChoices):
        RAINFALL = "rainfall"
        DISPLACEMENT = "displacement"

    network = models.ForeignKey(Network, models.CASCADE, related_name="series")
    kind = models.CharField(max_length=12, choices=Kind)
    name = models.CharField(max_length=80)

    class Meta:
        ordering = ["-kind", "name"]
        constraints = [
            models.UniqueConstraint(fields=["network", "kind", "name"], name="one_series")
        ]


class Reading(models.Model):
    series = models.ForeignKey(Series, models.CASCADE, related_name="readings", db_index=False)
    time = models.DateTimeField()
    value_mm = models.FloatField(help_text="Rain since the last reading, or total displacement.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["series", "time"], name="one_reading")]

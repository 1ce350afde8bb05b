from django.db import models

from processing.events.models.calibrations import Calibration
from processing.events.models.events import Event
from processing.events.models.origins import Importable, Origin
from processing.events.models.results import Result
from stations.models import Site


class Amplitude(Result):
    """What a site gives towards a magnitude. A revision is a new row, and the old one is kept."""

    class Standing(models.TextChoices):
        FINAL = "final"
        # From the 50 Hz stream, which may show as little as a quarter of the peak velocity.
        PROVISIONAL = "provisional"
        LOWER_BOUND = "lower-bound", "Lower bound"
        MISSING = "missing"

    event = models.ForeignKey(Event, models.CASCADE, related_name="amplitudes")
    site = models.ForeignKey(Site, models.PROTECT, related_name="amplitudes")
    origin = models.ForeignKey(Origin, models.CASCADE, related_name="amplitudes")
    is_current = models.BooleanField(default=True)
    standing = models.CharField(max_length=12, choices=Standing)
    hypocentral_km = models.FloatField()
    ppv_vector_mm_s = models.FloatField(null=True)
    pd_vector_mm = models.FloatField(null=True)
    onset = models.DateTimeField(null=True, help_text="Noise is read before this, or the window.")
    window_start = models.DateTimeField(null=True)
    window_end = models.DateTimeField(null=True)
    low_hz = models.FloatField(null=True, help_text="The band over which the response is removed.")
    high_hz = models.FloatField(null=True)
    rate_hz = models.FloatField(null=True, help_text="Of the data that was measured.")
    components = models.JSONField(default=list, help_text="Each one's stream, peaks and fault.")
    epochs = models.JSONField(default=dict, help_text="The id of each stream's response epoch.")
    notes = models.JSONField(default=list)

    class Meta:
        ordering = ["hypocentral_km", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["event", "site"],
                condition=models.Q(is_current=True),
                name="one_current_amplitude",
            )
        ]


class Magnitude(Importable):
    """A network's Richter magnitude, or an imported one. It has no value if no site gave one."""

    event = models.ForeignKey(Event, models.CASCADE, related_name="magnitudes")
    origin = models.ForeignKey(Origin, models.CASCADE, related_name="magnitudes")
    type = models.CharField(
        max_length=32, default="ML", blank=True, help_text="Blank if its catalogue does not say."
    )
    value = models.FloatField(null=True)
    uncertainty = models.FloatField(null=True)
    site_count = models.PositiveIntegerField(null=True, help_text="Of those used.")
    is_final = models.BooleanField(help_text="From full-rate data alone.")
    is_lower_bound = models.BooleanField(help_text="Only cut-short or vertical data could be used.")
    settings = models.JSONField(help_text="The scale's coefficients.")
    calibration = models.ForeignKey(
        Calibration, models.PROTECT, null=True, related_name="+", help_text="None: version 0."
    )
    inputs_digest = models.CharField(max_length=32, help_text="Of the amplitudes and choices.")

    class Meta:
        ordering = ["pk"]

    @property
    def symbol(self) -> str:
        return self.type or "M"


class SiteMagnitude(models.Model):
    magnitude = models.ForeignKey(Magnitude, models.CASCADE, related_name="site_magnitudes")
    amplitude = models.ForeignKey(Amplitude, models.CASCADE, related_name="site_magnitudes")
    # The amplitude's own, repeated so that a calibration can read a million rows with no join
    site = models.ForeignKey(Site, models.PROTECT, related_name="+", db_index=False)
    hypocentral_km = models.FloatField()
    value = models.FloatField(null=True)
    correction = models.FloatField(help_text="The site's, which is in the value.")
    pd_mm = models.FloatField(null=True, help_text="The larger horizontal peak displacement.")
    stream = models.CharField(max_length=15, blank=True, help_text="That it was read on.")
    peak_time = models.DateTimeField(null=True)
    is_sound = models.BooleanField(help_text="Whole and clear of the noise, even if an outlier.")
    is_used = models.BooleanField()
    note = models.TextField(blank=True, help_text="Why it is left out, or what marks it.")

    class Meta:
        ordering = ["pk"]

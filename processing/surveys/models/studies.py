from django.db import models

from processing.events.models.events import new_public_id
from processing.events.models.results import Result
from processing.surveys.method_settings import Settings
from processing.surveys.models.uploads import Survey
from processing.surveys.packing import from_plain
from rsn.clock import to_ns
from stations.models import Network
from stations.spans import Span


class Study(Result):
    """A method's settings for some stations. They never change, so its runs can be compared."""

    class Method(models.TextChoices):
        POLARIZATION = "polarization"
        RATIOS = "ratios", "Spectral ratios"
        ARRAY = "array", "Array analysis"

    public_id = models.CharField(max_length=10, unique=True, default=new_public_id)
    network = models.ForeignKey(Network, models.CASCADE, related_name="studies")
    survey = models.ForeignKey(
        Survey, models.RESTRICT, null=True, related_name="studies", help_text="None: the sites."
    )
    name = models.CharField(max_length=120)
    method = models.CharField(max_length=12, choices=Method)
    stored_settings = models.JSONField(help_text="See processing.surveys.packing.")
    stations = models.JSONField()
    asks_sites = models.BooleanField(
        default=True, help_text="For a higher rate, if the band needs one."
    )
    every = models.DurationField(null=True, help_text="None: it runs only by hand.")
    length = models.DurationField(help_text="Of each scheduled stretch.")
    next_start = models.DateTimeField(null=True, help_text="None while the schedule is paused.")
    is_watched = models.BooleanField(default=True, help_text="A lasting change raises an alert.")
    alert_turn_deg = models.FloatField(default=15)
    alert_shift_percent = models.FloatField(default=5)
    alert_days = models.FloatField(default=3)
    baseline_from = models.DateTimeField(null=True, help_text="None: from its first run.")

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def settings(self) -> Settings:
        return from_plain(self.stored_settings)

    @property
    def every_h(self) -> float | None:
        return self.every.total_seconds() / 3600 if self.every else None

    @property
    def can_alert(self) -> bool:
        return self.method == self.Method.POLARIZATION and self.every is not None


class Run(Result):
    """A study of one stretch of time."""

    class State(models.TextChoices):
        QUEUED = "queued"
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"
        CANCELLED = "cancelled"
        FAILED = "failed"

    UNFINISHED = (State.QUEUED, State.WAITING, State.RUNNING)

    public_id = models.CharField(max_length=10, unique=True, default=new_public_id)
    study = models.ForeignKey(Study, models.CASCADE, related_name="runs")
    start = models.DateTimeField()
    end = models.DateTimeField()
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    remark = models.TextField(
        blank=True, help_text="What it waits for or went without, or why it failed."
    )
    will_wait = models.BooleanField(default=True)
    steps = models.JSONField(null=True, help_text="None until it has what it waits for.")
    progress = models.FloatField(default=0, help_text="From 0 to 1.")
    reference_place = models.JSONField(null=True)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-start", "-pk"]

    @property
    def window(self) -> Span:
        return Span(to_ns(self.start), to_ns(self.end))

    @property
    def is_finished(self) -> bool:
        return self.state not in self.UNFINISHED


class Finding(models.Model):
    """What one step of a run found."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="findings", db_index=False)
    step = models.PositiveIntegerField()
    is_measured = models.BooleanField()
    outcome = models.BinaryField(help_text="See processing.surveys.packing.")

    class Meta:
        ordering = ["step"]
        constraints = [models.UniqueConstraint(fields=["run", "step"], name="one_finding")]


class Reading(models.Model):
    """A station's polarization in one band, from the latest run of that stretch."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="readings", db_index=False)
    run = models.ForeignKey(Run, models.CASCADE, related_name="+")
    station = models.CharField(max_length=60)
    low_hz = models.FloatField()
    high_hz = models.FloatField()
    start = models.DateTimeField()
    verdict = models.CharField(max_length=8)
    strike_deg = models.FloatField()
    second_peak_deg = models.FloatField(null=True)
    directionality = models.FloatField()
    noise_level = models.FloatField()
    resonance_hz = models.FloatField(null=True)

    class Meta:
        ordering = ["station", "low_hz", "high_hz", "start"]
        constraints = [
            models.UniqueConstraint(
                fields=["study", "station", "low_hz", "high_hz", "start"], name="one_study_reading"
            )
        ]

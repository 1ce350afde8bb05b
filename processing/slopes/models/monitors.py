from typing import cast

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone

from processing.seismology.noise import settings as noise
from processing.seismology.noise.drops import DropRule
from processing.slopes.models.fields import number, optional
from rsn.clock import SECOND_NS, to_ns
from stations.models import Channel, Network, Sensor
from stations.requests import RATES_HZ, rate_for
from stations.spans import Span, within

HOUR_NS = 3600 * SECOND_NS
_RULE = DropRule()
_STEPS = [(n, f"{n} min" if n < 60 else f"{n // 60} h") for n in (10, 30, 60, 180, 360, 720, 1440)]


class Monitor(models.Model):
    """A standing watch on the velocity between some sensors."""

    class Normalisation(models.TextChoices):
        ONE_BIT = "one-bit", "One bit"
        CLIP = "clip", "Clipped at 3 deviations"

    class Whitening(models.TextChoices):
        AFTER = "after", "After normalising"
        BEFORE = "before", "Before normalising"
        NONE = "none", "None: band-pass only"

    class Method(models.TextChoices):
        MWCS = "mwcs", "Cross-spectra (MWCS)"
        STRETCHING = "stretching"

    class Sides(models.TextChoices):
        BOTH = "both"
        AVERAGE = "average", "Their average"

    class Reference(models.TextChoices):
        TRAILING = "trailing"
        FIXED = "fixed"

    network = models.ForeignKey(Network, models.CASCADE, related_name="monitors")
    name = models.CharField(max_length=80)
    sensors = models.ManyToManyField(Sensor, related_name="monitors")
    between = models.JSONField(default=list, help_text="Components of two sensors, as ZZ or ZN.")
    within = models.JSONField(default=list, help_text="Components of one sensor.")
    start = models.DateTimeField("From")
    end = models.DateTimeField("To", null=True, blank=True, help_text="Empty keeps watching.")
    is_active = models.BooleanField("Running", default=True)

    low_hz = number("Band from (Hz)", 0.02, 400)
    high_hz = number("Band to (Hz)", 0.02, 400)
    rate_hz = models.FloatField(
        "Rate (Hz)",
        null=True,
        blank=True,
        choices=[(rate, f"{rate:g}") for rate in RATES_HZ],
        help_text="Above 50 Hz, sites must be asked.",
    )
    window_s = number("Window (s)", 1, 3600)
    max_lag_s = number("Largest lag (s)", 0.05, 300)
    normalisation = models.CharField(max_length=8, choices=Normalisation)
    whitening = models.CharField(max_length=8, choices=Whitening)
    step_minutes = models.PositiveSmallIntegerField(
        "Step", choices=_STEPS, default=60, help_text="A stack is kept for each."
    )
    minutes_per_hour = models.PositiveSmallIntegerField(
        "Minutes of each hour",
        default=60,
        validators=[MinValueValidator(1), MaxValueValidator(60)],
        help_text="Fewer cost less data.",
    )
    past_days = number("Ask back (days)", 0, 90, "Only if sites must be asked.", default=7)

    method = models.CharField(max_length=10, choices=Method)
    sides = models.CharField(max_length=8, choices=Sides)
    coda_start_s = optional("Coda from (s)", 0, 300, "Empty is a period after the S wave.")
    coda_end_s = number("Coda to (s)", 0.05, 300)
    vs_m_s = optional("S speed (m/s)", 50, 6000, "Empty takes the network's model.")
    moving_window_s = optional("MWCS window (s)", 0.002, 100, "Empty is the longest period.")
    stack_hours = number("Moving stack (h)", 0.1, 720, "Rounded to whole steps.")
    reference = models.CharField(max_length=8, choices=Reference)
    reference_start = models.DateTimeField(
        "Reference from", null=True, blank=True, help_text="Empty is each pair's first data."
    )
    reference_days = number("Fixed reference (days)", 0.01, 90, default=7)
    max_change_percent = number("Search within (± %)", 0.1, 20, default=5)
    min_cc = number("Least coefficient", 0, 0.99, "Below it, a value is left out.", default=0.5)

    alert_drop_percent = number("A drop of (%)", 0.001, 20, default=_RULE.size_percent)
    alert_hours = number("That lasts (h)", 0, 720, default=_RULE.lasting_s / 3600)
    alert_pairs_percent = number(
        "In this share of pairs (%)", 1, 100, default=100 * _RULE.pair_share
    )
    baseline_days = number("From the median of (days)", 0.1, 365, default=_RULE.baseline_s / 86_400)
    blind_hours = number("Blind after (h)", 1, 720, "With too few pairs measured.", default=12)

    changed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    changed_at = models.DateTimeField(default=timezone.now)
    revision = models.PositiveIntegerField(default=0, help_text="Work on another is thrown away.")
    planned_ns = models.BigIntegerField(default=0, help_text="Steps before it have been owed.")
    asked_ns = models.BigIntegerField(default=0, help_text="Sites have been asked up to it.")
    unmeasured_ns = models.BigIntegerField(null=True, help_text="Values from it on are stale.")
    drop_since_ns = models.BigIntegerField(null=True, help_text="Of the drop that is alerted on.")
    told_percent = models.FloatField(default=0, help_text="Its size when people were last told.")
    down_pairs = models.PositiveSmallIntegerField(default=0, help_text="At the newest time.")
    down_percent = models.FloatField(default=0, help_text="The middle fall of those pairs.")

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def working_rate_hz(self) -> float:
        return self.rate_hz or rate_for(self.high_hz) or RATES_HZ[-1]

    @property
    def correlation(self) -> noise.CorrelationSettings:
        return noise.CorrelationSettings(
            self.working_rate_hz,
            self.low_hz,
            self.high_hz,
            self.window_s,
            self.max_lag_s,
            cast(noise.Normalisation, self.normalisation),
            cast(noise.Whitening, self.whitening),
        )

    def coda(self, start_s: float) -> noise.CodaSettings:
        return noise.CodaSettings(
            self.correlation,
            start_s,
            self.coda_end_s,
            cast(noise.Method, self.method),
            cast(noise.Sides, self.sides),
            self.max_change_percent,
            self.min_cc,
            self.moving_window_s,
        )

    @property
    def rule(self) -> DropRule:
        return DropRule(
            self.alert_drop_percent,
            self.alert_hours * 3600,
            self.alert_pairs_percent / 100,
            self.baseline_days * 86_400,
        )

    @property
    def step_ns(self) -> int:
        return self.step_minutes * 60 * SECOND_NS

    @property
    def stack_steps(self) -> int:
        return max(round(self.stack_hours * 60 / self.step_minutes), 1)

    @property
    def stack_ns(self) -> int:
        return self.stack_steps * self.step_ns

    @property
    def span(self) -> Span:
        """In whole steps."""
        end_ns = self.floor(to_ns(self.end) + self.step_ns - 1) if self.end else self.floor(2**62)
        return Span(self.floor(to_ns(self.start)), end_ns)

    @property
    def is_watching(self) -> bool:
        return self.is_active and (self.end is None or timezone.now() < self.end)

    def floor(self, time_ns: int) -> int:
        return time_ns // self.step_ns * self.step_ns

    def listening(self, span: Span) -> list[Span]:
        """The part of each hour that is used."""
        hours_ns = range(span.start_ns // HOUR_NS * HOUR_NS, span.end_ns, HOUR_NS)
        length_ns = self.minutes_per_hour * 60 * SECOND_NS
        return within(span, [Span(at_ns, at_ns + length_ns) for at_ns in hours_ns])

    def named_pairs(self) -> list["Pair"]:
        return list(self.pairs.select_related("first__sensor__site", "second__sensor__site"))


class Pair(models.Model):
    monitor = models.ForeignKey(Monitor, models.CASCADE, related_name="pairs")
    first = models.ForeignKey(Channel, models.CASCADE, related_name="+")
    second = models.ForeignKey(Channel, models.CASCADE, related_name="+")
    distance_m = models.FloatField()
    coda_start_s = models.FloatField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.first}-{self.second}"

    @property
    def site_codes(self) -> tuple[str, str]:
        return self.first.sensor.site.code, self.second.sensor.site.code

    @property
    def label(self) -> str:
        ends = (f"{c.sensor.site.station_code} {c.sensor}{c.orientation}" for c in self.channels)
        return " – ".join(ends)

    @property
    def channels(self) -> tuple[Channel, Channel]:
        return self.first, self.second

from datetime import datetime

from django.db import models
from django.db.models import Q
from django.utils import timezone

from processing.events.models import Blast, Event
from processing.events.models.events import new_public_id
from processing.events.models.results import Result
from rsn.clock import SECOND_NS, from_ns, to_ns
from stations.models import Network, Site
from stations.spans import Span

# No record draws on data further than this from its time.
REACH_NS = 420 * SECOND_NS
# Read before and after a window, for the noise and for filters to settle
LEAD_NS, TAIL_NS = 10 * SECOND_NS, SECOND_NS


class Kind(models.TextChoices):
    BLAST = "blast"
    MINING_INDUCED = "mining-induced", "Mining-induced"
    EARTHQUAKE = "earthquake"
    OTHER = "other", "Another cause"
    UNKNOWN = "unknown", "Not known"


class Standing(models.TextChoices):
    FINAL = "final"
    # From the 50 Hz stream, which may show a quarter of the peak velocity, or nothing of it.
    PROVISIONAL = "provisional"
    LOWER_BOUND = "lower-bound", "Lower bound"
    MISSING = "missing"


class Verdict(models.TextChoices):
    COMPLIED = "complied"
    NOT_DETERMINED = "not-determined", "Not determined"
    EXCEEDED = "exceeded"


# By names that the API's description can import
KINDS, STANDINGS, VERDICTS = Kind.choices, Standing.choices, Verdict.choices


class RecordQuerySet(models.QuerySet["Record"]):
    def standing(self) -> "RecordQuerySet":
        return self.filter(is_withdrawn=False)

    def with_names(self) -> "RecordQuerySet":
        return self.prefetch_related("site", "network", "event")

    def touching(self, span: Span) -> "RecordQuerySet":
        return self.reaching(*reach_of(span))

    def reaching(
        self, start_ns: int, end_ns: int, earliest: datetime, latest: datetime
    ) -> "RecordQuerySet":
        return self.filter(
            time__range=(earliest, latest), first_ns__lt=end_ns, last_ns__gt=start_ns
        )


def reach_of(span: Span) -> tuple[int, int, datetime, datetime]:
    """Its ends, and the times between which any record that touches it lies."""
    times = from_ns(span.start_ns - REACH_NS), from_ns(span.end_ns + REACH_NS)
    return span.start_ns, span.end_ns, *times


class Record(models.Model):
    """One site's shaking from one cause, as it stands now. Its revisions keep every version."""

    public_id = models.CharField(max_length=10, unique=True, default=new_public_id)
    network = models.ForeignKey(Network, models.PROTECT, related_name="records", db_index=False)
    site = models.ForeignKey(Site, models.PROTECT, related_name="records", db_index=False)
    time = models.DateTimeField(help_text="Of its cause, or else of the shaking's start.")
    version = models.PositiveIntegerField(default=0)
    revised_at = models.DateTimeField(default=timezone.now)
    is_withdrawn = models.BooleanField(default=False, help_text="Its cause has gone.")

    event = models.ForeignKey(Event, models.PROTECT, null=True, related_name="records")
    blast = models.ForeignKey(Blast, models.SET_NULL, null=True, related_name="records")
    kind = models.CharField(max_length=14, choices=Kind, default=Kind.UNKNOWN)
    declared_kind = models.CharField(max_length=14, choices=Kind, blank=True)
    cause = models.CharField(max_length=200, help_text="In words.")
    distance_km = models.FloatField(null=True, help_text="From the source to the sensor.")
    charge_kg = models.FloatField(null=True, help_text="The most in one delay, by the blast log.")
    is_shared = models.BooleanField(default=False, help_text="The peak may be another cause's.")

    first_ns = models.BigIntegerField(default=0, help_text="Of the data that bears on it.")
    last_ns = models.BigIntegerField(default=0)
    window_start = models.DateTimeField()
    window_end = models.DateTimeField()
    standing = models.CharField(max_length=12, choices=Standing)
    ppv_vector_mm_s = models.FloatField(null=True, help_text="The true vector sum's peak.")
    pd_vector_mm = models.FloatField(null=True)
    pa_vector_mm_s2 = models.FloatField(null=True)
    peak_time = models.DateTimeField(null=True)
    noise_mm_s = models.FloatField(null=True, help_text="The peak in the 5 s before the window.")
    rough_ppv_mm_s = models.FloatField(
        null=True, help_text="While provisional: an estimate from each second's full-rate extremes."
    )
    frequency_hz = models.FloatField(null=True, help_text="At the peak, by zero crossings.")
    dominant_hz = models.FloatField(null=True, help_text="Of the velocity's spectrum.")
    duration_s = models.FloatField(null=True, help_text="From 5% to 95% of the integral of v².")
    low_hz = models.FloatField(null=True, help_text="The band in which it is flat.")
    high_hz = models.FloatField(null=True)
    rate_hz = models.FloatField(null=True)
    components = models.JSONField(default=list)
    method = models.CharField(max_length=20, blank=True)
    notes = models.JSONField(default=list)

    verdict = models.CharField(  # noqa: DJ001
        max_length=14, choices=Verdict, null=True, help_text="The worst. Null: no limit covers it."
    )
    verdicts = models.JSONField(default=list)
    is_over = models.BooleanField(default=False, help_text="It is, or may be, over some level.")
    told = models.CharField(max_length=14, blank=True, help_text="What people were last told.")

    objects = RecordQuerySet.as_manager()

    class Meta:
        ordering = ["-time", "-pk"]
        indexes = [
            models.Index(fields=["network", "time", "id"]),
            models.Index(fields=["site", "network", "time", "id"]),
            models.Index(fields=["network", "verdict", "time", "id"]),
            models.Index(fields=["network", "standing", "time", "id"], name="records_by_standing"),
            models.Index(fields=["network", "kind", "time", "id"], name="records_by_kind"),
            models.Index(fields=["network", "ppv_vector_mm_s"], name="records_by_size"),
            models.Index(
                fields=["network", "time", "id"],
                condition=Q(is_withdrawn=True),
                name="records_withdrawn",
            ),
            models.Index(fields=["site", "time"], condition=Q(is_over=True), name="records_over"),
        ]

    @property
    def window(self) -> Span:
        return Span(to_ns(self.window_start), to_ns(self.window_end))

    @property
    def data_window(self) -> Span:
        return Span(self.window.start_ns - LEAD_NS, self.window.end_ns + TAIL_NS)


class Feed(models.Model):
    """A network's count of revisions. Whoever changes a record holds this row until it commits.

    So revisions are numbered in the order of their commits, which row ids are not.
    """

    network = models.OneToOneField(Network, models.CASCADE, related_name="+")
    count = models.BigIntegerField(default=0)


class Revision(Result):
    """A version of a record, as the API gave it then."""

    record = models.ForeignKey(Record, models.CASCADE, related_name="revisions")
    network = models.ForeignKey(Network, models.PROTECT, related_name="+", db_index=False)
    site = models.ForeignKey(Site, models.PROTECT, related_name="+", db_index=False)
    number = models.BigIntegerField(help_text="Within its network.")
    reason = models.TextField()
    content = models.JSONField()

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["network", "number"], name="one_revision")]

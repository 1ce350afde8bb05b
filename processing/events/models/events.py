import secrets
from datetime import timedelta

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone

from processing.events.models.results import Result
from rsn.clock import SECOND_NS
from rsn.errors import InputError
from stations.geography.grids import GridPosition
from stations.models import Network, grid_of
from stations.spans import Span

ID_PATTERN = "[a-z0-9]{10}"
LONGEST_WINDOW_NS = 600 * SECOND_NS
# What is older when it comes is a backlog.
RECENT = timedelta(hours=1)
_EVIDENCE = [
    f"preferred_magnitude__calibration__{n}" for n in ("site_fit", "link_fit", "corrections")
]


def new_public_id() -> str:
    """Random, since a counter would tell one mine how many events another has had."""
    letters = "abcdefghjkmnpqrstuvwxyz"
    signs, draw = letters + "23456789", secrets.randbits(128)
    # A letter first, so that no spreadsheet takes it for a number.
    draw, first = divmod(draw, len(letters))
    return letters[first] + "".join([signs[draw // len(signs) ** n % len(signs)] for n in range(9)])


class EventQuerySet(models.QuerySet["Event"]):
    def own(self) -> "EventQuerySet":
        """Those that the network recorded itself. An imported one has no picks and no data."""
        return self.filter(imported_from="")

    def standing(self) -> "EventQuerySet":
        return self.filter(state__in=[Event.State.UNREVIEWED, Event.State.CONFIRMED])

    def catalogue(self) -> "EventQuerySet":
        return self.standing().exclude(preferred_origin=None)

    def possible(self) -> "EventQuerySet":
        return self.standing().filter(preferred_origin=None)

    def queue(self) -> "EventQuerySet":
        return self.own().filter(state=Event.State.UNREVIEWED)

    def touching(self, span: Span) -> "EventQuerySet":
        latest_ns = span.end_ns + LONGEST_WINDOW_NS
        return self.own().filter(
            Q(window_end_ns__range=(span.start_ns, latest_ns)), window_start_ns__lt=span.end_ns
        )

    def with_solutions(self) -> "EventQuerySet":
        rows = self.select_related(
            "network__grid", "preferred_origin", "preferred_magnitude__calibration"
        )
        return rows.defer("preferred_origin__samples", *_EVIDENCE)


class Event(models.Model):
    class State(models.TextChoices):
        UNREVIEWED = "unreviewed"
        CONFIRMED = "confirmed"
        REJECTED = "rejected"
        # By the automatic processing, when later data showed it to be part of another, or nothing.
        WITHDRAWN = "withdrawn"
        MERGED = "merged"

    class Type(models.TextChoices):
        UNKNOWN = "unknown", "Not set"
        MINING_INDUCED = "mining-induced", "Mining-induced"
        BLAST = "blast"
        EARTHQUAKE = "earthquake"
        NOISE = "noise"

    public_id = models.CharField(max_length=10, unique=True, default=new_public_id)
    network = models.ForeignKey(Network, models.PROTECT, related_name="events", db_index=False)
    time = models.DateTimeField(help_text="The preferred origin's, or else a rough one.")
    state = models.CharField(max_length=10, choices=State, default=State.UNREVIEWED)
    type = models.CharField(max_length=14, choices=Type, default=Type.UNKNOWN)
    rough_magnitude = models.FloatField(null=True, help_text="From its triggers, for urgency.")
    suggested_type = models.CharField(max_length=14, choices=Type, default=Type.UNKNOWN)
    suggestion = models.TextField(blank=True, help_text="The reason for the suggested type.")
    remark = models.TextField(blank=True, help_text="Why it has no location, or was withdrawn.")
    is_distant = models.BooleanField(
        default=False, help_text="From beyond the search volume. The remark gives the direction."
    )
    preferred_origin = models.OneToOneField(
        "events.Origin", models.SET_NULL, null=True, related_name="preferred_by"
    )
    preferred_magnitude = models.OneToOneField(
        "events.Magnitude", models.SET_NULL, null=True, related_name="preferred_by"
    )
    loose_picks = models.ManyToManyField(
        "events.Pick", related_name="+", help_text="Its picks while it has no origin."
    )
    merged_into = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="Who defined or regrouped it. Such an event is picked by hand alone.",
    )
    imported_from = models.CharField(
        max_length=80, blank=True, help_text="The catalogue that it came from. Its window is empty."
    )
    imported_id = models.CharField(max_length=255, blank=True, help_text="Its id there, or time.")
    window_start_ns = models.BigIntegerField(help_text="Of the data that is asked for and used.")
    window_end_ns = models.BigIntegerField()
    inputs_digest = models.CharField(max_length=32, help_text="Of what it was last worked from.")
    data_digest = models.CharField(max_length=32, help_text="Of the waveforms among those.")
    left_out_sites = models.JSONField(default=list, help_text="Of the magnitude, by an analyst.")
    moved_windows = models.JSONField(default=dict, help_text="By NET.STA: start and end, in ns.")
    review_count = models.PositiveIntegerField(default=0, help_text="Changes made by people.")
    created_at = models.DateTimeField(default=timezone.now)
    updated_at = models.DateTimeField(auto_now=True)

    objects = EventQuerySet.as_manager()

    class Meta:
        ordering = ["-time", "-pk"]
        indexes = [
            models.Index(fields=["network", "-time"]),
            models.Index(fields=["network", "window_end_ns"]),
            models.Index(fields=["network", "time"], condition=Q(state="unreviewed"), name="queue"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["network", "imported_from", "imported_id"],
                condition=~Q(imported_from=""),
                name="imported_once",
            )
        ]

    @property
    def window(self) -> Span:
        return Span(self.window_start_ns, self.window_end_ns)

    @property
    def on_grid(self) -> GridPosition | None:
        grid, origin = grid_of(self.network), self.preferred_origin
        if grid is None or origin is None:
            return None
        return grid.position(origin.latitude, origin.longitude, origin.depth_km)

    def require_own(self) -> None:
        if self.imported_from:
            raise InputError("This event was imported, so it has no data to pick or measure.")

    @property
    def urgency(self) -> float:
        """Among its work and its requests: recent events go first, and then larger ones."""
        sizes = getattr(self.preferred_magnitude, "value", None), self.rough_magnitude, -3
        size = next(one for one in sizes if one is not None)
        return min(size, 7) + 10 * (timezone.now() - self.time < RECENT)

    @property
    def is_reviewed(self) -> bool:
        """Whether a person has settled its origin, which automatic work must then leave alone."""
        return self.state in (self.State.CONFIRMED, self.State.REJECTED, self.State.MERGED)

    @property
    def is_standing(self) -> bool:
        return self.state in (self.State.UNREVIEWED, self.State.CONFIRMED)


# By names that the API's description can import
EVENT_STATES, EVENT_TYPES = Event.State.choices, Event.Type.choices


class Review(Result):
    """One change that a person made to an event, or a comment on it."""

    event = models.ForeignKey(Event, models.CASCADE, related_name="reviews")
    summary = models.TextField(blank=True)
    comment = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

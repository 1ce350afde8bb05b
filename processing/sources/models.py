from functools import cached_property

from django.db import models
from django.db.models import F, Q

from processing.events.models import Event, Origin, Pick
from processing.events.models.results import Result
from processing.sources.quantities import OF_EVENT, OF_RAY, Values, restored
from stations.models import Network, Site


class SourceSetup(models.Model):
    """How a network's spectra are measured."""

    network = models.OneToOneField(Network, models.CASCADE, related_name="source_setup")
    settings = models.JSONField(default=dict, help_text="Those that are not the defaults.")


class Adjustment(Result):
    """An analyst's choices for one site of an event. The latest one holds."""

    event = models.ForeignKey(Event, models.CASCADE, related_name="source_adjustments")
    site = models.ForeignKey(Site, models.PROTECT, related_name="+")
    is_left_out = models.BooleanField(default=False)
    windows = models.JSONField(
        default=dict,
        help_text="[start_ns, end_ns] for any of noise, P and S. Others are automatic.",
    )

    class Meta:
        ordering = ["pk"]


def adjustments_of(event: Event) -> dict[str, Adjustment]:
    """Those that hold, by their sites' codes."""
    return {one.site.code: one for one in event.source_adjustments.select_related("site", "author")}


class SourceQuerySet(models.QuerySet["Source"]):
    def up_to_date(self) -> "SourceQuerySet":
        """Each event's current result, unless the event has been relocated since."""
        return self.filter(is_current=True, origin=F("event__preferred_origin"))

    def with_events(self) -> "SourceQuerySet":
        rows = self.select_related("event__network", "event__preferred_magnitude", "origin")
        return rows.defer("origin__samples")


class Source(Result):
    """An event's source parameters. A revision is a new row, and the old one is kept."""

    event = models.ForeignKey(Event, models.CASCADE, related_name="sources")
    origin = models.ForeignKey(Origin, models.CASCADE, related_name="sources")
    is_current = models.BooleanField(default=True)
    inputs_digest = models.CharField(max_length=32)
    phase = models.CharField(
        max_length=1, choices=Pick.Phase, blank=True, help_text="Blank if none could be fitted."
    )
    site_count = models.PositiveIntegerField(help_text="Of those used for that phase.")
    mw = models.FloatField(null=True, help_text="As in the estimates, to filter by.")
    estimates = models.JSONField()
    notes = models.JSONField()
    settings = models.JSONField(help_text="With the speeds that were taken at the source.")

    objects = SourceQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["event"], condition=Q(is_current=True), name="one_current_source"
            )
        ]

    @cached_property
    def values(self) -> Values:
        return restored(self.estimates, OF_EVENT)

    @property
    def is_outdated(self) -> bool:
        return self.origin_id != self.event.preferred_origin_id


class RaySpectrum(models.Model):
    """One phase at one site, fitted on its own and with the event's corner."""

    source = models.ForeignKey(Source, models.CASCADE, related_name="spectra")
    site = models.ForeignKey(Site, models.PROTECT, related_name="+")
    phase = models.CharField(max_length=1, choices=Pick.Phase)
    placing = models.CharField(max_length=12, help_text="surface, borehole or underground")
    hypocentral_km = models.FloatField()
    travel_s = models.FloatField(help_text="By the velocity model.")
    window_start = models.DateTimeField(null=True)
    window_end = models.DateTimeField(null=True)
    noise_start = models.DateTimeField(null=True)
    noise_end = models.DateTimeField(null=True)
    arrival = models.DateTimeField(help_text="The pick, or else when the wave is due.")
    low_hz = models.FloatField(null=True, help_text="The usable band.")
    high_hz = models.FloatField(null=True)
    is_used = models.BooleanField(help_text="For the event's moment and energy.")
    reason = models.TextField(blank=True, help_text="Why it is not.")
    notes = models.JSONField(default=list)
    epochs = models.JSONField(default=dict, help_text="Each stream used, and its response epoch.")
    r_vmax_m2_s = models.FloatField(null=True, help_text="Distance times peak velocity.")
    rho_r_amax_mpa = models.FloatField(null=True, help_text="Density × distance × acceleration.")
    own_estimates = models.JSONField(default=dict)
    joint_estimates = models.JSONField(default=dict)
    curves = models.JSONField(null=True, help_text="The spectrum, its noise and fits, to draw.")

    class Meta:
        ordering = ["pk"]

    @cached_property
    def own(self) -> Values | None:
        return restored(self.own_estimates, OF_RAY) if self.own_estimates else None

    @cached_property
    def joint(self) -> Values | None:
        return restored(self.joint_estimates, OF_RAY) if self.joint_estimates else None

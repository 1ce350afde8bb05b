from django.conf import settings
from django.db import models
from django.utils import timezone

from rsn_agent.miniseed import Codes
from stations.models.networks import Network
from stations.models.sites import Channel, Site


class Stream(models.Model):
    """A channel at one rate, through one version of the filter, under the codes it is filed by."""

    class Kind(models.TextChoices):
        RECORDED = "recorded", "as recorded"
        DECIMATED = "decimated"
        # Two values a second: its full-rate minimum, then its maximum.
        PEAKS = "peaks"

    site = models.ForeignKey(Site, models.CASCADE, related_name="streams")
    channel = models.ForeignKey(Channel, models.CASCADE, related_name="streams")
    kind = models.CharField(max_length=10, choices=Kind)
    rate_hz = models.FloatField(help_text="0 unless decimated: the records then give the rate.")
    filter_version = models.PositiveSmallIntegerField()
    location_code = models.CharField(max_length=2, blank=True)
    channel_code = models.CharField(max_length=3)
    is_continuous = models.BooleanField(default=False, help_text="Sent without being asked for.")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["channel", "kind", "rate_hz", "filter_version"], name="one_stream"
            ),
            models.UniqueConstraint(
                fields=["site", "location_code", "channel_code"],
                condition=~models.Q(kind="peaks"),
                name="one_stream_per_code",
            ),
        ]

    def __str__(self) -> str:
        return str(self.codes)

    @property
    def codes(self) -> Codes:
        site = self.site
        return Codes(site.network_code, site.station_code, self.location_code, self.channel_code)


class Record(models.Model):
    """Recent samples, within one UTC day, until a job moves them to a file."""

    stream = models.ForeignKey(Stream, models.PROTECT, related_name="records", db_index=False)
    start_ns = models.BigIntegerField()
    end_ns = models.BigIntegerField()
    digest = models.CharField(max_length=32)
    data = models.BinaryField(help_text="miniSEED 3.")
    overview = models.BinaryField(help_text="See stations.archive.overviews.")

    class Meta:
        constraints = [
            # By its end, since most reads are of the newest few.
            models.UniqueConstraint(fields=["stream", "end_ns", "digest"], name="one_record")
        ]


class ArchiveFile(models.Model):
    """Sorted miniSEED 2 of one stream and UTC day: a part of it, or the sealed whole."""

    stream = models.ForeignKey(Stream, models.PROTECT, related_name="files", db_index=False)
    day = models.DateField()
    path = models.CharField(max_length=200, unique=True)
    is_sealed = models.BooleanField(default=False)
    is_thinned = models.BooleanField(default=False, help_text="To its held windows, by retention.")
    written_at = models.DateTimeField(default=timezone.now)
    start_ns = models.BigIntegerField()
    end_ns = models.BigIntegerField()
    spans = models.BinaryField(help_text="See stations.archive.coverage.")
    size_bytes = models.BigIntegerField()
    sha256 = models.CharField(max_length=64)

    class Meta:
        indexes = [models.Index(fields=["stream", "day"])]


class Overview(models.Model):
    """The minima, maxima and gaps of what was filed for a stream's UTC day. It never expires."""

    stream = models.ForeignKey(Stream, models.CASCADE, related_name="overviews", db_index=False)
    day = models.DateField()
    data = models.BinaryField(help_text="See stations.archive.overviews.")
    spans = models.BinaryField(help_text="See stations.archive.coverage.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["stream", "day"], name="one_overview")]


class Hold(models.Model):
    """A window that a person wants kept from retention, at all of a network's sites."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="holds")
    start = models.DateTimeField()
    end = models.DateTimeField()
    reason = models.CharField(max_length=200)
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-start"]


class SetAside(models.Model):
    """Uploaded bytes that are kept, but not as part of the archive."""

    class Reason(models.TextChoices):
        DAMAGED = "damaged", "Damaged record"
        CODES = "codes", "Unusable channel code"
        FUTURE = "future", "Clock fault: stamped in the future"
        EARLY = "early", "Clock fault: stamped before the channel was installed"
        CONFLICT = "conflict", "Other samples for the same time"

    site = models.ForeignKey(Site, models.PROTECT, related_name="set_aside")
    stream = models.ForeignKey(Stream, models.PROTECT, null=True, related_name="+")
    reason = models.CharField(max_length=10, choices=Reason)
    detail = models.TextField()
    digest = models.CharField(max_length=32)
    data = models.BinaryField()
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["site", "digest"], name="set_aside_once")]

from datetime import datetime, timedelta

from django.db import models
from django.utils import timezone

from rsn.accounts.tokens import HashedToken
from rsn.prepared import prepared
from stations.models.networks import Network

# Agents call every 10 to 60 s, so this is several calls missed.
SILENT_AFTER = timedelta(minutes=5)


class Site(models.Model):
    network = models.ForeignKey(Network, models.PROTECT, related_name="own_sites")
    code = models.CharField(max_length=8, unique=True, help_text="NET.STA")
    name = models.CharField(max_length=120, blank=True)
    latitude = models.FloatField()
    longitude = models.FloatField()
    elevation_m = models.FloatField(help_text="Of the ground, above sea level.")
    burial_m = models.FloatField(default=0, help_text="Of sensors that no epoch describes.")
    has_gps = models.BooleanField(default=True)
    last_contact_at = models.DateTimeField(null=True)
    last_data_at = models.DateTimeField(null=True, help_text="When ground motion last came.")
    pause_s = models.FloatField(default=0, help_text="Its last long wait between files of data.")
    paused_at = models.DateTimeField(null=True)
    is_retired = models.BooleanField(default=False, help_text="Nothing more is expected of it.")
    newest_data_at = models.DateTimeField(null=True, help_text="Where its continuous data ends.")
    agent_version = models.CharField(max_length=40, blank=True)
    status = models.JSONField(default=dict, help_text="The agent's last: see its protocol.")
    status_at = models.DateTimeField(null=True)
    month = models.DateField(null=True, help_text="The first of the month of its last upload.")
    month_bytes = models.BigIntegerField(default=0, help_text="Of uploads, without headers.")
    log_wanted_at = models.DateTimeField(null=True)
    examined_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code

    @property
    def network_code(self) -> str:
        return self.code.partition(".")[0]

    @property
    def station_code(self) -> str:
        return self.code.partition(".")[2]

    @property
    def networks(self) -> list[Network]:
        """Its owner, and those that it is shared with now."""
        return _networks_of(self.pk, self.network_id)

    @property
    def is_live(self) -> bool:
        return self.is_in_contact and _is_recent(self.last_data_at, self.usual_pause)

    @property
    def usual_pause(self) -> timedelta:
        """Some recorders write a file only every hour."""
        is_current = _is_recent(self.paused_at, timedelta(days=1))
        return timedelta(seconds=self.pause_s * is_current)

    @property
    def is_in_contact(self) -> bool:
        return _is_recent(self.last_contact_at)


@prepared
def _networks_of(site_id: int, owner_id: int, /) -> models.QuerySet[Network]:
    sharing = Share.objects.filter(site=site_id, ended_at=None).values("network")
    return Network.objects.filter(models.Q(pk=owner_id) | models.Q(pk__in=sharing))


def is_ground_motion(code: str) -> bool:
    """By SEED's instrument letters for seismometers, accelerometers and geophones."""
    return code[1] in "HLNGP"


def _is_recent(moment: datetime | None, more: timedelta = timedelta(0)) -> bool:
    return bool(moment and timezone.now() - moment < SILENT_AFTER + more)


class SiteToken(HashedToken):
    """Lets an agent upload its site's data, and nothing more."""

    prefix = "rsn_site_"

    site = models.ForeignKey(Site, models.CASCADE, related_name="tokens")


class EnrolmentCode(HashedToken):
    """Is exchanged for a site's token, once."""

    prefix = "rsn_join_"

    site = models.ForeignKey(Site, models.CASCADE, related_name="enrolment_codes")


class Share(models.Model):
    """A site that its owner offers to another network, which has it once it accepts."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="shares")
    offered_to = models.SlugField(help_text="As typed: the owner is not told whether it exists.")
    network = models.ForeignKey(Network, models.CASCADE, null=True, related_name="shares")
    created_at = models.DateTimeField(default=timezone.now)
    ended_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["site", "offered_to"], condition=models.Q(ended_at=None), name="one_share"
            )
        ]


class Sensor(models.Model):
    """The channels at a site that differ only in their direction."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="sensors")
    location_code = models.CharField(max_length=2, blank=True)
    code = models.CharField(max_length=2, help_text="SEED band and instrument letters.")

    class Meta:
        ordering = ["location_code", "code"]
        constraints = [
            models.UniqueConstraint(fields=["site", "location_code", "code"], name="one_sensor")
        ]

    def __str__(self) -> str:
        return f"{self.location_code}.{self.code}".lstrip(".")

    @property
    def is_of_ground_motion(self) -> bool:
        return is_ground_motion(self.code)

    @property
    def latest_epochs(self) -> list["Epoch"]:
        """Each channel's last."""
        return [one for channel in self.channels.all() for one in channel.current_epochs[-1:]]

    def channels_at(self, moment: datetime) -> list["Channel"]:
        """Those that should have been recording: by their epochs, if it has any."""
        channels = list(self.channels.all())
        if not any(channel.current_epochs for channel in channels):
            return channels
        return [channel for channel in channels if channel.epoch_at(moment)]

    @property
    def last_calibration(self) -> "SensorCalibration | None":
        """Of the instrument that is there now."""
        starts = {epoch.start for epoch in self.latest_epochs if epoch.end is None}
        return next((one for one in self.calibrations.all() if one.installed_at in starts), None)


class SensorCalibration(models.Model):
    sensor = models.ForeignKey(Sensor, models.CASCADE, related_name="calibrations")
    installed_at = models.DateTimeField(
        null=True, help_text="The start of the epoch of the instrument that was calibrated."
    )
    calibrated_on = models.DateField()
    due_on = models.DateField(null=True, blank=True)
    note = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["-calibrated_on"]


class Channel(models.Model):
    sensor = models.ForeignKey(Sensor, models.CASCADE, related_name="channels")
    orientation = models.CharField(max_length=1)

    class Meta:
        ordering = ["-orientation"]
        constraints = [
            models.UniqueConstraint(fields=["sensor", "orientation"], name="one_channel")
        ]

    def __str__(self) -> str:
        return f"{self.sensor.site.code}.{self.sensor.location_code}.{self.code}"

    @property
    def code(self) -> str:
        return self.sensor.code + self.orientation

    @property
    def current_epochs(self) -> list["Epoch"]:
        return [epoch for epoch in self.epochs.all() if epoch.replaced_at is None]

    def epoch_at(self, moment: datetime) -> "Epoch | None":
        return next((epoch for epoch in self.current_epochs if epoch.covers(moment)), None)


class Epoch(models.Model):
    """How a channel was installed for a stretch of time, and its response.

    A corrected epoch is kept, marked as replaced, because results name the one that they used.
    """

    channel = models.ForeignKey(Channel, models.CASCADE, related_name="epochs")
    start = models.DateTimeField(null=True)
    end = models.DateTimeField(null=True)
    rate_hz = models.FloatField(null=True)
    latitude = models.FloatField()
    longitude = models.FloatField()
    elevation_m = models.FloatField(help_text="Of the ground above the sensor.")
    burial_m = models.FloatField()
    azimuth_deg = models.FloatField(null=True)
    dip_deg = models.FloatField(null=True)
    description = models.CharField(max_length=200, blank=True)
    sensitivity = models.FloatField(null=True, help_text="Counts per input unit.")
    input_unit = models.CharField(max_length=40, blank=True)
    response = models.BinaryField(null=True, help_text="See stations.metadata.responses.")
    stationxml = models.BinaryField(help_text="The whole channel as it was given, zlib-compressed.")
    created_at = models.DateTimeField(default=timezone.now)
    replaced_at = models.DateTimeField(null=True)

    class Meta:
        ordering = [models.F("start").asc(nulls_first=True)]

    def covers(self, moment: datetime) -> bool:
        return (self.start is None or self.start <= moment) and (
            self.end is None or moment < self.end
        )

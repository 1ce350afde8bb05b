from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
from django.db import models

from processing.vibration.models.records import Kind
from rsn.hours import Hours
from stations.models import Network, Site

_PLURALS: dict[str, str] = {
    Kind.BLAST: "blasts",
    Kind.MINING_INDUCED: "mining-induced tremors",
    Kind.EARTHQUAKE: "earthquakes",
}


class Watch(models.Model):
    """How a network measures one site. A site with no row has the defaults."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="watches")
    site = models.ForeignKey(Site, models.CASCADE, related_name="+")
    # About where people begin to feel it
    threshold_mm_s = models.FloatField(default=0.5, help_text="Shaking over it gets a record.")
    low_hz = models.FloatField(default=1.0, help_text="The band is flat from here.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["network", "site"], name="one_watch")]


class Limit(models.Model):
    """A level, or a curve against frequency. With a share, some records may be over the level."""

    class Quantity(models.TextChoices):
        VECTOR = "vector", "The vector sum"
        COMPONENT = "component", "Each component"
        VERTICAL = "vertical", "The vertical"
        HORIZONTAL = "horizontal", "Each horizontal"

    network = models.ForeignKey(Network, models.CASCADE, related_name="limits")
    site = models.ForeignKey(Site, models.PROTECT, related_name="limits")
    name = models.CharField(max_length=120)
    is_checked = models.BooleanField(default=False, help_text="Against the licence, by a manager.")
    first_day = models.DateField(help_text="In the network's time zone, as are the hours.")
    last_day = models.DateField(null=True, blank=True)
    kinds = models.JSONField(default=list, blank=True, help_text="None means every cause.")
    hours = models.CharField(max_length=300, blank=True, help_text="None means all.")
    quantity = models.CharField(max_length=10, choices=Quantity, default=Quantity.VECTOR)
    level_mm_s = models.FloatField(null=True, blank=True)
    curve = models.JSONField(
        default=list, blank=True, help_text="[Hz, mm/s] each: straight between, level beyond."
    )
    share_percent = models.FloatField(null=True, blank=True, help_text="That must be within it.")
    share_months = models.PositiveSmallIntegerField(null=True, blank=True)
    share_count = models.PositiveSmallIntegerField(null=True, blank=True, help_text="In a row.")
    ceiling_mm_s = models.FloatField(null=True, blank=True, help_text="That none may be over.")
    least_high_hz = models.FloatField(default=30, help_text="A narrower band shows no compliance.")
    least_monitored_percent = models.FloatField(default=100, help_text="For a period to comply.")

    class Meta:
        ordering = ["site__code", "-first_day", "pk"]

    def __str__(self) -> str:
        return self.name

    def is_in_force(self, moment: datetime) -> bool:
        zone = self.network.time_zone
        day, hours = moment.astimezone(ZoneInfo(zone)).date(), Hours.parse(self.hours)
        is_dated = self.first_day <= day <= (self.last_day or day)
        return is_dated and (not hours or hours.covers(moment, zone))

    def allowed_mm_s(self, frequency_hz: float) -> float:
        return self.level_mm_s or float(np.interp(frequency_hz, *np.transpose(self.curve)))

    @property
    def terms(self) -> str:
        what = self.Quantity(self.quantity).label
        points = ", ".join(f"{mm_s:g} mm/s at {hz:g} Hz" for hz, mm_s in self.curve)
        run = (
            f"any {self.share_count} in a row"
            if self.share_count
            else f"{self.share_months} months"
        )
        kinds = " and ".join(_PLURALS[one] for one in self.kinds) or "every cause"
        parts = [
            f"{what} within {points or f'{self.level_mm_s:g} mm/s'}",
            self.share_percent and f"for {self.share_percent:.4g}% of the records in {run}",
            self.ceiling_mm_s and f"never over {self.ceiling_mm_s:g} mm/s",
        ]
        covers = ", ".join(filter(None, [kinds, self.hours]))
        return f"{', '.join(map(str, filter(None, parts)))}. Covers {covers}."

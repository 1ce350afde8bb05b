from datetime import timedelta

from django.db import models

from processing.events.models import Event
from processing.events.models.results import Result
from processing.slopes.models.fields import number, optional
from processing.slopes.models.monitors import Monitor
from rsn.clock import seconds_ns, to_ns
from stations.spans import Span

# Shaking this near a time counts as its own: a typed time is rough, and distant waves come late.
EARLY, LATE = timedelta(minutes=1), timedelta(minutes=3)


class Shaking(Result):
    """The drop at an event or a chosen time, and the healing. The defaults are Huang et al.'s."""

    monitor = models.ForeignKey(Monitor, models.CASCADE, related_name="shakings")
    event = models.ForeignKey(Event, models.SET_NULL, null=True, blank=True, related_name="+")
    time = models.DateTimeField()
    before_days = number("Reference before (days)", 0.01, 90, default=2)
    after_days = number("Followed for (days)", 0.01, 365, default=14)
    ppv_mm_s = optional("Peak velocity (mm/s)", 1e-6, 5000, "Empty takes what its sites measured.")
    modulus_gpa = number("Modulus (GPa)", 0.001, 200, default=1.6)
    wave_speed_m_s = number("Wave speed (m/s)", 50, 9000, default=1500)
    mean_free_path_m = number("Mean free path (m)", 1, 100_000, default=10)
    energy_speed_m_s = number("Energy speed (m/s)", 50, 9000, default=1100)
    result = models.JSONField(null=True, help_text="See processing.slopes.healing.")

    class Meta:
        ordering = ["-time", "-pk"]

    @property
    def span(self) -> Span:
        time_ns = to_ns(self.time)
        before_ns, after_ns = (seconds_ns(86_400 * n) for n in (self.before_days, self.after_days))
        return Span(time_ns - before_ns, time_ns + after_ns)

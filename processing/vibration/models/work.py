from django.db import models
from django.utils import timezone

from stations.models import Network, Site


class Shaking(models.Model):
    """Whole seconds in which a site passed its threshold. Rows may overlap."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="shakings", db_index=False)
    site = models.ForeignKey(Site, models.CASCADE, related_name="+", db_index=False)
    start_ns = models.BigIntegerField()
    end_ns = models.BigIntegerField()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["network", "end_ns", "site", "start_ns"], name="one_shaking"
            )
        ]


class Stale(models.Model):
    """A stretch whose records must be gone over again: at one site, or at all."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="stale", db_index=False)
    site = models.ForeignKey(Site, models.CASCADE, null=True, related_name="+", db_index=False)
    start_ns = models.BigIntegerField()
    end_ns = models.BigIntegerField()
    has_new_data = models.BooleanField(default=False, help_text="Or a new response.")
    ripe_at = models.DateTimeField(default=timezone.now, help_text="A blast may be logged ahead.")

    class Meta:
        indexes = [models.Index(fields=["network", "start_ns"])]

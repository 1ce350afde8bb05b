from typing import TYPE_CHECKING

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone

if TYPE_CHECKING:
    from stations.models.sites import Site


class Network(models.Model):
    """A project with its own members. Its sites may carry different FDSN network codes."""

    slug = models.SlugField(unique=True)
    name = models.CharField(max_length=120)
    description = models.TextField(blank=True)
    time_zone = models.CharField(max_length=64, default="UTC")
    is_public = models.BooleanField(default=False)
    is_simulated = models.BooleanField(default=False)
    retention_days = models.PositiveIntegerField(null=True, help_text="None keeps everything.")
    retention_from = models.DateTimeField(null=True, help_text="When that begins to delete.")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["name", "slug"]

    def __str__(self) -> str:
        return self.name

    @property
    def sites(self) -> "models.QuerySet[Site]":
        """Its own, and those that are shared with it now."""
        shared = self.shares.filter(ended_at=None).values("site")
        return self.own_sites.model.objects.filter(Q(network=self) | Q(pk__in=shared))


class Role(models.TextChoices):
    VIEWER = "viewer"
    ANALYST = "analyst"
    MANAGER = "manager"
    REGULATOR = "regulator"


class Interval(models.TextChoices):
    NEVER = "never"
    WEEK = "week", "Every week"
    MONTH = "month", "Every month"


class Membership(models.Model):
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships")
    network = models.ForeignKey(Network, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=12, choices=Role)
    sites = models.ManyToManyField(
        "stations.Site", related_name="regulators", help_text="All that a regulator may see."
    )
    digest_every = models.CharField(max_length=5, choices=Interval, default=Interval.NEVER)
    digest_until = models.DateField(null=True, help_text="No period that ends by then is owed.")
    digest_failed_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "network"], name="one_role")]

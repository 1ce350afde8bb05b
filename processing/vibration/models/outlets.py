from django.db import models

from processing.events.models.results import Result
from rsn.accounts.models import ApiToken
from stations.models import Network, Site


class RegulatorToken(Result):
    """A token that a manager has issued. Its holder is a regulator who is no person."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="regulator_tokens")
    token = models.OneToOneField(ApiToken, models.CASCADE, related_name="+")
    sites = models.ManyToManyField(Site, related_name="+")

    class Meta:
        ordering = ["-pk"]


class MonthlyReport(models.Model):
    network = models.ForeignKey(Network, models.CASCADE, related_name="monthly_reports")
    address = models.EmailField()
    sites = models.ManyToManyField(Site, related_name="+")
    next_month = models.DateField(help_text="The first day of the next one to report on.")
    sent_at = models.DateTimeField(null=True)
    fault = models.TextField(blank=True)

    class Meta:
        ordering = ["address", "pk"]

from django.db import models

from stations.models.sites import Channel, Site


class Examination(models.Model):
    """What a few minutes of its continuous stream say of a channel."""

    class Fault(models.TextChoices):
        DEAD = "dead"
        CLIPPED = "clipped"
        NOISY = "noisy"

    channel = models.ForeignKey(
        Channel, models.CASCADE, related_name="examinations", db_index=False
    )
    end = models.DateTimeField(help_text="Of the data.")
    level_counts = models.FloatField(help_text="RMS above 1 Hz, in the median ten seconds.")
    fault = models.CharField(max_length=8, choices=Fault, blank=True)
    spectrum = models.BinaryField(null=True, help_text="See stations.health.noise.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["channel", "end"], name="one_examination")]


class AgentLog(models.Model):
    site = models.OneToOneField(Site, models.CASCADE, related_name="agent_log")
    text = models.TextField()
    received_at = models.DateTimeField(auto_now=True)

from django.db import models
from django.utils import timezone


class Process(models.Model):
    """One that has said lately that it is running."""

    role = models.CharField(max_length=10)
    host = models.CharField(max_length=255)
    pid = models.PositiveIntegerField()
    started_at = models.DateTimeField()
    seen_at = models.DateTimeField()

    class Meta:
        ordering = ["role", "host", "pid"]
        constraints = [models.UniqueConstraint(fields=["host", "pid"], name="one_process")]


class Trouble(models.Model):
    """Something wrong with the server, for as long as it lasts."""

    key = models.CharField(max_length=40, unique=True)
    text = models.TextField()
    started_at = models.DateTimeField(default=timezone.now)
    told_at = models.DateTimeField(null=True)

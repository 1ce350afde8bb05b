from django.conf import settings
from django.db import models
from django.utils import timezone


class Result(models.Model):
    """Added and never overwritten, with who made it. No author means the automatic processing."""

    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        abstract = True

    @property
    def is_automatic(self) -> bool:
        return self.author_id is None

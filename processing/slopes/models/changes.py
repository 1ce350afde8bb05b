from django.db import models

from processing.slopes.models.monitors import Monitor, Pair


class Uncorrelated(models.Model):
    """Steps that are new, or have had late data. A cause adds a row, and never changes one."""

    monitor = models.ForeignKey(Monitor, models.CASCADE, related_name="uncorrelated")
    start_ns = models.BigIntegerField()
    end_ns = models.BigIntegerField()


class Step(models.Model):
    """What a step was last correlated from."""

    monitor = models.ForeignKey(Monitor, models.CASCADE, related_name="steps", db_index=False)
    start_ns = models.BigIntegerField()
    first_ns = models.BigIntegerField(help_text="Where its data starts.")
    last_ns = models.BigIntegerField()
    digest = models.CharField(max_length=32, help_text="Of the pairs, and the times with data.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["monitor", "start_ns"], name="one_step")]


class Stack(models.Model):
    """A pair's mean correlation over one step."""

    pair = models.ForeignKey(Pair, models.CASCADE, related_name="stacks", db_index=False)
    start_ns = models.BigIntegerField()
    seconds = models.FloatField(help_text="Of data that both channels have.")
    data = models.BinaryField(help_text="See processing.slopes.stacks.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["pair", "start_ns"], name="one_stack")]


class PairChange(models.Model):
    """A pair's dv/v, from the moving stack that ends at a time."""

    class Quality(models.TextChoices):
        GOOD = "good"
        UNLIKE = "unlike", "Unlike its reference"
        BEYOND = "beyond", "Beyond the search"

    pair = models.ForeignKey(Pair, models.CASCADE, related_name="changes", db_index=False)
    end_ns = models.BigIntegerField()
    dvv_percent = models.FloatField()
    error_percent = models.FloatField()
    cc = models.FloatField()
    clock_s = models.FloatField()
    quality = models.CharField(max_length=6, choices=Quality)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["pair", "end_ns"], name="one_pair_change")]


class Change(models.Model):
    """The good pairs' dv/v, combined. It has no value when there are none."""

    monitor = models.ForeignKey(Monitor, models.CASCADE, related_name="changes", db_index=False)
    end_ns = models.BigIntegerField()
    dvv_percent = models.FloatField(null=True)
    error_percent = models.FloatField(null=True)
    cc = models.FloatField(help_text="The median of all measured pairs, good or not.")
    pair_count = models.PositiveIntegerField(help_text="Of the good ones.")
    clocks_s = models.JSONField(help_text="What each site's clock has gained on the others.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["monitor", "end_ns"], name="one_change")]

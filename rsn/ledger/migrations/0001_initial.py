import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Work",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("job", models.CharField(max_length=60)),
                ("key", models.CharField(max_length=100)),
                (
                    "queue",
                    models.CharField(choices=[("live", "Live"), ("batch", "Batch")], max_length=10),
                ),
                (
                    "scope",
                    models.CharField(
                        help_text="The network that it is for, if any.", max_length=60
                    ),
                ),
                (
                    "urgency",
                    models.FloatField(
                        default=0, help_text="Within its queue, the greatest goes first."
                    ),
                ),
                ("owed_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "due_at",
                    models.DateTimeField(
                        help_text="Cleared by a claim; set again if more is owed meanwhile.",
                        null=True,
                    ),
                ),
                ("sent_at", models.DateTimeField(null=True)),
                ("lease", models.UUIDField(null=True)),
                (
                    "held_until",
                    models.DateTimeField(
                        help_text="The end of a worker's lease, or of the wait after a failure.",
                        null=True,
                    ),
                ),
                ("attempts", models.PositiveIntegerField(default=0)),
                ("error", models.TextField(blank=True)),
                ("stopped_at", models.DateTimeField(null=True)),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("job", "key"), name="one_row_per_work")
                ],
            },
        ),
    ]

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import processing.events.models.events


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("stations", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Study",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "public_id",
                    models.CharField(
                        default=processing.events.models.events.new_public_id,
                        max_length=10,
                        unique=True,
                    ),
                ),
                ("name", models.CharField(max_length=120)),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("polarization", "Polarization"),
                            ("ratios", "Spectral ratios"),
                            ("array", "Array analysis"),
                        ],
                        max_length=12,
                    ),
                ),
                ("stored_settings", models.JSONField(help_text="See processing.surveys.packing.")),
                ("stations", models.JSONField()),
                (
                    "asks_sites",
                    models.BooleanField(
                        default=True, help_text="For a higher rate, if the band needs one."
                    ),
                ),
                ("every", models.DurationField(help_text="None: it runs only by hand.", null=True)),
                ("length", models.DurationField(help_text="Of each scheduled stretch.")),
                (
                    "next_start",
                    models.DateTimeField(help_text="None while the schedule is paused.", null=True),
                ),
                (
                    "is_watched",
                    models.BooleanField(
                        default=True, help_text="A lasting change raises an alert."
                    ),
                ),
                ("alert_turn_deg", models.FloatField(default=15)),
                ("alert_shift_percent", models.FloatField(default=5)),
                ("alert_days", models.FloatField(default=3)),
                (
                    "baseline_from",
                    models.DateTimeField(help_text="None: from its first run.", null=True),
                ),
                (
                    "author",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="studies",
                        to="stations.network",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "public_id",
                    models.CharField(
                        default=processing.events.models.events.new_public_id,
                        max_length=10,
                        unique=True,
                    ),
                ),
                ("start", models.DateTimeField()),
                ("end", models.DateTimeField()),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("queued", "Queued"),
                            ("waiting", "Waiting"),
                            ("running", "Running"),
                            ("done", "Done"),
                            ("cancelled", "Cancelled"),
                            ("failed", "Failed"),
                        ],
                        default="queued",
                        max_length=10,
                    ),
                ),
                (
                    "remark",
                    models.TextField(
                        blank=True, help_text="What it waits for or went without, or why it failed."
                    ),
                ),
                ("will_wait", models.BooleanField(default=True)),
                (
                    "steps",
                    models.JSONField(help_text="None until it has what it waits for.", null=True),
                ),
                ("progress", models.FloatField(default=0, help_text="From 0 to 1.")),
                ("reference_place", models.JSONField(null=True)),
                ("finished_at", models.DateTimeField(null=True)),
                (
                    "author",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "study",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="runs",
                        to="surveys.study",
                    ),
                ),
            ],
            options={
                "ordering": ["-start", "-pk"],
            },
        ),
        migrations.CreateModel(
            name="Survey",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "public_id",
                    models.CharField(
                        default=processing.events.models.events.new_public_id,
                        max_length=10,
                        unique=True,
                    ),
                ),
                ("name", models.CharField(max_length=120)),
                ("table_name", models.CharField(blank=True, max_length=200)),
                (
                    "placings",
                    models.BinaryField(
                        help_text="See processing.surveys.sources.placings.", null=True
                    ),
                ),
                (
                    "author",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="surveys",
                        to="stations.network",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.AddField(
            model_name="study",
            name="survey",
            field=models.ForeignKey(
                help_text="None: the sites.",
                null=True,
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="studies",
                to="surveys.survey",
            ),
        ),
        migrations.CreateModel(
            name="Displacement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("point", models.CharField(max_length=60)),
                ("latitude", models.FloatField(null=True)),
                ("longitude", models.FloatField(null=True)),
                ("x_east_m", models.FloatField(null=True)),
                ("y_north_m", models.FloatField(null=True)),
                ("azimuth_deg", models.FloatField()),
                ("displacement_mm", models.FloatField(null=True)),
                (
                    "author",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="displacements",
                        to="stations.network",
                    ),
                ),
            ],
            options={
                "ordering": ["point"],
                "constraints": [
                    models.UniqueConstraint(fields=("network", "point"), name="one_point")
                ],
            },
        ),
        migrations.CreateModel(
            name="Finding",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("step", models.PositiveIntegerField()),
                ("is_measured", models.BooleanField()),
                ("outcome", models.BinaryField(help_text="See processing.surveys.packing.")),
                (
                    "run",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="findings",
                        to="surveys.run",
                    ),
                ),
            ],
            options={
                "ordering": ["step"],
                "constraints": [
                    models.UniqueConstraint(fields=("run", "step"), name="one_finding")
                ],
            },
        ),
        migrations.CreateModel(
            name="Reading",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("station", models.CharField(max_length=60)),
                ("low_hz", models.FloatField()),
                ("high_hz", models.FloatField()),
                ("start", models.DateTimeField()),
                ("verdict", models.CharField(max_length=8)),
                ("strike_deg", models.FloatField()),
                ("second_peak_deg", models.FloatField(null=True)),
                ("directionality", models.FloatField()),
                ("noise_level", models.FloatField()),
                ("resonance_hz", models.FloatField(null=True)),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="surveys.run",
                    ),
                ),
                (
                    "study",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="readings",
                        to="surveys.study",
                    ),
                ),
            ],
            options={
                "ordering": ["station", "low_hz", "high_hz", "start"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("study", "station", "low_hz", "high_hz", "start"),
                        name="one_study_reading",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="SurveyFile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                (
                    "path",
                    models.CharField(
                        help_text="In the archive's storage.", max_length=200, unique=True
                    ),
                ),
                ("size_bytes", models.BigIntegerField()),
                ("sha256", models.CharField(max_length=64)),
                ("index", models.BinaryField(help_text="None until a job has read it.", null=True)),
                ("damaged_bytes", models.BigIntegerField(default=0)),
                (
                    "survey",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="files",
                        to="surveys.survey",
                    ),
                ),
            ],
            options={
                "ordering": ["name", "pk"],
                "constraints": [
                    models.UniqueConstraint(fields=("survey", "sha256"), name="one_survey_file")
                ],
            },
        ),
    ]

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import processing.events.models.events


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("events", "0001_initial"),
        ("stations", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Feed",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("count", models.BigIntegerField(default=0)),
                (
                    "network",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="stations.network",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Limit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=120)),
                (
                    "is_checked",
                    models.BooleanField(
                        default=False, help_text="Against the licence, by a manager."
                    ),
                ),
                (
                    "first_day",
                    models.DateField(help_text="In the network's time zone, as are the hours."),
                ),
                ("last_day", models.DateField(blank=True, null=True)),
                (
                    "kinds",
                    models.JSONField(blank=True, default=list, help_text="None means every cause."),
                ),
                (
                    "hours",
                    models.CharField(blank=True, help_text="None means all.", max_length=300),
                ),
                (
                    "quantity",
                    models.CharField(
                        choices=[
                            ("vector", "The vector sum"),
                            ("component", "Each component"),
                            ("vertical", "The vertical"),
                            ("horizontal", "Each horizontal"),
                        ],
                        default="vector",
                        max_length=10,
                    ),
                ),
                ("level_mm_s", models.FloatField(blank=True, null=True)),
                (
                    "curve",
                    models.JSONField(
                        blank=True,
                        default=list,
                        help_text="[Hz, mm/s] each: straight between, level beyond.",
                    ),
                ),
                (
                    "share_percent",
                    models.FloatField(blank=True, help_text="That must be within it.", null=True),
                ),
                ("share_months", models.PositiveSmallIntegerField(blank=True, null=True)),
                (
                    "share_count",
                    models.PositiveSmallIntegerField(blank=True, help_text="In a row.", null=True),
                ),
                (
                    "ceiling_mm_s",
                    models.FloatField(blank=True, help_text="That none may be over.", null=True),
                ),
                (
                    "least_high_hz",
                    models.FloatField(default=30, help_text="A narrower band shows no compliance."),
                ),
                (
                    "least_monitored_percent",
                    models.FloatField(default=100, help_text="For a period to comply."),
                ),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="limits",
                        to="stations.network",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="limits",
                        to="stations.site",
                    ),
                ),
            ],
            options={
                "ordering": ["site__code", "-first_day", "pk"],
            },
        ),
        migrations.CreateModel(
            name="MonthlyReport",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("address", models.EmailField(max_length=254)),
                (
                    "next_month",
                    models.DateField(help_text="The first day of the next one to report on."),
                ),
                ("sent_at", models.DateTimeField(null=True)),
                ("fault", models.TextField(blank=True)),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="monthly_reports",
                        to="stations.network",
                    ),
                ),
                ("sites", models.ManyToManyField(related_name="+", to="stations.site")),
            ],
            options={
                "ordering": ["address", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Record",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "public_id",
                    models.CharField(
                        default=processing.events.models.events.new_public_id,
                        max_length=10,
                        unique=True,
                    ),
                ),
                (
                    "time",
                    models.DateTimeField(help_text="Of its cause, or else of the shaking's start."),
                ),
                ("version", models.PositiveIntegerField(default=0)),
                ("revised_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "is_withdrawn",
                    models.BooleanField(default=False, help_text="Its cause has gone."),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("blast", "Blast"),
                            ("mining-induced", "Mining-induced"),
                            ("earthquake", "Earthquake"),
                            ("other", "Another cause"),
                            ("unknown", "Not known"),
                        ],
                        default="unknown",
                        max_length=14,
                    ),
                ),
                (
                    "declared_kind",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("blast", "Blast"),
                            ("mining-induced", "Mining-induced"),
                            ("earthquake", "Earthquake"),
                            ("other", "Another cause"),
                            ("unknown", "Not known"),
                        ],
                        max_length=14,
                    ),
                ),
                ("cause", models.CharField(help_text="In words.", max_length=200)),
                (
                    "distance_km",
                    models.FloatField(help_text="From the source to the sensor.", null=True),
                ),
                (
                    "charge_kg",
                    models.FloatField(
                        help_text="The most in one delay, by the blast log.", null=True
                    ),
                ),
                (
                    "is_shared",
                    models.BooleanField(
                        default=False, help_text="The peak may be another cause's."
                    ),
                ),
                (
                    "first_ns",
                    models.BigIntegerField(default=0, help_text="Of the data that bears on it."),
                ),
                ("last_ns", models.BigIntegerField(default=0)),
                ("window_start", models.DateTimeField()),
                ("window_end", models.DateTimeField()),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("final", "Final"),
                            ("provisional", "Provisional"),
                            ("lower-bound", "Lower bound"),
                            ("missing", "Missing"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "ppv_vector_mm_s",
                    models.FloatField(help_text="The true vector sum's peak.", null=True),
                ),
                ("pd_vector_mm", models.FloatField(null=True)),
                ("pa_vector_mm_s2", models.FloatField(null=True)),
                ("peak_time", models.DateTimeField(null=True)),
                (
                    "noise_mm_s",
                    models.FloatField(
                        help_text="The peak in the 5 s before the window.", null=True
                    ),
                ),
                (
                    "rough_ppv_mm_s",
                    models.FloatField(
                        help_text="While provisional: an estimate from each second's full-rate extremes.",
                        null=True,
                    ),
                ),
                (
                    "frequency_hz",
                    models.FloatField(help_text="At the peak, by zero crossings.", null=True),
                ),
                (
                    "dominant_hz",
                    models.FloatField(help_text="Of the velocity's spectrum.", null=True),
                ),
                (
                    "duration_s",
                    models.FloatField(help_text="From 5% to 95% of the integral of v².", null=True),
                ),
                ("low_hz", models.FloatField(help_text="The band in which it is flat.", null=True)),
                ("high_hz", models.FloatField(null=True)),
                ("rate_hz", models.FloatField(null=True)),
                ("components", models.JSONField(default=list)),
                ("method", models.CharField(blank=True, max_length=20)),
                ("notes", models.JSONField(default=list)),
                (
                    "verdict",
                    models.CharField(
                        choices=[
                            ("complied", "Complied"),
                            ("not-determined", "Not determined"),
                            ("exceeded", "Exceeded"),
                        ],
                        help_text="The worst. Null: no limit covers it.",
                        max_length=14,
                        null=True,
                    ),
                ),
                ("verdicts", models.JSONField(default=list)),
                (
                    "is_over",
                    models.BooleanField(
                        default=False, help_text="It is, or may be, over some level."
                    ),
                ),
                (
                    "told",
                    models.CharField(
                        blank=True, help_text="What people were last told.", max_length=14
                    ),
                ),
                (
                    "blast",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="records",
                        to="events.blast",
                    ),
                ),
                (
                    "event",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="records",
                        to="events.event",
                    ),
                ),
                (
                    "network",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="records",
                        to="stations.network",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="records",
                        to="stations.site",
                    ),
                ),
            ],
            options={
                "ordering": ["-time", "-pk"],
            },
        ),
        migrations.CreateModel(
            name="RegulatorToken",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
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
                        related_name="regulator_tokens",
                        to="stations.network",
                    ),
                ),
                ("sites", models.ManyToManyField(related_name="+", to="stations.site")),
                (
                    "token",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="accounts.apitoken",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Revision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("number", models.BigIntegerField(help_text="Within its network.")),
                ("reason", models.TextField()),
                ("content", models.JSONField()),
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
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="stations.network",
                    ),
                ),
                (
                    "record",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="revisions",
                        to="vibration.record",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="stations.site",
                    ),
                ),
            ],
            options={
                "ordering": ["number"],
            },
        ),
        migrations.CreateModel(
            name="Shaking",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_ns", models.BigIntegerField()),
                ("end_ns", models.BigIntegerField()),
                (
                    "network",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="shakings",
                        to="stations.network",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="stations.site",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Stale",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_ns", models.BigIntegerField()),
                ("end_ns", models.BigIntegerField()),
                (
                    "has_new_data",
                    models.BooleanField(default=False, help_text="Or a new response."),
                ),
                (
                    "ripe_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, help_text="A blast may be logged ahead."
                    ),
                ),
                (
                    "network",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="stale",
                        to="stations.network",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="stations.site",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Watch",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "threshold_mm_s",
                    models.FloatField(default=0.5, help_text="Shaking over it gets a record."),
                ),
                ("low_hz", models.FloatField(default=1.0, help_text="The band is flat from here.")),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="watches",
                        to="stations.network",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="stations.site",
                    ),
                ),
            ],
        ),
        migrations.AddIndex(
            model_name="record",
            index=models.Index(
                fields=["network", "time", "id"], name="vibration_r_network_4b10f5_idx"
            ),
        ),
        migrations.AddIndex(
            model_name="record",
            index=models.Index(
                fields=["site", "network", "time", "id"], name="vibration_r_site_id_4f69f2_idx"
            ),
        ),
        migrations.AddIndex(
            model_name="record",
            index=models.Index(
                fields=["network", "verdict", "time", "id"], name="vibration_r_network_9acb04_idx"
            ),
        ),
        migrations.AddIndex(
            model_name="record",
            index=models.Index(
                fields=["network", "standing", "time", "id"], name="records_by_standing"
            ),
        ),
        migrations.AddIndex(
            model_name="record",
            index=models.Index(fields=["network", "kind", "time", "id"], name="records_by_kind"),
        ),
        migrations.AddIndex(
            model_name="record",
            index=models.Index(fields=["network", "ppv_vector_mm_s"], name="records_by_size"),
        ),
        migrations.AddIndex(
            model_name="record",
            index=models.Index(
                condition=models.Q(("is_withdrawn", True)),
                fields=["network", "time", "id"],
                name="records_withdrawn",
            ),
        ),
        migrations.AddIndex(
            model_name="record",
            index=models.Index(
                condition=models.Q(("is_over", True)), fields=["site", "time"], name="records_over"
            ),
        ),
        migrations.AddConstraint(
            model_name="revision",
            constraint=models.UniqueConstraint(fields=("network", "number"), name="one_revision"),
        ),
        migrations.AddConstraint(
            model_name="shaking",
            constraint=models.UniqueConstraint(
                fields=("network", "end_ns", "site", "start_ns"), name="one_shaking"
            ),
        ),
        migrations.AddIndex(
            model_name="stale",
            index=models.Index(
                fields=["network", "start_ns"], name="vibration_s_network_5d6a0f_idx"
            ),
        ),
        migrations.AddConstraint(
            model_name="watch",
            constraint=models.UniqueConstraint(fields=("network", "site"), name="one_watch"),
        ),
    ]

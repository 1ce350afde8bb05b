import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import processing.slopes.models.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("events", "0001_initial"),
        ("stations", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Monitor",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=80)),
                (
                    "between",
                    models.JSONField(
                        default=list, help_text="Components of two sensors, as ZZ or ZN."
                    ),
                ),
                ("within", models.JSONField(default=list, help_text="Components of one sensor.")),
                ("start", models.DateTimeField(verbose_name="From")),
                (
                    "end",
                    models.DateTimeField(
                        blank=True, help_text="Empty keeps watching.", null=True, verbose_name="To"
                    ),
                ),
                ("is_active", models.BooleanField(default=True, verbose_name="Running")),
                (
                    "low_hz",
                    models.FloatField(
                        validators=[
                            django.core.validators.MinValueValidator(0.02),
                            django.core.validators.MaxValueValidator(400),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="Band from (Hz)",
                    ),
                ),
                (
                    "high_hz",
                    models.FloatField(
                        validators=[
                            django.core.validators.MinValueValidator(0.02),
                            django.core.validators.MaxValueValidator(400),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="Band to (Hz)",
                    ),
                ),
                (
                    "rate_hz",
                    models.FloatField(
                        blank=True,
                        choices=[
                            (50.0, "50"),
                            (80.0, "80"),
                            (100.0, "100"),
                            (125.0, "125"),
                            (200.0, "200"),
                            (250.0, "250"),
                            (500.0, "500"),
                            (1000.0, "1000"),
                        ],
                        help_text="Above 50 Hz, sites must be asked.",
                        null=True,
                        verbose_name="Rate (Hz)",
                    ),
                ),
                (
                    "window_s",
                    models.FloatField(
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(3600),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="Window (s)",
                    ),
                ),
                (
                    "max_lag_s",
                    models.FloatField(
                        validators=[
                            django.core.validators.MinValueValidator(0.05),
                            django.core.validators.MaxValueValidator(300),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="Largest lag (s)",
                    ),
                ),
                (
                    "normalisation",
                    models.CharField(
                        choices=[("one-bit", "One bit"), ("clip", "Clipped at 3 deviations")],
                        max_length=8,
                    ),
                ),
                (
                    "whitening",
                    models.CharField(
                        choices=[
                            ("after", "After normalising"),
                            ("before", "Before normalising"),
                            ("none", "None: band-pass only"),
                        ],
                        max_length=8,
                    ),
                ),
                (
                    "step_minutes",
                    models.PositiveSmallIntegerField(
                        choices=[
                            (10, "10 min"),
                            (30, "30 min"),
                            (60, "1 h"),
                            (180, "3 h"),
                            (360, "6 h"),
                            (720, "12 h"),
                            (1440, "24 h"),
                        ],
                        default=60,
                        help_text="A stack is kept for each.",
                        verbose_name="Step",
                    ),
                ),
                (
                    "minutes_per_hour",
                    models.PositiveSmallIntegerField(
                        default=60,
                        help_text="Fewer cost less data.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(60),
                        ],
                        verbose_name="Minutes of each hour",
                    ),
                ),
                (
                    "past_days",
                    models.FloatField(
                        default=7,
                        help_text="Only if sites must be asked.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(90),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="Ask back (days)",
                    ),
                ),
                (
                    "method",
                    models.CharField(
                        choices=[("mwcs", "Cross-spectra (MWCS)"), ("stretching", "Stretching")],
                        max_length=10,
                    ),
                ),
                (
                    "sides",
                    models.CharField(
                        choices=[("both", "Both"), ("average", "Their average")], max_length=8
                    ),
                ),
                (
                    "coda_start_s",
                    models.FloatField(
                        blank=True,
                        help_text="Empty is a period after the S wave.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(300),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="Coda from (s)",
                    ),
                ),
                (
                    "coda_end_s",
                    models.FloatField(
                        validators=[
                            django.core.validators.MinValueValidator(0.05),
                            django.core.validators.MaxValueValidator(300),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="Coda to (s)",
                    ),
                ),
                (
                    "vs_m_s",
                    models.FloatField(
                        blank=True,
                        help_text="Empty takes the network's model.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(50),
                            django.core.validators.MaxValueValidator(6000),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="S speed (m/s)",
                    ),
                ),
                (
                    "moving_window_s",
                    models.FloatField(
                        blank=True,
                        help_text="Empty is the longest period.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.002),
                            django.core.validators.MaxValueValidator(100),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="MWCS window (s)",
                    ),
                ),
                (
                    "stack_hours",
                    models.FloatField(
                        help_text="Rounded to whole steps.",
                        validators=[
                            django.core.validators.MinValueValidator(0.1),
                            django.core.validators.MaxValueValidator(720),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="Moving stack (h)",
                    ),
                ),
                (
                    "reference",
                    models.CharField(
                        choices=[("trailing", "Trailing"), ("fixed", "Fixed")], max_length=8
                    ),
                ),
                (
                    "reference_start",
                    models.DateTimeField(
                        blank=True,
                        help_text="Empty is each pair's first data.",
                        null=True,
                        verbose_name="Reference from",
                    ),
                ),
                (
                    "reference_days",
                    models.FloatField(
                        default=7,
                        validators=[
                            django.core.validators.MinValueValidator(0.01),
                            django.core.validators.MaxValueValidator(90),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="Fixed reference (days)",
                    ),
                ),
                (
                    "max_change_percent",
                    models.FloatField(
                        default=5,
                        validators=[
                            django.core.validators.MinValueValidator(0.1),
                            django.core.validators.MaxValueValidator(20),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="Search within (± %)",
                    ),
                ),
                (
                    "min_cc",
                    models.FloatField(
                        default=0.5,
                        help_text="Below it, a value is left out.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(0.99),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="Least coefficient",
                    ),
                ),
                (
                    "alert_drop_percent",
                    models.FloatField(
                        default=0.2,
                        validators=[
                            django.core.validators.MinValueValidator(0.001),
                            django.core.validators.MaxValueValidator(20),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="A drop of (%)",
                    ),
                ),
                (
                    "alert_hours",
                    models.FloatField(
                        default=24.0,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(720),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="That lasts (h)",
                    ),
                ),
                (
                    "alert_pairs_percent",
                    models.FloatField(
                        default=50.0,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="In this share of pairs (%)",
                    ),
                ),
                (
                    "baseline_days",
                    models.FloatField(
                        default=30.0,
                        validators=[
                            django.core.validators.MinValueValidator(0.1),
                            django.core.validators.MaxValueValidator(365),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="From the median of (days)",
                    ),
                ),
                (
                    "blind_hours",
                    models.FloatField(
                        default=12,
                        help_text="With too few pairs measured.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(720),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="Blind after (h)",
                    ),
                ),
                ("changed_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "revision",
                    models.PositiveIntegerField(
                        default=0, help_text="Work on another is thrown away."
                    ),
                ),
                (
                    "planned_ns",
                    models.BigIntegerField(default=0, help_text="Steps before it have been owed."),
                ),
                (
                    "asked_ns",
                    models.BigIntegerField(default=0, help_text="Sites have been asked up to it."),
                ),
                (
                    "unmeasured_ns",
                    models.BigIntegerField(help_text="Values from it on are stale.", null=True),
                ),
                (
                    "drop_since_ns",
                    models.BigIntegerField(help_text="Of the drop that is alerted on.", null=True),
                ),
                (
                    "told_percent",
                    models.FloatField(default=0, help_text="Its size when people were last told."),
                ),
                (
                    "down_pairs",
                    models.PositiveSmallIntegerField(default=0, help_text="At the newest time."),
                ),
                (
                    "down_percent",
                    models.FloatField(default=0, help_text="The middle fall of those pairs."),
                ),
                (
                    "changed_by",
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
                        related_name="monitors",
                        to="stations.network",
                    ),
                ),
                ("sensors", models.ManyToManyField(related_name="monitors", to="stations.sensor")),
            ],
            options={
                "ordering": ["name", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Pair",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("distance_m", models.FloatField()),
                ("coda_start_s", models.FloatField()),
                (
                    "first",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="stations.channel",
                    ),
                ),
                (
                    "monitor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="pairs",
                        to="slopes.monitor",
                    ),
                ),
                (
                    "second",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="stations.channel",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Series",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[("rainfall", "Rainfall"), ("displacement", "Displacement")],
                        max_length=12,
                    ),
                ),
                ("name", models.CharField(max_length=80)),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="series",
                        to="stations.network",
                    ),
                ),
            ],
            options={
                "ordering": ["-kind", "name"],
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
                ("time", models.DateTimeField()),
                (
                    "value_mm",
                    models.FloatField(
                        help_text="Rain since the last reading, or total displacement."
                    ),
                ),
                (
                    "series",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="readings",
                        to="slopes.series",
                    ),
                ),
            ],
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
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("time", models.DateTimeField()),
                (
                    "before_days",
                    models.FloatField(
                        default=2,
                        validators=[
                            django.core.validators.MinValueValidator(0.01),
                            django.core.validators.MaxValueValidator(90),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="Reference before (days)",
                    ),
                ),
                (
                    "after_days",
                    models.FloatField(
                        default=14,
                        validators=[
                            django.core.validators.MinValueValidator(0.01),
                            django.core.validators.MaxValueValidator(365),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="Followed for (days)",
                    ),
                ),
                (
                    "ppv_mm_s",
                    models.FloatField(
                        blank=True,
                        help_text="Empty takes what its sites measured.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1e-06),
                            django.core.validators.MaxValueValidator(5000),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="Peak velocity (mm/s)",
                    ),
                ),
                (
                    "modulus_gpa",
                    models.FloatField(
                        default=1.6,
                        validators=[
                            django.core.validators.MinValueValidator(0.001),
                            django.core.validators.MaxValueValidator(200),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="Modulus (GPa)",
                    ),
                ),
                (
                    "wave_speed_m_s",
                    models.FloatField(
                        default=1500,
                        validators=[
                            django.core.validators.MinValueValidator(50),
                            django.core.validators.MaxValueValidator(9000),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="Wave speed (m/s)",
                    ),
                ),
                (
                    "mean_free_path_m",
                    models.FloatField(
                        default=10,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100000),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="Mean free path (m)",
                    ),
                ),
                (
                    "energy_speed_m_s",
                    models.FloatField(
                        default=1100,
                        validators=[
                            django.core.validators.MinValueValidator(50),
                            django.core.validators.MaxValueValidator(9000),
                            processing.slopes.models.fields.finite,
                        ],
                        verbose_name="Energy speed (m/s)",
                    ),
                ),
                ("result", models.JSONField(help_text="See processing.slopes.healing.", null=True)),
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
                    "event",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="events.event",
                    ),
                ),
                (
                    "monitor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="shakings",
                        to="slopes.monitor",
                    ),
                ),
            ],
            options={
                "ordering": ["-time", "-pk"],
            },
        ),
        migrations.CreateModel(
            name="Stack",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_ns", models.BigIntegerField()),
                ("seconds", models.FloatField(help_text="Of data that both channels have.")),
                ("data", models.BinaryField(help_text="See processing.slopes.stacks.")),
                (
                    "pair",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="stacks",
                        to="slopes.pair",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Step",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_ns", models.BigIntegerField()),
                ("first_ns", models.BigIntegerField(help_text="Where its data starts.")),
                ("last_ns", models.BigIntegerField()),
                (
                    "digest",
                    models.CharField(
                        help_text="Of the pairs, and the times with data.", max_length=32
                    ),
                ),
                (
                    "monitor",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="steps",
                        to="slopes.monitor",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Uncorrelated",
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
                    "monitor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="uncorrelated",
                        to="slopes.monitor",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Change",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("end_ns", models.BigIntegerField()),
                ("dvv_percent", models.FloatField(null=True)),
                ("error_percent", models.FloatField(null=True)),
                (
                    "cc",
                    models.FloatField(help_text="The median of all measured pairs, good or not."),
                ),
                ("pair_count", models.PositiveIntegerField(help_text="Of the good ones.")),
                (
                    "clocks_s",
                    models.JSONField(help_text="What each site's clock has gained on the others."),
                ),
                (
                    "monitor",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="changes",
                        to="slopes.monitor",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("monitor", "end_ns"), name="one_change")
                ],
            },
        ),
        migrations.CreateModel(
            name="PairChange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("end_ns", models.BigIntegerField()),
                ("dvv_percent", models.FloatField()),
                ("error_percent", models.FloatField()),
                ("cc", models.FloatField()),
                ("clock_s", models.FloatField()),
                (
                    "quality",
                    models.CharField(
                        choices=[
                            ("good", "Good"),
                            ("unlike", "Unlike its reference"),
                            ("beyond", "Beyond the search"),
                        ],
                        max_length=6,
                    ),
                ),
                (
                    "pair",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="changes",
                        to="slopes.pair",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("pair", "end_ns"), name="one_pair_change")
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="series",
            constraint=models.UniqueConstraint(
                fields=("network", "kind", "name"), name="one_series"
            ),
        ),
        migrations.AddConstraint(
            model_name="reading",
            constraint=models.UniqueConstraint(fields=("series", "time"), name="one_reading"),
        ),
        migrations.AddConstraint(
            model_name="stack",
            constraint=models.UniqueConstraint(fields=("pair", "start_ns"), name="one_stack"),
        ),
        migrations.AddConstraint(
            model_name="step",
            constraint=models.UniqueConstraint(fields=("monitor", "start_ns"), name="one_step"),
        ),
    ]

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("events", "0001_initial"),
        ("stations", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Adjustment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("is_left_out", models.BooleanField(default=False)),
                (
                    "windows",
                    models.JSONField(
                        default=dict,
                        help_text="[start_ns, end_ns] for any of noise, P and S. Others are automatic.",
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
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="source_adjustments",
                        to="events.event",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="stations.site",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Source",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("is_current", models.BooleanField(default=True)),
                ("inputs_digest", models.CharField(max_length=32)),
                (
                    "phase",
                    models.CharField(
                        blank=True,
                        choices=[("P", "P"), ("S", "S")],
                        help_text="Blank if none could be fitted.",
                        max_length=1,
                    ),
                ),
                (
                    "site_count",
                    models.PositiveIntegerField(help_text="Of those used for that phase."),
                ),
                (
                    "mw",
                    models.FloatField(help_text="As in the estimates, to filter by.", null=True),
                ),
                ("estimates", models.JSONField()),
                ("notes", models.JSONField()),
                (
                    "settings",
                    models.JSONField(help_text="With the speeds that were taken at the source."),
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
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="sources",
                        to="events.event",
                    ),
                ),
                (
                    "origin",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="sources",
                        to="events.origin",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="RaySpectrum",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("phase", models.CharField(choices=[("P", "P"), ("S", "S")], max_length=1)),
                (
                    "placing",
                    models.CharField(help_text="surface, borehole or underground", max_length=12),
                ),
                ("hypocentral_km", models.FloatField()),
                ("travel_s", models.FloatField(help_text="By the velocity model.")),
                ("window_start", models.DateTimeField(null=True)),
                ("window_end", models.DateTimeField(null=True)),
                ("noise_start", models.DateTimeField(null=True)),
                ("noise_end", models.DateTimeField(null=True)),
                (
                    "arrival",
                    models.DateTimeField(help_text="The pick, or else when the wave is due."),
                ),
                ("low_hz", models.FloatField(help_text="The usable band.", null=True)),
                ("high_hz", models.FloatField(null=True)),
                ("is_used", models.BooleanField(help_text="For the event's moment and energy.")),
                ("reason", models.TextField(blank=True, help_text="Why it is not.")),
                ("notes", models.JSONField(default=list)),
                (
                    "epochs",
                    models.JSONField(
                        default=dict, help_text="Each stream used, and its response epoch."
                    ),
                ),
                (
                    "r_vmax_m2_s",
                    models.FloatField(help_text="Distance times peak velocity.", null=True),
                ),
                (
                    "rho_r_amax_mpa",
                    models.FloatField(help_text="Density × distance × acceleration.", null=True),
                ),
                ("own_estimates", models.JSONField(default=dict)),
                ("joint_estimates", models.JSONField(default=dict)),
                (
                    "curves",
                    models.JSONField(
                        help_text="The spectrum, its noise and fits, to draw.", null=True
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="stations.site",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="spectra",
                        to="sources.source",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="SourceSetup",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "settings",
                    models.JSONField(default=dict, help_text="Those that are not the defaults."),
                ),
                (
                    "network",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="source_setup",
                        to="stations.network",
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="source",
            constraint=models.UniqueConstraint(
                condition=models.Q(("is_current", True)),
                fields=("event",),
                name="one_current_source",
            ),
        ),
    ]

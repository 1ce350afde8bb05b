import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Channel",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("orientation", models.CharField(max_length=1)),
            ],
            options={
                "ordering": ["-orientation"],
            },
        ),
        migrations.CreateModel(
            name="Network",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("slug", models.SlugField(unique=True)),
                ("name", models.CharField(max_length=120)),
                ("description", models.TextField(blank=True)),
                ("time_zone", models.CharField(default="UTC", max_length=64)),
                ("is_public", models.BooleanField(default=False)),
                ("is_simulated", models.BooleanField(default=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
            options={
                "ordering": ["name", "slug"],
            },
        ),
        migrations.CreateModel(
            name="Sensor",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("location_code", models.CharField(blank=True, max_length=2)),
                (
                    "code",
                    models.CharField(help_text="SEED band and instrument letters.", max_length=2),
                ),
            ],
            options={
                "ordering": ["location_code", "code"],
            },
        ),
        migrations.CreateModel(
            name="Epoch",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start", models.DateTimeField(null=True)),
                ("end", models.DateTimeField(null=True)),
                ("rate_hz", models.FloatField(null=True)),
                ("latitude", models.FloatField()),
                ("longitude", models.FloatField()),
                ("elevation_m", models.FloatField(help_text="Of the ground above the sensor.")),
                ("burial_m", models.FloatField()),
                ("azimuth_deg", models.FloatField(null=True)),
                ("dip_deg", models.FloatField(null=True)),
                ("description", models.CharField(blank=True, max_length=200)),
                ("sensitivity", models.FloatField(help_text="Counts per input unit.", null=True)),
                ("input_unit", models.CharField(blank=True, max_length=40)),
                (
                    "response",
                    models.BinaryField(help_text="See stations.metadata.responses.", null=True),
                ),
                (
                    "stationxml",
                    models.BinaryField(
                        help_text="The whole channel as it was given, zlib-compressed."
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("replaced_at", models.DateTimeField(null=True)),
                (
                    "channel",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="epochs",
                        to="stations.channel",
                    ),
                ),
            ],
            options={
                "ordering": [models.OrderBy(models.F("start"), nulls_first=True)],
            },
        ),
        migrations.AddField(
            model_name="channel",
            name="sensor",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="channels",
                to="stations.sensor",
            ),
        ),
        migrations.CreateModel(
            name="Site",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(help_text="NET.STA", max_length=8, unique=True)),
                ("name", models.CharField(blank=True, max_length=120)),
                ("latitude", models.FloatField()),
                ("longitude", models.FloatField()),
                ("elevation_m", models.FloatField(help_text="Of the ground, above sea level.")),
                (
                    "burial_m",
                    models.FloatField(default=0, help_text="Of sensors that no epoch describes."),
                ),
                ("has_gps", models.BooleanField(default=True)),
                ("last_contact_at", models.DateTimeField(null=True)),
                (
                    "last_data_at",
                    models.DateTimeField(help_text="When samples last came.", null=True),
                ),
                ("agent_version", models.CharField(blank=True, max_length=40)),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sites",
                        to="stations.network",
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
            },
        ),
        migrations.AddField(
            model_name="sensor",
            name="site",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="sensors",
                to="stations.site",
            ),
        ),
        migrations.CreateModel(
            name="Membership",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("viewer", "Viewer"),
                            ("analyst", "Analyst"),
                            ("manager", "Manager"),
                            ("regulator", "Regulator"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="memberships",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="memberships",
                        to="stations.network",
                    ),
                ),
                (
                    "sites",
                    models.ManyToManyField(
                        help_text="All that a regulator may see.",
                        related_name="regulators",
                        to="stations.site",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="DataRequest",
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
                    "channels",
                    models.JSONField(
                        default=list, help_text="LOCATION.CHANNEL each; none means all."
                    ),
                ),
                ("rate_hz", models.FloatField(help_text="None means as recorded.", null=True)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("open", "waiting"),
                            ("answered", "arrived"),
                            ("partial", "partly arrived"),
                            ("unavailable", "Unavailable"),
                        ],
                        default="open",
                        max_length=12,
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("closed_at", models.DateTimeField(null=True)),
                (
                    "site",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="requests",
                        to="stations.site",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="SiteToken",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("digest", models.CharField(max_length=64, unique=True)),
                ("ending", models.CharField(help_text="For telling tokens apart.", max_length=4)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("used_at", models.DateTimeField(help_text="To the minute.", null=True)),
                ("revoked_at", models.DateTimeField(null=True)),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tokens",
                        to="stations.site",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Stream",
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
                        choices=[
                            ("recorded", "as recorded"),
                            ("decimated", "Decimated"),
                            ("peaks", "Peaks"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "rate_hz",
                    models.FloatField(
                        help_text="0 unless decimated: the records then give the rate."
                    ),
                ),
                ("filter_version", models.PositiveSmallIntegerField()),
                ("location_code", models.CharField(blank=True, max_length=2)),
                ("channel_code", models.CharField(max_length=3)),
                (
                    "is_continuous",
                    models.BooleanField(default=False, help_text="Sent without being asked for."),
                ),
                (
                    "channel",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="streams",
                        to="stations.channel",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="streams",
                        to="stations.site",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="SetAside",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "reason",
                    models.CharField(
                        choices=[
                            ("damaged", "Damaged record"),
                            ("codes", "Unusable channel code"),
                            ("future", "Clock fault: stamped in the future"),
                            ("early", "Clock fault: stamped before the channel was installed"),
                            ("conflict", "Other samples for the same time"),
                        ],
                        max_length=10,
                    ),
                ),
                ("detail", models.TextField()),
                ("digest", models.CharField(max_length=32)),
                ("data", models.BinaryField()),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="set_aside",
                        to="stations.site",
                    ),
                ),
                (
                    "stream",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="stations.stream",
                    ),
                ),
            ],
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
                ("start_ns", models.BigIntegerField()),
                ("end_ns", models.BigIntegerField()),
                ("digest", models.CharField(max_length=32)),
                ("data", models.BinaryField(help_text="miniSEED 3.")),
                ("overview", models.BinaryField(help_text="See stations.archive.overviews.")),
                (
                    "stream",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="records",
                        to="stations.stream",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Overview",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField()),
                ("data", models.BinaryField(help_text="See stations.archive.overviews.")),
                (
                    "stream",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="overviews",
                        to="stations.stream",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ArchiveFile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField()),
                ("path", models.CharField(max_length=200, unique=True)),
                ("is_sealed", models.BooleanField(default=False)),
                ("start_ns", models.BigIntegerField()),
                ("end_ns", models.BigIntegerField()),
                ("size_bytes", models.BigIntegerField()),
                ("sha256", models.CharField(max_length=64)),
                (
                    "stream",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="files",
                        to="stations.stream",
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="channel",
            constraint=models.UniqueConstraint(
                fields=("sensor", "orientation"), name="one_channel"
            ),
        ),
        migrations.AddConstraint(
            model_name="sensor",
            constraint=models.UniqueConstraint(
                fields=("site", "location_code", "code"), name="one_sensor"
            ),
        ),
        migrations.AddConstraint(
            model_name="membership",
            constraint=models.UniqueConstraint(fields=("user", "network"), name="one_role"),
        ),
        migrations.AddIndex(
            model_name="datarequest",
            index=models.Index(fields=["site", "end_ns"], name="stations_da_site_id_99ae55_idx"),
        ),
        migrations.AddIndex(
            model_name="datarequest",
            index=models.Index(
                condition=models.Q(("state", "open")), fields=["site"], name="open_requests"
            ),
        ),
        migrations.AddConstraint(
            model_name="stream",
            constraint=models.UniqueConstraint(
                fields=("channel", "kind", "rate_hz", "filter_version"), name="one_stream"
            ),
        ),
        migrations.AddConstraint(
            model_name="stream",
            constraint=models.UniqueConstraint(
                condition=models.Q(("kind", "peaks"), _negated=True),
                fields=("site", "location_code", "channel_code"),
                name="one_stream_per_code",
            ),
        ),
        migrations.AddConstraint(
            model_name="setaside",
            constraint=models.UniqueConstraint(fields=("site", "digest"), name="set_aside_once"),
        ),
        migrations.AddConstraint(
            model_name="record",
            constraint=models.UniqueConstraint(
                fields=("stream", "start_ns", "digest"), name="one_record"
            ),
        ),
        migrations.AddConstraint(
            model_name="overview",
            constraint=models.UniqueConstraint(fields=("stream", "day"), name="one_overview"),
        ),
        migrations.AddIndex(
            model_name="archivefile",
            index=models.Index(fields=["stream", "day"], name="stations_ar_stream__06179b_idx"),
        ),
    ]

import uuid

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
                (
                    "retention_days",
                    models.PositiveIntegerField(help_text="None keeps everything.", null=True),
                ),
                (
                    "retention_from",
                    models.DateTimeField(help_text="When that begins to delete.", null=True),
                ),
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
            name="Alert",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("public_id", models.UUIDField(default=uuid.uuid4, unique=True)),
                ("topic", models.CharField(max_length=20)),
                (
                    "key",
                    models.CharField(
                        help_text="What it is about. One lasts at a time.", max_length=100
                    ),
                ),
                ("is_lasting", models.BooleanField(help_text="A fault that has not ended.")),
                ("title", models.CharField(max_length=200)),
                ("text", models.TextField()),
                ("path", models.CharField(help_text="Of the page that says more.", max_length=200)),
                ("started_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("ended_at", models.DateTimeField(null=True)),
                ("acknowledged_at", models.DateTimeField(null=True)),
                (
                    "acknowledged_by",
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
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="alerts",
                        to="stations.network",
                    ),
                ),
            ],
            options={
                "ordering": ["-started_at", "-pk"],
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
        migrations.CreateModel(
            name="MineGrid",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(default="Mine grid", max_length=40)),
                ("epsg", models.PositiveIntegerField(blank=True, null=True)),
                (
                    "unit",
                    models.CharField(
                        choices=[("m", "Metres"), ("ft", "Feet")], default="m", max_length=2
                    ),
                ),
                ("latitude_1", models.FloatField(blank=True, null=True)),
                ("longitude_1", models.FloatField(blank=True, null=True)),
                ("easting_1", models.FloatField(blank=True, null=True)),
                ("northing_1", models.FloatField(blank=True, null=True)),
                ("latitude_2", models.FloatField(blank=True, null=True)),
                ("longitude_2", models.FloatField(blank=True, null=True)),
                ("easting_2", models.FloatField(blank=True, null=True)),
                ("northing_2", models.FloatField(blank=True, null=True)),
                (
                    "north_deg",
                    models.FloatField(
                        blank=True, help_text="Grid north's rough bearing.", null=True
                    ),
                ),
                (
                    "sea_level",
                    models.FloatField(default=0, help_text="The grid's level at sea level."),
                ),
                (
                    "network",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="grid",
                        to="stations.network",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Hold",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start", models.DateTimeField()),
                ("end", models.DateTimeField()),
                ("reason", models.CharField(max_length=200)),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="holds",
                        to="stations.network",
                    ),
                ),
            ],
            options={
                "ordering": ["-start"],
            },
        ),
        migrations.CreateModel(
            name="Recipient",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("address", models.CharField(max_length=500)),
                ("secret", models.CharField(blank=True, max_length=60)),
                ("topics", models.JSONField(default=list)),
                ("failures", models.PositiveIntegerField(default=0, help_text="In a row.")),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="recipients",
                        to="stations.network",
                    ),
                ),
            ],
            options={
                "ordering": ["address"],
            },
        ),
        migrations.CreateModel(
            name="Delivery",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("public_id", models.UUIDField(default=uuid.uuid4)),
                ("is_ending", models.BooleanField(default=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("attempts", models.PositiveIntegerField(default=0)),
                ("error", models.TextField(blank=True)),
                ("sent_at", models.DateTimeField(null=True)),
                ("given_up_at", models.DateTimeField(null=True)),
                (
                    "alert",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="deliveries",
                        to="stations.alert",
                    ),
                ),
                (
                    "recipient",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="deliveries",
                        to="stations.recipient",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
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
            name="SensorCalibration",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "installed_at",
                    models.DateTimeField(
                        help_text="The start of the epoch of the instrument that was calibrated.",
                        null=True,
                    ),
                ),
                ("calibrated_on", models.DateField()),
                ("due_on", models.DateField(blank=True, null=True)),
                ("note", models.CharField(blank=True, max_length=200)),
                (
                    "sensor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="calibrations",
                        to="stations.sensor",
                    ),
                ),
            ],
            options={
                "ordering": ["-calibrated_on"],
            },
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
                    models.DateTimeField(help_text="When ground motion last came.", null=True),
                ),
                (
                    "pause_s",
                    models.FloatField(
                        default=0, help_text="Its last long wait between files of data."
                    ),
                ),
                ("paused_at", models.DateTimeField(null=True)),
                (
                    "is_retired",
                    models.BooleanField(default=False, help_text="Nothing more is expected of it."),
                ),
                (
                    "newest_data_at",
                    models.DateTimeField(help_text="Where its continuous data ends.", null=True),
                ),
                ("agent_version", models.CharField(blank=True, max_length=40)),
                (
                    "status",
                    models.JSONField(default=dict, help_text="The agent's last: see its protocol."),
                ),
                ("status_at", models.DateTimeField(null=True)),
                (
                    "month",
                    models.DateField(
                        help_text="The first of the month of its last upload.", null=True
                    ),
                ),
                (
                    "month_bytes",
                    models.BigIntegerField(default=0, help_text="Of uploads, without headers."),
                ),
                ("log_wanted_at", models.DateTimeField(null=True)),
                ("examined_at", models.DateTimeField(null=True)),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="own_sites",
                        to="stations.network",
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="Share",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "offered_to",
                    models.SlugField(
                        help_text="As typed: the owner is not told whether it exists."
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("ended_at", models.DateTimeField(null=True)),
                (
                    "network",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="shares",
                        to="stations.network",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="shares",
                        to="stations.site",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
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
                    "digest_every",
                    models.CharField(
                        choices=[
                            ("never", "Never"),
                            ("week", "Every week"),
                            ("month", "Every month"),
                        ],
                        default="never",
                        max_length=5,
                    ),
                ),
                (
                    "digest_until",
                    models.DateField(help_text="No period that ends by then is owed.", null=True),
                ),
                ("digest_failed_at", models.DateTimeField(null=True)),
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
            name="Invitation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("email", models.EmailField(max_length=254)),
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
                    "nonce",
                    models.UUIDField(
                        default=uuid.uuid4, help_text="Signed, it is the link.", unique=True
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "is_mailed",
                    models.BooleanField(
                        default=False, help_text="Or else its author passes it on."
                    ),
                ),
                ("sent_at", models.DateTimeField(null=True)),
                (
                    "error",
                    models.TextField(blank=True, help_text="Why the last try to send it failed."),
                ),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="invitations",
                        to="stations.network",
                    ),
                ),
                ("sites", models.ManyToManyField(related_name="+", to="stations.site")),
            ],
            options={
                "ordering": ["email"],
            },
        ),
        migrations.CreateModel(
            name="EnrolmentCode",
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
                        related_name="enrolment_codes",
                        to="stations.site",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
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
                    "urgency",
                    models.FloatField(default=0, help_text="The greatest is listed first."),
                ),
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
        migrations.AddField(
            model_name="alert",
            name="site",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="alerts",
                to="stations.site",
            ),
        ),
        migrations.CreateModel(
            name="AgentLog",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("text", models.TextField()),
                ("received_at", models.DateTimeField(auto_now=True)),
                (
                    "site",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="agent_log",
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
                ("spans", models.BinaryField(help_text="See stations.archive.coverage.")),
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
                (
                    "is_thinned",
                    models.BooleanField(
                        default=False, help_text="To its held windows, by retention."
                    ),
                ),
                ("written_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("start_ns", models.BigIntegerField()),
                ("end_ns", models.BigIntegerField()),
                ("spans", models.BinaryField(help_text="See stations.archive.coverage.")),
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
        migrations.CreateModel(
            name="Examination",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("end", models.DateTimeField(help_text="Of the data.")),
                (
                    "level_counts",
                    models.FloatField(help_text="RMS above 1 Hz, in the median ten seconds."),
                ),
                (
                    "fault",
                    models.CharField(
                        blank=True,
                        choices=[("dead", "Dead"), ("clipped", "Clipped"), ("noisy", "Noisy")],
                        max_length=8,
                    ),
                ),
                ("spectrum", models.BinaryField(help_text="See stations.health.noise.", null=True)),
                (
                    "channel",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="examinations",
                        to="stations.channel",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("channel", "end"), name="one_examination")
                ],
            },
        ),
        migrations.CreateModel(
            name="AuditEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("time", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "who",
                    models.CharField(
                        blank=True, help_text="Empty for a link in an e-mail.", max_length=254
                    ),
                ),
                (
                    "through",
                    models.CharField(
                        blank=True, help_text="The name of the token used.", max_length=80
                    ),
                ),
                ("method", models.CharField(max_length=10)),
                ("path", models.CharField(max_length=300)),
                ("changes", models.JSONField()),
                ("text", models.TextField(help_text="The words of the changes, to search in.")),
                (
                    "network",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="audit",
                        to="stations.network",
                    ),
                ),
            ],
            options={
                "ordering": ["-time", "-pk"],
                "indexes": [
                    models.Index(fields=["network", "-time"], name="stations_au_network_db574c_idx")
                ],
            },
        ),
        migrations.CreateModel(
            name="Plan",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=80)),
                ("is_shown", models.BooleanField(default=True, help_text="When a map opens.")),
                (
                    "is_public",
                    models.BooleanField(
                        default=False, help_text="Shown to anyone, while the network is public."
                    ),
                ),
                ("point_count", models.PositiveIntegerField()),
                ("geojson", models.TextField()),
                (
                    "on_grid",
                    models.JSONField(
                        help_text="Its shapes, if drawn on the grid: they follow a change to that.",
                        null=True,
                    ),
                ),
                ("placed_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="plans",
                        to="stations.network",
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
                "constraints": [
                    models.UniqueConstraint(fields=("network", "name"), name="one_plan_name")
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="recipient",
            constraint=models.UniqueConstraint(fields=("network", "address"), name="one_recipient"),
        ),
        migrations.AddConstraint(
            model_name="channel",
            constraint=models.UniqueConstraint(
                fields=("sensor", "orientation"), name="one_channel"
            ),
        ),
        migrations.AddConstraint(
            model_name="share",
            constraint=models.UniqueConstraint(
                condition=models.Q(("ended_at", None)),
                fields=("site", "offered_to"),
                name="one_share",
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
        migrations.AddConstraint(
            model_name="invitation",
            constraint=models.UniqueConstraint(fields=("network", "email"), name="one_invitation"),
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
        migrations.AddIndex(
            model_name="alert",
            index=models.Index(
                fields=["network", "-started_at"], name="stations_al_network_8effa4_idx"
            ),
        ),
        migrations.AddConstraint(
            model_name="alert",
            constraint=models.UniqueConstraint(
                condition=models.Q(("is_lasting", True)),
                fields=("network", "key"),
                name="one_fault",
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
                fields=("stream", "end_ns", "digest"), name="one_record"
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

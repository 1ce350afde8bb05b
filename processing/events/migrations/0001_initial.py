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
            name="Calibration",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("version", models.PositiveIntegerField()),
                ("name", models.CharField(max_length=120)),
                (
                    "based_on",
                    models.PositiveIntegerField(
                        default=0, help_text="The version that it came from."
                    ),
                ),
                ("coefficients", models.JSONField(default=dict)),
                (
                    "corrections",
                    models.JSONField(default=dict, help_text="Added to readings, by NET.STA."),
                ),
                (
                    "site_fit",
                    models.JSONField(help_text="The evidence for new corrections.", null=True),
                ),
                (
                    "link_fit",
                    models.JSONField(
                        help_text="The evidence for a new offset and slope.", null=True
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
                        related_name="calibrations",
                        to="stations.network",
                    ),
                ),
            ],
            options={
                "ordering": ["-version"],
            },
        ),
        migrations.CreateModel(
            name="DetectionTrial",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("settings", models.JSONField(help_text="As NetworkSettings.detection.")),
                ("start", models.DateTimeField()),
                ("end", models.DateTimeField()),
                ("reached", models.DateTimeField(help_text="How far it has got.")),
                (
                    "found",
                    models.JSONField(default=list, help_text="See processing.events.tuning."),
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
                        related_name="detection_trials",
                        to="stations.network",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Event",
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
                    models.DateTimeField(help_text="The preferred origin's, or else a rough one."),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("unreviewed", "Unreviewed"),
                            ("confirmed", "Confirmed"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                            ("merged", "Merged"),
                        ],
                        default="unreviewed",
                        max_length=10,
                    ),
                ),
                (
                    "type",
                    models.CharField(
                        choices=[
                            ("unknown", "Not set"),
                            ("mining-induced", "Mining-induced"),
                            ("blast", "Blast"),
                            ("earthquake", "Earthquake"),
                            ("noise", "Noise"),
                        ],
                        default="unknown",
                        max_length=14,
                    ),
                ),
                (
                    "rough_magnitude",
                    models.FloatField(help_text="From its triggers, for urgency.", null=True),
                ),
                (
                    "suggested_type",
                    models.CharField(
                        choices=[
                            ("unknown", "Not set"),
                            ("mining-induced", "Mining-induced"),
                            ("blast", "Blast"),
                            ("earthquake", "Earthquake"),
                            ("noise", "Noise"),
                        ],
                        default="unknown",
                        max_length=14,
                    ),
                ),
                (
                    "suggestion",
                    models.TextField(blank=True, help_text="The reason for the suggested type."),
                ),
                (
                    "remark",
                    models.TextField(
                        blank=True, help_text="Why it has no location, or was withdrawn."
                    ),
                ),
                (
                    "is_distant",
                    models.BooleanField(
                        default=False,
                        help_text="From beyond the search volume. The remark gives the direction.",
                    ),
                ),
                (
                    "imported_from",
                    models.CharField(
                        blank=True,
                        help_text="The catalogue that it came from. Its window is empty.",
                        max_length=80,
                    ),
                ),
                (
                    "imported_id",
                    models.CharField(
                        blank=True, help_text="Its id there, or time.", max_length=255
                    ),
                ),
                (
                    "window_start_ns",
                    models.BigIntegerField(help_text="Of the data that is asked for and used."),
                ),
                ("window_end_ns", models.BigIntegerField()),
                (
                    "inputs_digest",
                    models.CharField(help_text="Of what it was last worked from.", max_length=32),
                ),
                (
                    "data_digest",
                    models.CharField(help_text="Of the waveforms among those.", max_length=32),
                ),
                (
                    "left_out_sites",
                    models.JSONField(default=list, help_text="Of the magnitude, by an analyst."),
                ),
                (
                    "moved_windows",
                    models.JSONField(default=dict, help_text="By NET.STA: start and end, in ns."),
                ),
                (
                    "review_count",
                    models.PositiveIntegerField(default=0, help_text="Changes made by people."),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                (
                    "author",
                    models.ForeignKey(
                        help_text="Who defined or regrouped it. Such an event is picked by hand alone.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "merged_into",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="events.event",
                    ),
                ),
                (
                    "network",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="stations.network",
                    ),
                ),
            ],
            options={
                "ordering": ["-time", "-pk"],
            },
        ),
        migrations.CreateModel(
            name="Magnitude",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "imported_from",
                    models.CharField(
                        blank=True,
                        help_text="The catalogue that it came from. Blank for our own.",
                        max_length=80,
                    ),
                ),
                (
                    "type",
                    models.CharField(
                        blank=True,
                        default="ML",
                        help_text="Blank if its catalogue does not say.",
                        max_length=32,
                    ),
                ),
                ("value", models.FloatField(null=True)),
                ("uncertainty", models.FloatField(null=True)),
                ("site_count", models.PositiveIntegerField(help_text="Of those used.", null=True)),
                ("is_final", models.BooleanField(help_text="From full-rate data alone.")),
                (
                    "is_lower_bound",
                    models.BooleanField(help_text="Only cut-short or vertical data could be used."),
                ),
                ("settings", models.JSONField(help_text="The scale's coefficients.")),
                (
                    "inputs_digest",
                    models.CharField(help_text="Of the amplitudes and choices.", max_length=32),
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
                    "calibration",
                    models.ForeignKey(
                        help_text="None: version 0.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="events.calibration",
                    ),
                ),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="magnitudes",
                        to="events.event",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.AddField(
            model_name="event",
            name="preferred_magnitude",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="preferred_by",
                to="events.magnitude",
            ),
        ),
        migrations.CreateModel(
            name="NetworkSettings",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "likelihood",
                    models.CharField(
                        choices=[
                            ("fitting", "Least squares, unless the picks disagree"),
                            ("edt", "Equal differential time"),
                            ("l2", "Least squares"),
                        ],
                        default="fitting",
                        max_length=8,
                    ),
                ),
                ("model_error_s", models.FloatField(blank=True, null=True)),
                ("p_uncertainty_s", models.FloatField(default=0.02)),
                ("s_uncertainty_s", models.FloatField(default=0.05)),
                (
                    "blasting_hours",
                    models.CharField(blank=True, help_text="Of zones with none.", max_length=300),
                ),
                ("centre_latitude", models.FloatField(blank=True, null=True)),
                ("centre_longitude", models.FloatField(blank=True, null=True)),
                ("half_width_km", models.FloatField(blank=True, null=True)),
                ("min_depth_km", models.FloatField(blank=True, null=True)),
                ("max_depth_km", models.FloatField(blank=True, null=True)),
                (
                    "detection",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        help_text="The detection settings that are not the defaults.",
                    ),
                ),
                (
                    "magnitude_low_hz",
                    models.FloatField(default=1.0, help_text="The band is flat from here."),
                ),
                (
                    "calibration",
                    models.ForeignKey(
                        help_text="The one in use.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="events.calibration",
                    ),
                ),
                (
                    "network",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="event_settings",
                        to="stations.network",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Origin",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "imported_from",
                    models.CharField(
                        blank=True,
                        help_text="The catalogue that it came from. Blank for our own.",
                        max_length=80,
                    ),
                ),
                (
                    "number",
                    models.PositiveIntegerField(
                        help_text="Within its event, once it is stored.", null=True
                    ),
                ),
                ("time", models.DateTimeField()),
                ("latitude", models.FloatField()),
                ("longitude", models.FloatField()),
                (
                    "depth_km",
                    models.FloatField(help_text="Below sea level; negative above it.", null=True),
                ),
                ("time_error_s", models.FloatField(null=True)),
                ("depth_error_km", models.FloatField(null=True)),
                ("horizontal_major_km", models.FloatField(null=True)),
                ("horizontal_minor_km", models.FloatField(null=True)),
                ("horizontal_azimuth_deg", models.FloatField(null=True)),
                ("semi_major_km", models.FloatField(null=True)),
                ("semi_mid_km", models.FloatField(null=True)),
                ("semi_minor_km", models.FloatField(null=True)),
                ("major_azimuth_deg", models.FloatField(null=True)),
                ("major_plunge_deg", models.FloatField(null=True)),
                ("major_rotation_deg", models.FloatField(null=True)),
                ("rms_s", models.FloatField(null=True)),
                ("gap_deg", models.FloatField(null=True)),
                ("nearest_km", models.FloatField(null=True)),
                ("pick_count", models.PositiveIntegerField(help_text="Of those used.", null=True)),
                ("site_count", models.PositiveIntegerField(null=True)),
                (
                    "at_edge",
                    models.BooleanField(
                        help_text="Of the search volume: the event may lie beyond it.", null=True
                    ),
                ),
                (
                    "grade",
                    models.CharField(
                        choices=[("A", "A"), ("B", "B"), ("C", "C"), ("D", "D")],
                        help_text="How far it can be trusted, from A (well) to D.",
                        max_length=1,
                        null=True,
                    ),
                ),
                ("warnings", models.JSONField(help_text="A code and a message each.")),
                ("settings", models.JSONField(help_text="The locator's, and the search volume.")),
                (
                    "samples",
                    models.BinaryField(
                        help_text="Of the posterior: km east, north and down of here, as little-endian floats."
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
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="origins",
                        to="events.event",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.AddField(
            model_name="magnitude",
            name="origin",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="magnitudes",
                to="events.origin",
            ),
        ),
        migrations.AddField(
            model_name="event",
            name="preferred_origin",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="preferred_by",
                to="events.origin",
            ),
        ),
        migrations.CreateModel(
            name="Amplitude",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("is_current", models.BooleanField(default=True)),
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
                ("hypocentral_km", models.FloatField()),
                ("ppv_vector_mm_s", models.FloatField(null=True)),
                ("pd_vector_mm", models.FloatField(null=True)),
                (
                    "onset",
                    models.DateTimeField(
                        help_text="Noise is read before this, or the window.", null=True
                    ),
                ),
                ("window_start", models.DateTimeField(null=True)),
                ("window_end", models.DateTimeField(null=True)),
                (
                    "low_hz",
                    models.FloatField(
                        help_text="The band over which the response is removed.", null=True
                    ),
                ),
                ("high_hz", models.FloatField(null=True)),
                (
                    "rate_hz",
                    models.FloatField(help_text="Of the data that was measured.", null=True),
                ),
                (
                    "components",
                    models.JSONField(default=list, help_text="Each one's stream, peaks and fault."),
                ),
                (
                    "epochs",
                    models.JSONField(
                        default=dict, help_text="The id of each stream's response epoch."
                    ),
                ),
                ("notes", models.JSONField(default=list)),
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
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="amplitudes",
                        to="stations.site",
                    ),
                ),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="amplitudes",
                        to="events.event",
                    ),
                ),
                (
                    "origin",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="amplitudes",
                        to="events.origin",
                    ),
                ),
            ],
            options={
                "ordering": ["hypocentral_km", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Pick",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("phase", models.CharField(choices=[("P", "P"), ("S", "S")], max_length=1)),
                ("time", models.DateTimeField()),
                (
                    "lower_s",
                    models.FloatField(help_text="How far the bracket reaches before the pick."),
                ),
                ("upper_s", models.FloatField(help_text="How far it reaches after.")),
                (
                    "polarity",
                    models.CharField(
                        blank=True,
                        choices=[("positive", "Positive"), ("negative", "Negative")],
                        max_length=8,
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
                        related_name="picks",
                        to="events.event",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="picks",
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
            options={
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="event",
            name="loose_picks",
            field=models.ManyToManyField(
                help_text="Its picks while it has no origin.", related_name="+", to="events.pick"
            ),
        ),
        migrations.CreateModel(
            name="Arrival",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("is_enabled", models.BooleanField(default=True)),
                ("is_used", models.BooleanField()),
                ("disagrees", models.BooleanField()),
                ("residual_s", models.FloatField()),
                ("weight", models.FloatField()),
                ("distance_km", models.FloatField(help_text="From the epicentre.")),
                ("azimuth_deg", models.FloatField()),
                (
                    "origin",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="arrivals",
                        to="events.origin",
                    ),
                ),
                (
                    "pick",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="arrivals",
                        to="events.pick",
                    ),
                ),
            ],
            options={
                "ordering": ["distance_km", "pk"],
            },
        ),
        migrations.CreateModel(
            name="ReferenceCatalogue",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=80)),
                (
                    "url",
                    models.CharField(
                        blank=True, help_text="Of an FDSN event service.", max_length=500
                    ),
                ),
                (
                    "polled_at",
                    models.DateTimeField(help_text="When that last answered in full.", null=True),
                ),
                ("poll_fault", models.TextField(blank=True)),
                (
                    "within_s",
                    models.FloatField(
                        default=3, help_text="How far apart one event's times may be."
                    ),
                ),
                ("within_km", models.FloatField(default=20, help_text="And its epicentres.")),
                (
                    "clock_offset_s",
                    models.FloatField(
                        blank=True,
                        help_text="How far its clock is ahead. None: found from the events.",
                        null=True,
                    ),
                ),
                (
                    "magnitude_type",
                    models.CharField(
                        blank=True,
                        help_text="The one to calibrate on. Blank: its commonest.",
                        max_length=32,
                    ),
                ),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="references",
                        to="stations.network",
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="ReferenceEvent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "key",
                    models.CharField(help_text="Its own id, or else its time.", max_length=255),
                ),
                ("time", models.DateTimeField(help_text="By its own clock.")),
                ("latitude", models.FloatField(null=True)),
                ("longitude", models.FloatField(null=True)),
                ("depth_km", models.FloatField(null=True)),
                ("magnitude", models.FloatField(null=True)),
                ("magnitude_uncertainty", models.FloatField(null=True)),
                ("magnitude_type", models.CharField(blank=True, max_length=32)),
                (
                    "is_settled",
                    models.BooleanField(
                        default=False, help_text="An analyst has chosen its match."
                    ),
                ),
                (
                    "catalogue",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="events",
                        to="events.referencecatalogue",
                    ),
                ),
                (
                    "chosen",
                    models.ForeignKey(
                        help_text="That match, or none.",
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="events.event",
                    ),
                ),
            ],
            options={
                "ordering": ["time", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Relocation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "last_event_id",
                    models.BigIntegerField(help_text="Later events are located anew anyway."),
                ),
                ("total", models.PositiveIntegerField()),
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
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="relocations",
                        to="stations.network",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="RelocatedEvent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("shift_km", models.FloatField(null=True)),
                ("remark", models.TextField(blank=True, help_text="Why it was left as it was.")),
                (
                    "after",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="events.origin",
                    ),
                ),
                (
                    "before",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="events.origin",
                    ),
                ),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="events.event",
                    ),
                ),
                (
                    "relocation",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="events",
                        to="events.relocation",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Review",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("summary", models.TextField(blank=True)),
                ("comment", models.TextField(blank=True)),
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
                        related_name="reviews",
                        to="events.event",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="SiteMagnitude",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("hypocentral_km", models.FloatField()),
                ("value", models.FloatField(null=True)),
                ("correction", models.FloatField(help_text="The site's, which is in the value.")),
                (
                    "pd_mm",
                    models.FloatField(
                        help_text="The larger horizontal peak displacement.", null=True
                    ),
                ),
                (
                    "stream",
                    models.CharField(blank=True, help_text="That it was read on.", max_length=15),
                ),
                ("peak_time", models.DateTimeField(null=True)),
                (
                    "is_sound",
                    models.BooleanField(
                        help_text="Whole and clear of the noise, even if an outlier."
                    ),
                ),
                ("is_used", models.BooleanField()),
                (
                    "note",
                    models.TextField(blank=True, help_text="Why it is left out, or what marks it."),
                ),
                (
                    "amplitude",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="site_magnitudes",
                        to="events.amplitude",
                    ),
                ),
                (
                    "magnitude",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="site_magnitudes",
                        to="events.magnitude",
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
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Told",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("magnitude", models.FloatField(null=True)),
                ("is_retracted", models.BooleanField(default=False)),
                (
                    "event",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="told",
                        to="events.event",
                    ),
                ),
                (
                    "origin",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="events.origin",
                    ),
                ),
                ("recipients", models.ManyToManyField(related_name="+", to="stations.recipient")),
            ],
        ),
        migrations.CreateModel(
            name="Trigger",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("time_ns", models.BigIntegerField()),
                ("ratio", models.FloatField(help_text="STA/LTA.")),
                (
                    "error_s",
                    models.FloatField(
                        default=0, help_text="Half a second, if it is from the peaks."
                    ),
                ),
                (
                    "upright",
                    models.FloatField(
                        help_text="The vertical's share of the new power.", null=True
                    ),
                ),
                (
                    "peak_mm_s",
                    models.FloatField(help_text="Roughly, of its first swings.", null=True),
                ),
                (
                    "phase",
                    models.CharField(blank=True, help_text="Which wave: P or S.", max_length=1),
                ),
                (
                    "is_faint",
                    models.BooleanField(
                        default=False, help_text="Picks have to confirm its event."
                    ),
                ),
                (
                    "event",
                    models.ForeignKey(
                        help_text="Whose wave it is.",
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="triggers",
                        to="events.event",
                    ),
                ),
                (
                    "network",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="triggers",
                        to="stations.network",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="triggers",
                        to="stations.site",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Unassociated",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("time_ns", models.BigIntegerField()),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="unassociated",
                        to="stations.network",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Unsearched",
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
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="unsearched",
                        to="stations.network",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="unsearched",
                        to="stations.site",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="VelocityModel",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("version", models.PositiveIntegerField()),
                ("name", models.CharField(max_length=120)),
                (
                    "layers",
                    models.JSONField(
                        help_text="[top_depth_km, vp_km_s, vs_km_s] each, from the top."
                    ),
                ),
                (
                    "delays_s",
                    models.JSONField(
                        default=dict,
                        help_text='Added to travel times, as {"NET.STA": {"P": 0.01, "S": 0.02}}.',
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
                        related_name="velocity_models",
                        to="stations.network",
                    ),
                ),
            ],
            options={
                "ordering": ["-version"],
            },
        ),
        migrations.AddField(
            model_name="relocation",
            name="velocity_model",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="events.velocitymodel",
            ),
        ),
        migrations.AddField(
            model_name="origin",
            name="velocity_model",
            field=models.ForeignKey(
                help_text="None: the default.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="events.velocitymodel",
            ),
        ),
        migrations.CreateModel(
            name="BlastCalibration",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("steps", models.PositiveIntegerField(default=0)),
                ("steps_done", models.PositiveIntegerField(default=0)),
                ("finished_at", models.DateTimeField(null=True)),
                ("refusal", models.TextField(blank=True, help_text="Why it has no result.")),
                (
                    "result",
                    models.JSONField(help_text="See processing.events.calibrating.", null=True),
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
                        related_name="blast_calibrations",
                        to="stations.network",
                    ),
                ),
                (
                    "velocity_model",
                    models.ForeignKey(
                        help_text="What it became.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="events.velocitymodel",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Zone",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=80)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("mine", "Underground mine"),
                            ("pit", "Open pit or quarry"),
                            ("town", "Town"),
                            ("other", "Other"),
                        ],
                        default="mine",
                        max_length=8,
                    ),
                ),
                ("outline", models.JSONField(help_text="[latitude, longitude] of each corner.")),
                ("top_m", models.FloatField(blank=True, help_text="Above sea level.", null=True)),
                ("bottom_m", models.FloatField(blank=True, null=True)),
                (
                    "blasting_hours",
                    models.CharField(blank=True, help_text="See rsn.hours.", max_length=300),
                ),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="zones",
                        to="stations.network",
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="AlertRule",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("min_magnitude", models.FloatField()),
                (
                    "skips_blasts",
                    models.BooleanField(
                        default=False, help_text="Those typed so, or logged exactly."
                    ),
                ),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="alert_rules",
                        to="stations.network",
                    ),
                ),
                (
                    "recipients",
                    models.ManyToManyField(blank=True, related_name="+", to="stations.recipient"),
                ),
                (
                    "zone",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rules",
                        to="events.zone",
                    ),
                ),
            ],
            options={
                "ordering": ["-min_magnitude", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Blast",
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
                ("name", models.CharField(blank=True, max_length=80)),
                ("time", models.DateTimeField()),
                (
                    "is_time_exact",
                    models.BooleanField(default=False, help_text="To a few milliseconds."),
                ),
                ("latitude", models.FloatField()),
                ("longitude", models.FloatField()),
                ("elevation_m", models.FloatField(help_text="Above sea level.")),
                (
                    "charge_kg",
                    models.FloatField(
                        blank=True, help_text="The most fired in one delay.", null=True
                    ),
                ),
                ("total_charge_kg", models.FloatField(blank=True, null=True)),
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
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="blasts",
                        to="stations.network",
                    ),
                ),
            ],
            options={
                "ordering": ["-time", "-pk"],
                "indexes": [
                    models.Index(fields=["network", "-time"], name="events_blas_network_7d1bac_idx")
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="calibration",
            constraint=models.UniqueConstraint(
                fields=("network", "version"), name="one_calibration"
            ),
        ),
        migrations.AddConstraint(
            model_name="amplitude",
            constraint=models.UniqueConstraint(
                condition=models.Q(("is_current", True)),
                fields=("event", "site"),
                name="one_current_amplitude",
            ),
        ),
        migrations.AddIndex(
            model_name="event",
            index=models.Index(fields=["network", "-time"], name="events_even_network_cdee87_idx"),
        ),
        migrations.AddIndex(
            model_name="event",
            index=models.Index(
                fields=["network", "window_end_ns"], name="events_even_network_e079cf_idx"
            ),
        ),
        migrations.AddIndex(
            model_name="event",
            index=models.Index(
                condition=models.Q(("state", "unreviewed")),
                fields=["network", "time"],
                name="queue",
            ),
        ),
        migrations.AddConstraint(
            model_name="event",
            constraint=models.UniqueConstraint(
                condition=models.Q(("imported_from", ""), _negated=True),
                fields=("network", "imported_from", "imported_id"),
                name="imported_once",
            ),
        ),
        migrations.AddConstraint(
            model_name="referencecatalogue",
            constraint=models.UniqueConstraint(fields=("network", "name"), name="one_reference"),
        ),
        migrations.AddConstraint(
            model_name="referenceevent",
            constraint=models.UniqueConstraint(
                fields=("catalogue", "key"), name="one_reference_event"
            ),
        ),
        migrations.AddConstraint(
            model_name="relocatedevent",
            constraint=models.UniqueConstraint(
                fields=("relocation", "event"), name="relocated_once"
            ),
        ),
        migrations.AddIndex(
            model_name="trigger",
            index=models.Index(
                fields=["network", "time_ns"], name="events_trig_network_34495b_idx"
            ),
        ),
        migrations.AddConstraint(
            model_name="trigger",
            constraint=models.UniqueConstraint(
                fields=("site", "time_ns", "network"), name="one_trigger"
            ),
        ),
        migrations.AddConstraint(
            model_name="velocitymodel",
            constraint=models.UniqueConstraint(fields=("network", "version"), name="one_version"),
        ),
        migrations.AddConstraint(
            model_name="origin",
            constraint=models.UniqueConstraint(
                fields=("event", "number"), name="one_origin_number"
            ),
        ),
        migrations.AddConstraint(
            model_name="zone",
            constraint=models.UniqueConstraint(fields=("network", "name"), name="one_zone_name"),
        ),
    ]

"""Django's settings. docs/operating.md lists the environment variables that change them.

Reading this module writes nothing, so commands that work on files alone leave no trace.
"""

from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlsplit

from django.utils.functional import lazy

from rsn import environment
from rsn.home import secret_key
from rsn_agent import __version__

RSN_VERSION = __version__
RSN_HOME = Path(environment.text("RSN_HOME", "~/.rsn")).expanduser().resolve()
RSN_BROKER_URL = environment.url("CELERY_BROKER_URL", ("redis", "rediss"))
RSN_TILE_URL = (
    ""
    if environment.text("RSN_TILE_URL") == "none"
    else environment.url(
        "RSN_TILE_URL", ("https", "http"), "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
    )
)
RSN_TILE_CREDIT = environment.text("RSN_TILE_CREDIT", "© OpenStreetMap contributors")
RSN_SATELLITE_URL = environment.url("RSN_SATELLITE_URL", ("https", "http"))
RSN_SATELLITE_CREDIT = environment.text("RSN_SATELLITE_CREDIT")
RSN_URL = environment.url("RSN_URL", ("https", "http")).rstrip("/")
RSN_PRIVATE_ADDRESSES = environment.networks("RSN_PRIVATE_ADDRESSES")
_host = urlsplit(RSN_URL).hostname or "localhost"
globals().update(environment.mail_server("RSN_EMAIL_URL"))
DEFAULT_FROM_EMAIL = environment.text("RSN_EMAIL_FROM", f"rsn@{_host}")

# `rsn import KIND` finds each kind's importer by name, since imports run downward only.
RSN_IMPORTERS = {
    "stations": "stations.metadata.importer.StationImporter",
    "waveforms": "stations.archive.importer.WaveformImporter",
    "events": "processing.events.exchange.importing.EventImporter",
    "model": "processing.events.velocity_models.ModelImporter",
    "blasts": "processing.events.blast_log.BlastImporter",
    "series": "processing.slopes.series.SeriesImporter",
}
# The same for `rsn analyse KIND`. These modules load at every run, so they import heavy ones late.
RSN_ANALYSES = {
    "ground-motion": "processing.vibration.analysis.GroundMotionAnalysis",
    "source": "processing.sources.analysis.SourceAnalysis",
    "dvv": "processing.slopes.analysis.VelocityChangeAnalysis",
    "polarization": "processing.surveys.analyses.polarization.PolarizationAnalysis",
    "ratios": "processing.surveys.analyses.ratios.RatiosAnalysis",
    "array": "processing.surveys.analyses.array.ArrayAnalysis",
}
# And for what higher apps add to a catalogue's files
RSN_EXPORT_COLUMNS = ["processing.sources.exporting.COLUMNS"]
RSN_QUAKEML_ADDITIONS = ["processing.sources.exporting.add_sources"]
# The tables whose rows name a file of the archive's storage, by `path` and `sha256`
RSN_FILE_TABLES = ["stations.ArchiveFile", "surveys.SurveyFile"]
RSN_FILE_TREES = ["parts", "peaks", "sds", "surveys"]

SECRET_KEY = environment.secret("RSN_SECRET_KEY") or lazy(secret_key, str)(RSN_HOME)
DEBUG = environment.flag("RSN_DEBUG")
ALLOWED_HOSTS = [
    "localhost",
    "127.0.0.1",
    "[::1]",
    _host,
    *environment.host_names("RSN_ALLOWED_HOSTS"),
]
if environment.flag("RSN_BEHIND_HTTPS"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$", r"^metrics$"]  # Asked from behind the proxy
    SECURE_HSTS_SECONDS = 365 * 86_400
# To bind subdomains to HTTPS, or have browsers preload that, is for the owner of the domain.
SILENCED_SYSTEM_CHECKS = ["security.W005", "security.W021"]
RSN_PROXIES = environment.count("RSN_PROXIES", int(environment.flag("RSN_BEHIND_HTTPS")))
# rsn.accounts.limits has the period of each. 0 is no limit.
RSN_LIMITS = {
    "sign-in": environment.count("RSN_SIGN_IN_LIMIT", 10),
    "reset": environment.count("RSN_RESET_LIMIT", 5),
    "invitation": environment.count("RSN_INVITATION_LIMIT", 200),
    "api": environment.count("RSN_API_LIMIT", 1200),
}

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "rsn",
    "rsn.accounts",
    "rsn.ledger",
    "rsn.operations",
    "stations",
    "processing.events",
    "processing.vibration",
    "processing.sources",
    "processing.slopes",
    "processing.surveys",
    "frontend",
    "demo",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "frontend.policy.content_security_policy",
    "rsn.chunked.middleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "stations.people.audit.middleware",
]
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000  # The form of a velocity model has two for each site.
ROOT_URLCONF = "rsn.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "django.template.context_processors.request",
            ]
        },
    }
]

DATABASES = {"default": environment.database(RSN_HOME)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
STORAGES = {
    "archive": environment.archive(RSN_HOME),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
PASSWORD_RESET_TIMEOUT = 2 * 3600
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
CSRF_FAILURE_VIEW = "frontend.views.errors.stale_form"

TIME_ZONE = "UTC"
USE_I18N = False


def _in_package(package: str, folder: str) -> Path:
    spec = find_spec(package)
    assert spec is not None
    return Path(str(spec.origin)).parent / folder


# Static files are served from where they are installed: there is nothing to collect.
STATIC_URL = "/static/"
STATICFILES_DIRS = [
    ("leaflet", _in_package("leaflet", "static/leaflet")),
    ("plotly", _in_package("plotly", "package_data")),
]
WHITENOISE_USE_FINDERS = True

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "rsn.accounts.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_FILTER_BACKENDS": ["rsn.api.StrictFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "rsn.api.Paging",
    "DEFAULT_PARSER_CLASSES": ["rsn.api.LimitedJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "DEFAULT_THROTTLE_CLASSES": ["rsn.accounts.limits.ApiThrottle"],
    "EXCEPTION_HANDLER": "rsn.api.handle_error",
    "NON_FIELD_ERRORS_KEY": "__all__",  # As Django's forms have it
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "RSN",
    "DESCRIPTION": "All that the pages show and do. Times are UTC, and units are in the "
    "names. Send a token from your account page as `Authorization: Bearer TOKEN`.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "ENUM_NAME_OVERRIDES": {
        "VerdictEnum": ["confirmed", "rejected"],
        "ComplianceEnum": "processing.vibration.models.records.VERDICTS",
        "CauseEnum": "processing.vibration.models.records.KINDS",
        "StandingEnum": "processing.vibration.models.records.STANDINGS",
        "EventTypeEnum": "processing.events.models.events.EVENT_TYPES",
        "EventStateEnum": "processing.events.models.events.EVENT_STATES",
        "ZoneKindEnum": "processing.events.models.Zone.Kind",
        "SeriesKindEnum": "processing.slopes.models.Series.Kind",
        "DvvMethodEnum": "processing.slopes.models.Monitor.Method",
        "BeamEnum": "processing.surveys.method_settings.BEAMS",
        "TimeZoneEnum": "rsn.accounts.time_zones.zone_choices",
    },
    "POSTPROCESSING_HOOKS": [
        "drf_spectacular.hooks.postprocess_schema_enums",
        "rsn.api_description.describe_conventions",
    ],
    "COMPONENT_SPLIT_REQUEST": True,
    # Deep links are links inside buttons, which screen readers cannot reach.
    "SWAGGER_UI_SETTINGS": {"deepLinking": False},
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"text": {"()": "rsn.logs.Text"}, "json": {"()": "rsn.logs.Json"}},
    "handlers": {
        "stderr": {
            "class": "logging.StreamHandler",
            "formatter": environment.choice("RSN_LOG_FORMAT", ("text", "json")),
        }
    },
    "root": {
        "handlers": ["stderr"],
        "level": environment.choice("RSN_LOG_LEVEL", ("warning", "info", "debug", "error")).upper(),
    },
    "loggers": {
        "django": {"handlers": [], "level": "NOTSET"},
        # A refused request is the client's fault, and the client has been told.
        "django.request": {"level": "ERROR"},
        "botocore": {"level": "WARNING"},  # Below that it logs signed headers.
    },
}

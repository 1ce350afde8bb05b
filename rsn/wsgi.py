import os
import warnings

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver
from django.utils.module_loading import import_string

from rsn.server.dropped_links import guarded
from rsn.server.processes import warm_up

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "rsn.settings")
warnings.filterwarnings("ignore", "No directory at")  # WhiteNoise, on the unused STATIC_ROOT
application = guarded(get_wsgi_application())
_ = get_resolver().url_patterns  # Import the views now, and not in the first request.
warm_up()
import_string("rsn.operations.presence.keep_present")("web")  # Models load only after set-up.

import os
import warnings

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

from rsn.server.processes import warm_up

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "rsn.settings")
warnings.filterwarnings("ignore", "No directory at")  # WhiteNoise, on the unused STATIC_ROOT
application = get_wsgi_application()
_ = get_resolver().url_patterns  # Import the views now, and not in the first request.
warm_up()

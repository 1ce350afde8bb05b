from django.urls import path

from frontend.views.sources import attenuation, catalogue, event, settings

# Under /networks/SLUG/
urlpatterns = [
    path("sources/", catalogue.page, name="sources"),
    path("sources/attenuation/", attenuation.page, name="attenuation"),
    path("setup/sources/", settings.page, name="source-settings"),
    path("events/<slug:id>/source/", event.page, name="event-source"),
    path("events/<slug:id>/source/trace", event.trace, name="event-source-trace"),
]

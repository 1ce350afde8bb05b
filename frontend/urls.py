from django.contrib.auth.views import LogoutView
from django.urls import URLPattern, URLResolver, include, path

from frontend.views import (
    account,
    blasts,
    catalogue,
    continuous,
    event,
    ground_motion,
    location,
    networks,
    operations,
    sites,
    velocity,
)

event_pages = [
    path("", event.page, name="event"),
    path("state", event.state, name="event-state"),
    path("traces", event.traces, name="event-traces"),
    path("trial", event.TrialView.as_view(), name="event-trial"),
]
network_pages: list[URLPattern | URLResolver] = [
    path("", networks.overview, name="overview"),
    path("events/", catalogue.page, name="catalogue"),
    path("review/", catalogue.queue, name="queue"),
    path("events/<slug:id>/", include(event_pages)),
    path("ground-motion/", ground_motion.page, name="ground-motion"),
    path("setup/", velocity.page, name="velocity"),
    path("setup/location/", location.settings, name="location-settings"),
    path("setup/relocations/", location.relocate, name="relocate"),
    path("setup/relocations/<int:pk>/", location.relocation, name="relocation"),
    path("setup/blasts/", blasts.log, name="blasts"),
    path("setup/blasts/<int:pk>/remove/", blasts.remove, name="remove-blast"),
    path("setup/calibration/", blasts.calibration, name="blast-calibration"),
    path("setup/calibration/<int:pk>/use/", blasts.use_calibration, name="use-blast-calibration"),
    path("waveforms/", continuous.page, name="continuous"),
    path("waveforms/day/", continuous.day, name="day-plot"),
    path("waveforms/traces", continuous.traces, name="continuous-traces"),
    path("waveforms/download", continuous.download, name="download"),
    path("sites/", sites.table, name="sites"),
    path("sites/<str:code>/", sites.page, name="site"),
]
urlpatterns = [
    path("", networks.home, name="home"),
    path("networks/<slug:slug>/", include(network_pages)),
    path("sign-in/", account.SignInView.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("account/", account.page, name="account"),
    path("account/password/", account.PasswordView.as_view(), name="password"),
    path("account/tokens/<int:pk>/revoke/", account.revoke_token, name="revoke-token"),
    path("time-zone/", account.switch_zone, name="switch-zone"),
    path("operations/", operations.page, name="operations"),
    path("operations/<int:pk>/retry/", operations.retry, name="retry"),
]

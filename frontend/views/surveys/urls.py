from django.urls import URLPattern, path

from frontend.views.surveys import listing, runs, setting_up, studies, uploads

# Under /networks/SLUG/
urlpatterns: list[URLPattern] = [
    path("surveys/", listing.page, name="surveys"),
    path("surveys/displacements/", listing.displacements, name="displacements"),
    path("surveys/uploads/", uploads.create, name="create-survey"),
    path("surveys/uploads/<slug:id>/", uploads.page, name="survey"),
    path("surveys/new/<slug:method>/", setting_up.page, name="new-study"),
    path("surveys/traces", setting_up.traces, name="study-traces"),
    path("surveys/studies/<slug:id>/", studies.page, name="study"),
    path("surveys/runs/<slug:id>/", runs.page, name="study-run"),
]

from django.urls import path
from rest_framework.routers import SimpleRouter

from processing.surveys.api import upload_views, views

router = SimpleRouter()
router.register("surveys", views.SurveyViewSet, basename="surveys")
router.register("studies", views.StudyViewSet, basename="studies")
router.register("study-runs", views.RunViewSet, basename="study-runs")
_SURVEY, _STUDY, _TABLE = "surveys/<slug:id>", "studies/<slug:id>", "study-runs/<slug:id>/tables"
urlpatterns = [
    *router.urls,
    path(f"{_SURVEY}/files/<str:name>", upload_views.FileView.as_view(), name="surveys-file"),
    path(
        f"{_SURVEY}/stations/<str:name>",
        upload_views.StationsView.as_view(),
        name="surveys-stations",
    ),
    path(f"{_STUDY}/history/", views.HistoryView.as_view(), name="studies-history"),
    path(f"{_STUDY}/history.csv", views.HistoryCsvView.as_view(), name="studies-history-csv"),
    path(f"{_TABLE}/<slug:name>/", views.RunTableView.as_view(), name="study-runs-table"),
    path(f"{_TABLE}/<slug:name>.csv", views.RunCsvView.as_view(), name="study-runs-csv"),
]

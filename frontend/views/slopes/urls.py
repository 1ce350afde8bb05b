from django.urls import URLPattern, URLResolver, include, path

from frontend.views.slopes import monitors, series, setup, shakings

monitor_pages = [
    path("", monitors.page, name="monitor"),
    path("pictures", monitors.pictures, name="monitor-pictures"),
    path("settings/", setup.change, name="monitor-settings"),
    path("remove/", setup.remove, name="remove-monitor"),
    path("shakings/", shakings.table, name="shakings"),
    path("shakings/<int:number>/", shakings.page, name="shaking"),
]
urlpatterns: list[URLPattern | URLResolver] = [
    path("slopes/", monitors.table, name="slopes"),
    path("slopes/monitors/add/", setup.add, name="add-monitor"),
    path("slopes/monitors/<int:pk>/", include(monitor_pages)),
    path("slopes/series/", series.page, name="series"),
    path("slopes/series/<int:pk>/remove/", series.remove, name="remove-series"),
]

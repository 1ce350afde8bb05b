from processing.events.fdsn import service

urlpatterns = service.SERVICE.routes(
    service.query, {"catalogs": service.catalogs, "contributors": service.contributors}
)

from django.apps import AppConfig


class EventsConfig(AppConfig):
    name = "processing.events"

    def warm_up(self) -> None:
        from processing.seismology import association, location, picking, trigger  # noqa: F401

        location.warm_up()

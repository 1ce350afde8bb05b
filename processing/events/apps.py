from django.apps import AppConfig


class EventsConfig(AppConfig):
    name = "processing.events"

    def warm_up(self) -> None:
        from processing.seismology import location

        location.warm_up()

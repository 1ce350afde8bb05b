from django.apps import AppConfig


class EventsConfig(AppConfig):
    name = "processing.events"

    def warm_up(self) -> None:
        from processing.seismology import location, source_evidence, trigger

        location.warm_up()
        trigger.warm_up()
        source_evidence.warm_up()

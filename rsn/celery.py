"""The Celery app. Its messages only hurry work that the ledger already holds."""

from typing import Any

from celery import Celery
from django.conf import settings


def _configuration() -> dict[str, Any]:
    shared = {
        "task_ignore_result": True,
        "task_publish_retry": False,
        "worker_enable_remote_control": False,
        "worker_hijack_root_logger": False,
        "worker_prefetch_multiplier": 1,
        "broker_connection_retry_on_startup": True,
        "broker_connection_max_retries": None,
        # Or Celery connects anew for each task, which costs PostgreSQL more than the task does.
        "CELERY_DB_REUSE_MAX": 10**9,
    }
    if settings.RSN_BROKER_URL:
        return shared | {
            "broker_url": settings.RSN_BROKER_URL,
            "broker_transport_options": {
                # Installations that share a Redis must not take each other's messages.
                "global_keyprefix": f"rsn:{settings.DATABASES['default']['NAME']}:",
                "socket_connect_timeout": 2,
                "socket_timeout": 5,
                "max_retries": 0,
            },
        }
    return shared | {
        "broker_url": "filesystem://localhost",
        "broker_transport": "rsn.ledger.broker:Transport",
        "broker_transport_options": {
            "folder": str(settings.RSN_HOME / "broker"),
            "polling_interval": 0.1,
        },
    }


app = Celery("rsn")
app.add_defaults(_configuration)

"""Lines of the log, as text or JSON, with secrets taken out."""

import json
import logging
import re
from datetime import UTC, datetime

_SECRETS = re.compile(
    r"(?P<kept>"
    r"\bBearer\s+"
    r"|/(?:invitations|reset|digests)/"  # Links that stand in for a password
    r"|\b(?:password|token|secret|key)=(?!\s)"
    r"|://[^/\s:@]*:(?=[^/\s]*@)"  # A password in an address
    r")[^\s/@&'\"]+"
    r"|\b(?:rsn_(?:user|site|join)|whsec)_[\w+/=]+",
    re.IGNORECASE,
)


def without_secrets(text: str) -> str:
    return _SECRETS.sub(lambda found: f"{found['kept'] or ''}[secret]", text)


class Text(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        return without_secrets(super().format(record))


class Json(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
            "message": without_secrets(record.getMessage()),
        }
        if record.exc_info:
            line["traceback"] = without_secrets(self.formatException(record.exc_info))
        return json.dumps(line)

import json
import logging

import pytest

from rsn.accounts.models import ApiToken
from rsn.logs import Json, Text
from stations.models import SiteToken


@pytest.mark.parametrize("formatter", [Text(), Json()])
@pytest.mark.parametrize(
    ("line", "secret"),
    [
        ("Internal Server Error: /reset/{}/", "Mg.cz1x-4f2a"),
        ("Internal Server Error: /invitations/{}/", "7.Zk_9"),
        ("Cannot connect to redis://:{}@redis:6379/0", "hunter2"),
        ("postgres://rsn:{}@db/rsn", "p%40ss"),
        ("host=db password={} user=rsn", "hunter2"),
        ("Authorization: Bearer {}", "anything"),
        ("KeyError: '{}'", ApiToken.prefix + 24 * "0f"),
        ("KeyError: '{}'", SiteToken.prefix + 24 * "0f"),
    ],
)
def test_no_secret_reaches_the_log_by_message_or_by_traceback(formatter, line, secret):
    error = ValueError(line.format(secret))
    record = logging.makeLogRecord({"msg": str(error), "exc_info": (ValueError, error, None)})
    text = formatter.format(record)
    assert secret not in text
    assert text.count(line.format("[secret]")) == 2


def test_a_json_line_keeps_its_message_whole_on_one_line():
    message = "two\nlines about rsn_agent at http://127.0.0.1:8000/networks/a/"
    line = Json().format(logging.makeLogRecord({"msg": message, "levelname": "ERROR"}))
    assert "\n" not in line
    assert (json.loads(line)["level"], json.loads(line)["message"]) == ("error", message)

import pytest

from tests.support.monitored import make_wall


@pytest.fixture
def wall(db):
    return make_wall()

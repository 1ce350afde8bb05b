import pytest

from tests.support.agent_rig import serving


@pytest.fixture
def rig(tmp_path):
    with serving(tmp_path) as rig:
        yield rig

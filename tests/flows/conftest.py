import pytest

from flows.loading import read_inputs
from tests.flows.fake_fcc import FakeFcc


@pytest.fixture
def fcc():
    with FakeFcc() as server:
        yield server
        server.shutdown()


@pytest.fixture(scope="session")
def licences():
    """The sample's operations on 660 kHz."""
    return read_inputs()["operations"].filter(frequency_khz=660).to_dicts()

import socket

import pytest


@pytest.fixture
def refusing():
    """A local address that is reserved for the test and refuses connections."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{reserved.getsockname()[1]}"

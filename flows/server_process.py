"""Prefect's temporary server, as a script. It prints its address when it is up, and ends when its input closes."""

import gc
import os
import signal
import socket
import sys
import threading
import time


def main() -> None:
    # Ctrl-C is for the parent, which still has to report how its flow ended.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.disable()
    from prefect.settings import PREFECT_API_URL, PREFECT_SERVER_EPHEMERAL_ENABLED

    if PREFECT_API_URL.value() or not PREFECT_SERVER_EPHEMERAL_ENABLED.value():
        return
    import uvicorn
    from prefect.server.api.server import create_app

    app, listener = create_app(ephemeral=True, final=True), socket.create_server(("127.0.0.1", 0))
    gc.freeze()
    gc.enable()
    server = uvicorn.Server(uvicorn.Config(app, log_level="critical", lifespan="on"))
    serving = threading.Thread(target=server.run, args=([listener],), daemon=True)
    serving.start()
    while serving.is_alive() and not server.started:
        time.sleep(0.02)
    if server.started:
        try:
            print(f"http://127.0.0.1:{listener.getsockname()[1]}/api", flush=True)
            sys.stdin.read()
        finally:
            server.should_exit = True
            serving.join(5)
    # Its database is closed by now, and taking the interpreter apart would cost a second.
    os._exit(0)


if __name__ == "__main__":
    main()

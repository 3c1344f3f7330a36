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
    # No flow here uses a block. Both are off, or a lasting server would take the blocks as registered.
    os.environ["PREFECT_SERVER_REGISTER_BLOCKS_ON_START"] = "false"
    os.environ["PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION"] = "false"
    gc.disable()
    from prefect.settings import PREFECT_API_URL, PREFECT_SERVER_EPHEMERAL_ENABLED

    if PREFECT_API_URL.value() or not PREFECT_SERVER_EPHEMERAL_ENABLED.value():
        return
    import uvicorn
    from prefect.server.api.server import create_app

    app, listener = create_app(ephemeral=True, final=True), socket.create_server(("127.0.0.1", 0))
    gc.freeze()
    gc.set_threshold(50_000, 10, 10)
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

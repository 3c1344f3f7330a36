"""A server on 127.0.0.1 that stands in for the FCC's, with constructed files and scripted faults."""

import hashlib
import json
import threading
import time
from collections import defaultdict
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urljoin

from ingest.download.remotes import COMPANIONS, REMOTES

DRIPS = {
    "drips its headers": b"HTTP/1.1 200 OK\r\nX-Slow: ",
    "drips its body": b"HTTP/1.1 200 OK\r\nContent-Length: 100000\r\n\r\n",
    "drips a body of no stated length": b"HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n",
    "drips a chunk's size": b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n",
}


class Handler(BaseHTTPRequestHandler):
    def log_message(self, *arguments):
        pass

    def answer(self, status, body=b"", sent=None, **headers):
        self.send_response(status)
        for name, value in (headers | {"Content_Length": len(body)}).items():
            self.send_header(name.replace("_", "-"), str(value))
        self.end_headers()
        with suppress(OSError):
            self.wfile.write(body[:sent])

    def drip(self, start):
        """Send a byte more often than any timeout, until the test ends or has clearly failed."""
        with suppress(OSError):
            self.wfile.write(start)
            for _ in range(1500):
                if self.server.is_over.wait(0.02):
                    return
                self.wfile.write(b"0")
            self.server.drip_ran_out = True

    def do_POST(self):
        """Receive a webhook's message."""
        body = self.rfile.read(int(self.headers["Content-Length"]))
        if self.server.faults[self.path]:
            return self.answer(self.server.faults[self.path].pop(0)[0])
        self.server.messages.append(json.loads(body))
        return self.answer(200)

    def do_GET(self):
        server = self.server
        server.requests.append((self.path, dict(self.headers)))
        fault = server.faults[self.path].pop(0) if server.faults[self.path] else None
        body = server.files.get(self.path)
        if isinstance(fault, tuple):
            return self.answer(fault[0], **fault[1])
        if isinstance(fault, bytes):
            return self.answer(200, fault)
        if fault == "hang":
            return time.sleep(0.6)
        if fault in DRIPS:
            return self.drip(DRIPS[fault])
        if body is None:
            return self.answer(404)
        etag = f'"{hashlib.sha256(body).hexdigest()}"'
        if self.headers.get("If-None-Match") == etag:
            return self.answer(304)
        if self.headers.get("If-Range") == etag:
            start = int(self.headers["Range"].removeprefix("bytes=").rstrip("-"))
            return self.answer(
                206, body[start:], ETag=etag, Content_Range=f"bytes {start}-{len(body) - 1}/{len(body)}"
            )
        return self.answer(200, body, len(body) // 2 if fault == "reset" else None, ETag=etag)


class FakeFcc(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.files, self.faults, self.requests, self.messages = {}, defaultdict(list), [], []
        self.is_over, self.drip_ran_out = threading.Event(), False
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def shutdown(self):
        self.is_over.set()
        super().shutdown()

    def write_settings(self, data_dir, more="", **paths):
        """Point these sources at this server and disable all the others, so that no default address is ever used."""
        addresses = "".join(
            f'{name} = "{urljoin(self.url, paths[name]) if name in paths else ""}"\n'
            for name in (*(remote.name for remote in REMOTES), *COMPANIONS)
        )
        data_dir.mkdir(exist_ok=True)
        download = "[download]\nattempts = 2\ntimeout_s = 0.4\nfirst_wait_s = 0.01\nlongest_wait_s = 2\n"
        (data_dir / "daytimer.toml").write_text(
            f"[addresses]\n{addresses}{download}[station_pages]\ninterval_s = 0\n{more}"
        )

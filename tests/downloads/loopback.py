"""A server on loopback, and a guard that keeps every download to it."""

import threading
from contextlib import contextmanager
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from types import SimpleNamespace

import pooch
import pytest


@contextmanager
def serving(folder):
    """Serves `folder` at `url` and notes what was `asked`."""
    asked = []

    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            if self.path != "/hang-up":
                super().do_GET()

        def log_message(self, *arguments):
            pass

    def only_from_here(address, *arguments, retrieve=pooch.retrieve, **options):
        assert address.startswith(f"{url}/")
        return retrieve(address, *arguments, **options)

    with (
        HTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as http,
        pytest.MonkeyPatch.context() as patch,
    ):
        url = f"http://127.0.0.1:{http.server_port}"
        patch.setenv("no_proxy", "127.0.0.1")
        patch.setattr(pooch, "retrieve", only_from_here)
        threading.Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield SimpleNamespace(folder=folder, url=url, asked=asked)
        finally:
            http.shutdown()

"""A server on loopback that keeps its address while the app behind it is replaced."""

import threading
from contextlib import contextmanager

from werkzeug import Response
from werkzeug.serving import make_server

from tests.servers import wait_for

_BLANK_PATH = "/blank"
# The empty icon stops the browser from asking for one.
_BLANK_PAGE = '<!DOCTYPE html><link rel="icon" href="data:,">'


class AppServer:
    """Runs in a thread of this process for the length of a `with` block."""

    def __init__(self):
        self._app, self._busy_threads = None, set()
        self._server = make_server("127.0.0.1", 0, self._answer, threaded=True)
        self.origin = f"http://127.0.0.1:{self._server.port}"
        self.blank_page = self.origin + _BLANK_PATH

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=[0.05], daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()

    @contextmanager
    def serving(self, app):
        """Serve a WSGI app. Then wait for its last requests, which must not reach a later store."""
        self._app = app
        try:
            yield
        finally:
            self._app = None
            wait_for(lambda: not self._busy_threads)

    def _answer(self, environ, start_response):
        self._busy_threads.add(threading.get_ident())
        try:
            app = self._app
            if environ["PATH_INFO"] == _BLANK_PATH:
                app = Response(_BLANK_PAGE, mimetype="text/html")
            return (app or Response(status=503))(environ, start_response)
        finally:
            self._busy_threads.remove(threading.get_ident())

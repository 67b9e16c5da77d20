"""The page's HTTP routes."""

from __future__ import annotations

import io
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from flask import Blueprint, Flask, Response, abort, request, send_file

from sizing.errors import InputError, located
from sizing.output.display import printable
from sizing.reading.documents import MAX_MEGABYTES
from sizing.reading.files import EXAMPLE_PREFIX, MEGABYTE, decode, read_bytes
from sizing.web import bids, edits, project, sizes, views
from sizing.web.downloads import DOWNLOADS
from sizing.web.faults import reworded
from sizing.web.form import Form
from sizing.web.recent import PageAnswer, RecentAnswers
from sizing.web.state import State, checked
from sizing.web.superseded import Superseded, run_while_wanted
from sizing.web.uploads import Uploads

_T = TypeVar("_T")
_Reply = dict[str, Any]
_NUMBER = "<string(maxlength=9):number>"


def make_app(start: State, uploads: Uploads, prefix: str) -> Flask:
    """The page and all that it needs, under one prefix. `start` holds FILE's values, if any."""
    routes, recent = Blueprint("page", __name__, static_folder="static"), RecentAnswers()

    def known(number: str) -> PageAnswer:
        if not (number.isascii() and number.isdigit()):
            abort(400, "An answer is named by its number.")
        return recent.get(int(number)) or abort(404, "That answer is no longer kept; reload.")

    def answered(state: State) -> _Reply:
        form = Form(state, uploads)
        try:
            if form.needed():
                form.scenario()  # for the faults in what has been typed so far
                return views.form_parts(form, None, ())
            now = recent.add(form)
            parts = views.answer_parts(now, recent.get(int(state.get("pinned") or 0)))
        except InputError as error:
            return views.form_parts(form, None, error.problems)
        reply = views.form_parts(form, now, ())
        later = [f"{now.number}/later/{name}" for name in views.LATER]
        return reply | {"parts": reply["parts"] | parts, "number": now.number, "later": later}

    @routes.get("/")
    def page() -> str:
        return views.page(start)

    @routes.post("/answer")
    def answer() -> _Reply:
        state = _posted_state()
        return _while_wanted(lambda: answered(state))

    @routes.post("/form")
    def form_alone() -> _Reply:
        state = _posted_state()
        return _while_wanted(lambda: views.form_parts(Form(state, uploads), None, ()))

    @routes.get(f"/{_NUMBER}/later/<name>")
    def later(number: str, name: str) -> _Reply:
        parts = views.LATER.get(name) or abort(404)
        return {"parts": _while_wanted(lambda: parts(known(number)))}

    @routes.post("/upload/<any(lab, bids, named):kind>")
    def upload(kind: str) -> _Reply:
        state, dropped = _posted_state(), _posted_files()

        def changes() -> dict[str, str]:
            found = edits.with_files(Form(state, uploads), kind, dropped)
            # The files are read now, while the page says so, and not with the next answer.
            form = Form({**state, **found}, uploads)
            sizes.file_card(form)
            bids.file_cards(form)
            return found

        return {"values": _while_wanted(changes)}

    @routes.post("/open")
    def open_project() -> _Reply:
        if (example := request.form.get("example")) in project.example_titles():
            return {"values": project.open_path(f"{EXAMPLE_PREFIX}{example}", uploads)}
        name, content = _posted_files()[0]
        try:
            with located(name), uploads.scratch() as folder:
                (path := Path(folder, "project")).write_bytes(content)
                text = decode(read_bytes(path, MAX_MEGABYTES))
            return {"values": project.open_text(name, text, uploads)}
        except InputError as error:
            return {"refusal": reworded(str(error))}

    @routes.post("/save")
    def save() -> _Reply:
        form = Form(_posted_state(), uploads)
        try:
            return {"name": project.saved_name(form), "text": project.saved_text(form)}
        except InputError as error:
            return {"refusal": reworded(str(error))}

    @routes.get(f"/{_NUMBER}/<name>")
    def download(number: str, name: str) -> Response:
        formatter, wanted = known(number).formatter, DOWNLOADS.get(name) or abort(404)
        with uploads.scratch() as folder:
            wanted.write(formatter.answer, path := Path(folder, name), formatter.display.units)
            return send_file(io.BytesIO(path.read_bytes()), as_attachment=True, download_name=name)

    app = Flask(__name__, static_folder=None)
    app.config["MAX_FORM_MEMORY_SIZE"] = 8 * MAX_MEGABYTES * MEGABYTE  # the text, once encoded
    app.config["MAX_FORM_PARTS"] = 20_000  # a value of the form is one part
    app.register_blueprint(routes, url_prefix=prefix)
    app.register_error_handler(InputError, _bad_request)
    with suppress(InputError):  # the first answer loads much, so one is made before anyone waits
        first = answered(project.open_path(f"{EXAMPLE_PREFIX}starter", uploads))
        for parts in views.LATER.values():
            parts(known(str(first["number"])))
    return app


def _posted_state() -> dict[str, str]:
    if request.content_length and not request.mimetype.endswith(("urlencoded", "form-data")):
        abort(400, "The page's values are sent as a form.")
    return checked(request.form.to_dict())


def _posted_files() -> list[tuple[str, bytes]]:
    files = request.files.getlist("file") or abort(400, "No file was sent.")
    return [(file.filename or "", file.read()) for file in files]


def _while_wanted(work: Callable[[], _T]) -> _T:
    """The result of some work, which is stopped if the page drops its request."""
    try:
        return run_while_wanted(work, request.environ.get("waitress.client_disconnected", bool))
    except Superseded:
        abort(409)  # which nobody will read


def _bad_request(error: InputError) -> Response:
    return Response(printable(str(error)), 400, mimetype="text/plain")

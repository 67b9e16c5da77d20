"""The page's HTTP routes. It sends all its values each time, so many tabs can be open."""

from __future__ import annotations

import io
from contextlib import suppress
from pathlib import Path
from typing import Any

from flask import Blueprint, Flask, Response, abort, request, send_file

from sizing.errors import InputError
from sizing.output.display import printable
from sizing.reading.documents import MAX_MEGABYTES
from sizing.reading.files import MEGABYTE
from sizing.web import views
from sizing.web.downloads import DOWNLOADS
from sizing.web.form import Form
from sizing.web.recent import PageAnswer, RecentAnswers


def make_app(form: Form, prefix: str) -> Flask:
    """The page and all that it needs, under one prefix."""
    routes, recent = Blueprint("page", __name__, static_folder="static"), RecentAnswers(form)

    def known(number: int) -> PageAnswer:
        return recent.get(number) or abort(404, "That answer is no longer kept; reload the page.")

    @routes.get("/")
    def page() -> str:
        return views.page(form)

    @routes.post("/answer")
    def answer() -> dict[str, Any]:
        state = request.form.to_dict()
        parts = views.file_parts(form, state)
        try:
            now, pinned = recent.add(state), recent.get(request.form.get("pinned", 0, int))
            parts |= views.answer_parts(form, now, pinned)
        except InputError as error:
            return {"parts": parts, "faults": views.faults(error, state)}
        return {"parts": parts, "faults": [], "number": now.number}

    @routes.get("/<int:number>/later")
    def later(number: int) -> dict[str, Any]:
        return {"parts": views.later_parts(form, known(number))}

    @routes.post("/upload/<any(lab, bids):kind>")
    def upload(kind: str) -> dict[str, Any]:
        state, files = request.form.to_dict(), request.files.getlist("file") or abort(400)
        names = [form.uploads.add(file.filename or "", file.read()) for file in files]
        try:
            if kind == "lab":
                return {"values": form.with_lab_file(state, names[0])}
            return {"values": form.with_quotes(state, list(dict.fromkeys(names))) | {"rated": ""}}
        except InputError:
            return {"refusal": "Mend the faults in the form first, then drop the file in again."}

    @routes.get("/<int:number>/<name>")
    def download(number: int, name: str) -> Response:
        formatter, wanted = known(number).formatter, DOWNLOADS.get(name) or abort(404)
        with form.uploads.scratch() as folder:
            wanted.write(formatter.answer, path := Path(folder, name), formatter.display.units)
            return send_file(io.BytesIO(path.read_bytes()), as_attachment=True, download_name=name)

    app = Flask(__name__, static_folder=None)
    app.config["MAX_FORM_MEMORY_SIZE"] = 8 * MAX_MEGABYTES * MEGABYTE  # the text, once encoded
    app.register_blueprint(routes, url_prefix=prefix)
    app.register_error_handler(InputError, _bad_request)
    with suppress(InputError):  # the first answer loads much, so it is made before anyone waits
        views.answer_parts(form, first := recent.add(form.start), None)
        views.later_parts(form, first)
    return app


def _bad_request(error: InputError) -> Response:
    return Response(printable(str(error)), 400, mimetype="text/plain")

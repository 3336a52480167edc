"""The viewer over HTTP. Tiles are made as they are asked for; the only files served are the run's pictures."""

import math
import os
import secrets
import socket
from collections.abc import Awaitable, Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import QueryParams
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from fmi.io.check import read_check
from fmi.io.edits import parse_edits
from fmi.review.features import describe_pixel, feature_at, features_between, renamed_between
from fmi.review.guard import HOST, Guard
from fmi.review.session import OLD_PICTURES, Session
from fmi.review.waiting import next_waiting
from fmi.viewer.page_data import flagged_intervals, page_data
from fmi.viewer.report import render_page, with_check
from fmi.viewer.tiles import make_tiles, mask_tile, tile_count, tile_layers, tile_strides
from petro.core.errors import InputError
from petro.core.notes import Notes

_MOST_BYTES = 50_000_000  # of one request
_BRUSH_PIXELS = 5
_POLICY = (
    "default-src 'none'; script-src 'nonce-{}'; style-src 'unsafe-inline'; img-src 'self' data:; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'"
)


def listen(port: int) -> socket.socket:
    """On this machine only. Port 0 is any that is free."""
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise InputError(f"--port {port}: {cause}. Choose another, or leave it out.") from None


def _numbers(query: QueryParams, *names: str) -> list[float]:
    try:
        values = [float(query[name]) for name in names]
    except (KeyError, ValueError):
        values = [math.nan]
    if not all(abs(value) < 1e9 for value in values):
        raise InputError(f"The request needs numbers for {', '.join(names)}.")
    return values


async def _body(request: Request) -> str:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > _MOST_BYTES:
            raise HTTPException(413)
    return body.decode(errors="replace")


class _Site:
    def __init__(self, session: Session, token: str, reference: dict[str, Any] | None) -> None:
        self._session, self._live, self._token = session, session.live, token
        live = session.live
        # The picks come with the first state, and the curves on screen with each view.
        self._data = page_data(live.analysis, live.tracks, live.porosity)
        self._data |= {"live": True, "picks": [], "edits": [], "reference": reference}
        self._tiles = lru_cache(32)(lambda stride, index: make_tiles(live.analysis, stride, index))

    def routes(self) -> list[Route]:
        asking: dict[str, Callable[[QueryParams, str], Any]] = {
            "state": self._state,
            "view": self._view,
            "pixel": self._pixel,
            "feature": self._feature,
            "features": self._features,
            "waiting": self._waiting,
        }
        changing = {
            "edits": self._add,
            "undo": self._undo,
            "redo": self._redo,
            "apply": self._apply,
            "learn": self._learn,
        }
        return [
            Route("/", self._page),
            Route("/qc/{name}", self._picture),
            Route("/report_files/{layer}-{stride:int}-{index:int}.{ending}", self._tile),
            *(Route(f"/api/{name}", self._in_turn(work)) for name, work in asking.items()),
            *(Route(f"/api/{name}", self._in_turn(work), methods=["POST"]) for name, work in changing.items()),
        ]

    def _in_turn(self, work: Callable[[QueryParams, str], Any]) -> Callable[[Request], Awaitable[Response]]:
        def answer(query: QueryParams, body: str) -> Response:
            with self._session.lock:
                try:
                    return JSONResponse(work(query, body))
                except InputError as error:
                    return JSONResponse({"error": str(error)}, 400)
                except OSError as error:
                    return JSONResponse({"error": f"Not saved: {error}."}, 507)

        async def endpoint(request: Request) -> Response:
            return await run_in_threadpool(answer, request.query_params, await _body(request))

        return endpoint

    def _pictures(self) -> dict[str, Path]:
        """By name. A link that leads out of the run is none of them."""
        qc = self._session.folder.resolve() / "qc"
        paths = sorted(path for path in qc.glob("*") if path.suffix in (".png", ".pdf"))
        return {path.name: path for path in paths if path.resolve() == path and path.is_file()}

    def _page(self, request: Request) -> Response:
        summary, analysis, nonce = self._session.summary, self._live.analysis, secrets.token_urlsafe(16)
        warnings = [text for text in summary["warnings"] if text != OLD_PICTURES]  # the page says so as they are drawn
        notes = Notes(summary["assumptions"], warnings, summary["left_out"])
        data = self._data | {"flags": flagged_intervals(analysis, self._live.porosity)}
        page = render_page(
            analysis, data, summary, notes, pictures=list(self._pictures()), nonce=nonce,
            query=f"?token={self._token}", brush_mm=max(round(1000 * _BRUSH_PIXELS * analysis.grid.pixel), 1),
        )  # fmt: skip
        page = with_check(page, read_check(self._session.folder))
        return HTMLResponse(page.encode(errors="replace"), headers={"Content-Security-Policy": _POLICY.format(nonce)})

    def _picture(self, request: Request) -> Response:
        if not (path := self._pictures().get(request.path_params["name"])):
            raise HTTPException(404)
        return FileResponse(path)

    def _tile(self, request: Request) -> Response:
        layer, stride, index, ending = (request.path_params[name] for name in ("layer", "stride", "index", "ending"))
        analysis = self._live.analysis
        is_level = stride in tile_strides(analysis.image.rows) and index < tile_count(analysis.image.rows, stride)
        if not is_level or tile_layers(analysis.image).get(layer) != ending:
            raise HTTPException(404)
        if layer == "mask":
            content = mask_tile(analysis, stride, index)
        else:
            content = self._tiles(stride, index)[f"{layer}-{stride}-{index}.{ending}"]
        return Response(content, media_type="image/png" if ending == "png" else "image/jpeg")

    def _state(self, query: QueryParams, body: str = "") -> dict[str, Any]:
        return self._session.state(int(*_numbers(query, "since")))

    def _view(self, query: QueryParams, body: str) -> dict[str, Any]:
        live, (top, bottom) = self._live, _numbers(query, "top", "bottom")
        pending, before = live.refresh(top, bottom), live.before_preview
        return {
            "stamp": live.stamp,
            "pending": pending,
            "tracks": live.curves_between(top, bottom),
            "idle": live.idle(),
            "renamed": None if before is None or pending else renamed_between(live.analysis, before, top, bottom),
        }

    def _feature(self, query: QueryParams, body: str) -> dict[str, Any] | None:
        return feature_at(self._live.analysis, *_numbers(query, "azimuth", "depth", "reach"))

    def _features(self, query: QueryParams, body: str) -> list[dict[str, Any]]:
        return features_between(self._live.analysis, *_numbers(query, "top", "bottom"))

    def _waiting(self, query: QueryParams, body: str) -> dict[str, Any] | None:
        *rank, way, downward = _numbers(query, "confidence", "depth", "azimuth", "way", "downward")
        return next_waiting(self._live, rank, backward=way < 0, downward=bool(downward))

    def _learn(self, query: QueryParams, body: str) -> dict[str, Any]:
        since = int(*_numbers(query, "since"))
        self._session.toggle_preview()
        return self._session.state(since)

    def _pixel(self, query: QueryParams, body: str) -> str:
        return describe_pixel(self._live.analysis, *_numbers(query, "azimuth", "depth"))

    def _add(self, query: QueryParams, body: str) -> dict[str, Any]:
        since = int(*_numbers(query, "since"))
        self._session.add(parse_edits(body, "Not saved", cure="").edits)
        return self._session.state(since)

    def _undo(self, query: QueryParams, body: str) -> dict[str, Any]:
        return {"moved": self._session.travel("undo", int(*_numbers(query, "since")))} | self._state(query)

    def _redo(self, query: QueryParams, body: str) -> dict[str, Any]:
        return {"moved": self._session.travel("redo", int(*_numbers(query, "since")))} | self._state(query)

    def _apply(self, query: QueryParams, body: str) -> dict[str, Any]:
        since = int(*_numbers(query, "since"))
        self._session.apply()
        return self._session.state(since)


def serve(
    session: Session, listener: socket.socket, reference: dict[str, Any] | None, announce: Callable[[str], None]
) -> None:
    """Announce the address, and answer until interrupted."""
    port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
    app = Starlette(routes=_Site(session, token, reference).routes())
    app.router.redirect_slashes = False
    config = uvicorn.Config(
        Guard(app, port, token), log_level="error", access_log=False, lifespan="off", ws="none", proxy_headers=False
    )
    try:
        announce(f"http://{HOST}:{port}/?token={token}")
        uvicorn.Server(config).run([listener])
    except KeyboardInterrupt:
        pass  # this is how a review ends
    finally:
        session.close()

"""Serving a folder that builds keep changing."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response, StreamingResponse

from publisher.sitegen.hosts import content_type

_CHUNK = 256 * 1024
_HEADERS = {
    "Cache-Control": "no-cache",  # an old status is worse than a slow one
    "Content-Security-Policy": "frame-ancestors 'self'",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
}


def serve_file(root: Path, path: str, request: Request) -> Response:
    """The file at `path` under `root`, or its 404 page."""
    if not path or path.endswith("/"):
        path += "index.html"
    if file := _open(root, path):
        return _respond(file, path, request, 200)
    if file := _open(root, f"{path}/index.html"):
        file.close()
        return RedirectResponse(f"./{path.rpartition('/')[2]}/")
    if file := _open(root, "404.html"):
        return _respond(file, "404.html", request, 404)
    return PlainTextResponse("Not found.", 404)


def _open(root: Path, path: str) -> BinaryIO | None:
    if any(part.startswith(".") for part in path.replace("\\", "/").split("/")):
        return None
    try:
        target = (root / path).resolve()
        return (
            target.open("rb")
            if target.is_relative_to(root.resolve()) and target.is_file()
            else None
        )
    except (OSError, ValueError, RuntimeError):
        return None


def _respond(file: BinaryIO, path: str, request: Request, status: int) -> Response:
    # From the open file and not from its name, which a build may give to another file at any
    # moment.
    facts = os.fstat(file.fileno())
    tag = f'W/"{facts.st_ino:x}-{facts.st_mtime_ns:x}-{facts.st_size:x}"'
    kind = content_type(path)
    headers = _HEADERS | {"ETag": tag}
    if status == 200 and tag[2:] in request.headers.get("if-none-match", ""):
        file.close()
        return Response(status_code=304, headers=headers)
    if facts.st_size > _CHUNK:
        return StreamingResponse(
            _chunks(file), status, headers | {"Content-Length": str(facts.st_size)}, kind
        )
    with file:
        return Response(file.read(), status, headers, kind)


def _chunks(file: BinaryIO) -> Iterator[bytes]:
    with file:
        while chunk := file.read(_CHUNK):
            yield chunk

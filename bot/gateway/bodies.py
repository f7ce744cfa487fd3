"""Reading a request's body within limits of size and time."""

import asyncio

from starlette.datastructures import FormData
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.types import Message

_PAUSE_SECONDS = 60  # between two chunks: a photo on one bar of signal is slow, but it moves
_MAX_FIELDS = 200


async def read_body(request: Request, limit: int) -> bytes:
    """Read a request's body.

    Raises HTTPException: 413 past `limit` bytes, 408 if the sender stalls, 400 if they hang up.
    """
    too_large = HTTPException(413, f"The request is larger than the limit of {limit:,} bytes.")
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared[:20]) > limit:
        raise too_large
    body, chunks = bytearray(), request.stream()
    try:
        while (chunk := await asyncio.wait_for(anext(chunks, None), _PAUSE_SECONDS)) is not None:
            body += chunk
            if len(body) > limit:
                raise too_large
    except TimeoutError:
        raise HTTPException(408, "The request stopped arriving.") from None
    except ClientDisconnect:
        raise HTTPException(400, "The request was cut short.") from None
    return bytes(body)


async def read_form(request: Request, limit: int) -> FormData:
    """Read a URL-encoded or multipart form with at most one file.

    A malformed one raises HTTPException 400.
    """
    body = await read_body(request, limit)

    async def receive() -> Message:
        return {"type": "http.request", "body": body}

    try:
        return await Request(request.scope, receive).form(max_files=1, max_fields=_MAX_FIELDS)
    except ValueError:
        raise HTTPException(400, "The form is malformed.") from None

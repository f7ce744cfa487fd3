"""Make an uploaded photo safe to publish, by shrinking it and keeping only its pixels."""

import io
import threading
import warnings

from PIL import Image, ImageOps

from publisher.errors import ReuniteError

MAX_BYTES = 16 * 2**20
MAX_PIXELS = 52_000_000  # a 50-megapixel camera's
LONGEST_SIDE = 800
MAX_KEPT_BYTES = 100_000

_FORMATS = ("JPEG", "PNG", "WEBP", "GIF")
_decoding = threading.Semaphore(2)  # the largest pictures take hundreds of megabytes each

# MAX_PIXELS refuses such a picture, and says why.
warnings.simplefilter("ignore", Image.DecompressionBombWarning)


class UnusablePhoto(ReuniteError):
    pass


def clean(data: bytes) -> bytes:
    """Return a small, upright JPEG with no metadata. EXIF could reveal where it was taken."""
    if len(data) > MAX_BYTES:
        raise UnusablePhoto(f"The photo is larger than the limit of {MAX_BYTES // 2**20} MB.")
    with _decoding:
        picture = _pixels(data)
    quality = 80
    while len(jpeg := _encoded(picture, quality)) > MAX_KEPT_BYTES:
        if quality > 50:
            quality -= 15
        else:
            picture = picture.reduce(2)
    return jpeg


def _pixels(data: bytes) -> Image.Image:
    too_large = UnusablePhoto(
        f"The photo has more than the limit of {MAX_PIXELS // 10**6} million pixels."
    )
    try:
        with Image.open(io.BytesIO(data), formats=_FORMATS) as source:
            if source.width * source.height > MAX_PIXELS:
                raise too_large
            source.draft(None, (LONGEST_SIDE, LONGEST_SIDE))
            picture = ImageOps.exif_transpose(source).convert("RGBA")
    except Image.DecompressionBombError:
        raise too_large from None
    except (UnusablePhoto, MemoryError):
        raise
    except Exception as error:  # each of Pillow's decoders has its own ways to fail
        raise UnusablePhoto(
            "The photo is damaged, or is not a JPEG, PNG, WebP or GIF picture."
        ) from error
    picture.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    # A new image inherits no comment, profile or XMP packet.
    bare = Image.new("RGB", picture.size, "white")
    bare.paste(picture, mask=picture)
    return bare


def _encoded(picture: Image.Image, quality: int) -> bytes:
    jpeg = io.BytesIO()
    picture.save(jpeg, "JPEG", quality=quality, optimize=True, progressive=True)
    return jpeg.getvalue()

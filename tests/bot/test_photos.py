import io
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from bot import photos
from tests.bot.wired import camera_photo


def saved(picture, kind, **options):
    data = io.BytesIO()
    picture.save(data, kind, **options)
    return data.getvalue()


def cleaned(data):
    return Image.open(io.BytesIO(photos.clean(data)))


def test_a_photo_is_turned_upright_made_small_and_loses_all_metadata():
    original = camera_photo()
    assert b"Invented Camera" in original and b"at home" in original
    jpeg = photos.clean(original + b"appended at home")
    picture = Image.open(io.BytesIO(jpeg))
    assert (picture.format, picture.size, dict(picture.getexif())) == ("JPEG", (600, 800), {})
    assert b"Invented Camera" not in jpeg and b"at home" not in jpeg


@pytest.mark.parametrize(
    ("mode", "kind"),
    [("RGBA", "PNG"), ("P", "GIF"), ("CMYK", "JPEG"), ("L", "JPEG"), ("RGB", "WEBP"), ("1", "PNG")],
)
def test_every_common_kind_of_picture_becomes_a_jpeg(mode, kind):
    picture = cleaned(saved(Image.new(mode, (30, 20)), kind))
    assert (picture.format, picture.mode, picture.size) == ("JPEG", "RGB", (30, 20))


def test_what_was_transparent_is_white():
    assert cleaned(saved(Image.new("RGBA", (8, 8), (0, 0, 0, 0)), "PNG")).getpixel((4, 4)) == (
        255,
        255,
        255,
    )


def test_even_noise_fits_the_limit_in_bytes():
    noise = Image.frombytes("RGB", (800, 800), random.Random(1).randbytes(800 * 800 * 3))
    assert len(photos.clean(saved(noise, "PNG", compress_level=0))) <= photos.MAX_KEPT_BYTES


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"", "damaged"),
        (lambda: b'<svg xmlns="http://www.w3.org/2000/svg"/>', "not a JPEG"),
        (lambda: saved(Image.new("RGB", (9, 9)), "TIFF"), "not a JPEG"),
        (lambda: camera_photo()[:2000], "damaged"),
        (lambda: bytes(photos.MAX_BYTES + 1), "16 MB"),
        (lambda: saved(Image.new("1", (8000, 7000)), "PNG"), "52 million pixels"),
    ],
)
def test_a_refusal_names_its_cause(make, cause):
    with pytest.raises(photos.UnusablePhoto, match=cause):
        photos.clean(make())


@given(
    st.sampled_from(["JPEG", "PNG", "GIF", "WEBP"]),
    st.integers(0, 10_000),
    st.binary(min_size=1, max_size=3),
)
def test_a_damaged_picture_is_cleaned_or_refused(kind, place, damage):
    data = bytearray(saved(Image.linear_gradient("L").resize((16, 16)), kind))
    place %= len(data)
    data[place : place + len(damage)] = damage
    try:
        assert cleaned(bytes(data)).format == "JPEG"
    except photos.UnusablePhoto as refusal:
        assert str(refusal).startswith("The photo")

"""Looking for words in every byte that a registry holds, even compressed or encoded."""

import base64
import gzip
import io
import json
import subprocess
import tarfile
import zipfile
from pathlib import Path


def spellings(secret):
    """As text or as bytes; each in lower case, since the search ignores case."""
    if isinstance(secret, bytes):
        return {
            secret.lower(),
            *(base64.b64encode(secret[skip:])[:-4].lower() for skip in range(3)),
        }
    forms = secret.encode(), secret.encode("utf-16-le"), json.dumps(secret)[1:-1].encode()
    return {form.lower() for form in forms}


def unpacked(name, content):
    yield name, content
    if content.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for member in archive.namelist():
                yield f"{name}!{member}", archive.read(member)
    elif content.startswith(b"\x1f\x8b"):
        yield name, gzip.decompress(content)


def files_under(folder):
    # In a process of its own: closing a file would drop this one's SQLite locks on it.
    packed = subprocess.run(["tar", "-cf", "-", "-C", folder, "."], capture_output=True).stdout
    with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
        for member in archive:
            if not member.isdir():
                yield member.name.removeprefix("./"), archive.extractfile(member).read()


def traces(files, secrets):
    """{file: the secrets in it or in its name}. `files` is a folder, or (name, content) pairs."""
    wanted, found = {secret: spellings(secret) for secret in secrets}, {}
    for file in files_under(files) if isinstance(files, Path) else files:
        for name, content in unpacked(*file):
            haystack = (name.encode() + content).lower()
            if present := [
                secret
                for secret, forms in wanted.items()
                if any(form in haystack for form in forms)
            ]:
                found[name] = present
    return found

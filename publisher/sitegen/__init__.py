"""Build the files in public/ from the public view: pages, search shards and feeds."""

from publisher.sitegen.builder import Build, build
from publisher.sitegen.state import build_lock

__all__ = ["Build", "build", "build_lock"]

"""Invented people and notes, for the demo, for trials and for benchmarks."""

from publisher.sample.reports import invent

__all__ = ["invent"]

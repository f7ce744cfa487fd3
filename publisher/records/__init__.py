"""The PFIF 1.4 model and its rules. Pure: no I/O and no clock."""

from publisher.records.model import (
    UNVERIFIED,
    Bundle,
    DerivedId,
    Note,
    Person,
    Record,
    Status,
    domain_of,
)

__all__ = ["UNVERIFIED", "Bundle", "DerivedId", "Note", "Person", "Record", "Status", "domain_of"]

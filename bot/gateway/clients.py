"""Telling one visitor from another, for limits and blocks."""

import ipaddress

from starlette.requests import Request


def network_of(request: Request) -> str:
    """One IPv6 customer has a whole /64."""
    host = request.client.host if request.client else ""
    try:
        address = ipaddress.IPv6Address(host)
    except ValueError:
        return host
    return str(address.ipv4_mapped or ipaddress.IPv6Network((int(address), 64), strict=False))

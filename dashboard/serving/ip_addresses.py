"""The client's IP address. Forwarded addresses count only from SRGM_TRUSTED_PROXIES."""

from ipaddress import IPv4Address, IPv6Address, IPv6Network, ip_address

from flask import request

from dashboard import config

Address = IPv4Address | IPv6Address


def parse(text: str | None) -> Address | None:
    """The IP address in `text`, or None. An IPv4 address written as IPv6 comes back as IPv4."""
    try:
        address = ip_address((text or "").strip())
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


def is_trusted(address: Address | None) -> bool:
    """Whether `address` is one of the trusted proxies."""
    return address is not None and any(address in proxies for proxies in config.trusted_proxies())


def client() -> str:
    """The last address in X-Forwarded-For that is not a trusted proxy's.

    The addresses before it were supplied by the client, and could be made up.
    """
    hops = request.headers.get("X-Forwarded-For", "").split(",")
    address = parse(request.remote_addr)
    while hops and is_trusted(address) and (before := parse(hops.pop())):
        address = before
    if isinstance(address, IPv6Address):  # One subscriber holds a whole /64.
        return str(IPv6Network((int(address), 64), strict=False))
    return str(address)


def is_https() -> bool:
    """Whether the browser used HTTPS, to this server or to a proxy in front of it."""
    # This only ever adds protection, so the header can be believed from anyone.
    return request.is_secure or request.headers.get("X-Forwarded-Proto", "").startswith("https")

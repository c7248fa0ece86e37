"""The sign-in cookie."""

from typing import Any

from starlette.requests import HTTPConnection

from hedgewatt_api.guards.policy import LOCAL_HOSTS, host_name

# The prefix makes a browser keep the cookie only if it is Secure and bound to this one host.
_SECURE_NAME = "__Host-hedgewatt"
# Safari drops a Secure cookie on http://localhost, where nothing travels over a network anyway.
_LOOPBACK_NAME = "hedgewatt"


def cookie_rules(connection: HTTPConnection) -> dict[str, Any]:
    """The page's origin decides: behind a proxy, the server's own view of the address can mislead."""
    scheme, _, address = connection.headers.get("origin", "").partition("://")
    is_loopback = scheme == "http" and host_name(address) in LOCAL_HOSTS and _is_at_loopback(connection)
    name = _LOOPBACK_NAME if is_loopback else _SECURE_NAME
    return {"key": name, "secure": not is_loopback, "httponly": True, "samesite": "strict"}


def cookie_secret(connection: HTTPConnection) -> str | None:
    """At any other name the plain cookie counts for nothing, since a neighbouring site could set it."""
    cookies = connection.cookies
    return (_is_at_loopback(connection) and cookies.get(_LOOPBACK_NAME)) or cookies.get(_SECURE_NAME)


def _is_at_loopback(connection: HTTPConnection) -> bool:
    return host_name(connection.headers.get("host", "")) in LOCAL_HOSTS

"""Which names the server answers to, and whether it asks who is calling."""

from collections.abc import Mapping
from dataclasses import dataclass
from urllib.parse import urlsplit

from hedgewatt.errors import InputError

LOCAL_HOSTS = frozenset({"127.0.0.1", "::1", "localhost"})


@dataclass(frozen=True, kw_only=True)
class AccessPolicy:
    bound_host: str
    sign_in_required: bool
    public_addresses: frozenset[str]  # NAME or NAME:PORT, as a browser's address bar shows it

    @classmethod
    def from_environment(cls, host: str, environment: Mapping[str, str]) -> "AccessPolicy":
        """Sign-in is required as soon as anything says that other machines can reach the server."""
        sign_in = environment.get("HEDGEWATT_SIGN_IN", "").strip().lower() or "auto"
        if sign_in not in ("auto", "required"):
            raise InputError(
                f"HEDGEWATT_SIGN_IN is {sign_in!r}, but must be auto or required.",
                setting="HEDGEWATT_SIGN_IN",
            )
        addresses = _public_addresses(environment.get("HEDGEWATT_ALLOWED_HOSTS", ""))
        names = {host.lower(), *map(host_name, addresses)}
        return cls(
            bound_host=host.lower(),
            sign_in_required=sign_in == "required" or not names <= LOCAL_HOSTS,
            public_addresses=addresses,
        )

    def allows_host(self, header: str, reached_address: str | None) -> bool:
        """A name that an outsider could point at this machine must be listed: that stops DNS rebinding."""
        name = host_name(header)
        known = {*LOCAL_HOSTS, self.bound_host, reached_address, *map(host_name, self.public_addresses)}
        return name is not None and name in known

    def allows_origin(self, origin: str, own_scheme: str, host_header: str) -> bool:
        """Only the dashboard's own pages may call. Another port of the same machine is another site."""
        scheme, _, address = origin.lower().partition("://")
        return scheme in (own_scheme, "https") and address in {host_header.lower(), *self.public_addresses}


def host_name(address: str) -> str | None:
    """The name in NAME or NAME:PORT, without an IPv6 address's brackets. None for anything else."""
    try:
        parts = urlsplit(f"//{address}")
        is_bare = parts.netloc == address and parts.username is None and parts.port != 0
    except ValueError:
        return None
    return parts.hostname if is_bare else None


def _public_addresses(listed: str) -> frozenset[str]:
    addresses = frozenset(listed.lower().replace(",", " ").split())
    for address in addresses:
        if host_name(address) is None or "*" in address:
            raise InputError(
                f"HEDGEWATT_ALLOWED_HOSTS holds {address!r}. List exact names with commas between them, "
                "without scheme, path or wildcard, such as bids.example.com,bids.example.com:8443.",
                setting="HEDGEWATT_ALLOWED_HOSTS",
            )
    return addresses

"""Who is acting, and what they may do."""

import getpass
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

Role = Literal["reader", "trader", "operator"]


@dataclass(frozen=True)
class Actor:
    name: str | None = None  # None where the server asks for no sign-in
    role: Role = "operator"
    client: str | None = None  # an address, or the account that ran a command

    @classmethod
    def at_command_line(cls) -> "Actor":
        """An operator: whoever can open the store can change anything in it."""
        with suppress(KeyError, OSError):  # a container's account may have no name
            return cls(client=f"command line ({getpass.getuser()})")
        return cls(client="command line")


SERVER = Actor(client="server")

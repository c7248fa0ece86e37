"""Named users, their tokens and their browsers' sign-ins. Only hashes of secrets are stored."""

import datetime
import hashlib
import re
import secrets
from dataclasses import dataclass

import sqlalchemy as sa

from hedgewatt.errors import InputError
from hedgewatt_jobs.actors import Actor, Role
from hedgewatt_jobs.errors import ConflictError, NotFoundError
from hedgewatt_jobs.store import audit
from hedgewatt_jobs.store.database import Database, insert_if_new
from hedgewatt_jobs.store.runs import cancel_all_of
from hedgewatt_jobs.store.schema import now, sign_ins, tokens, users
from hedgewatt_jobs.store.text import checked_name, storable

_USER_NAME = re.compile(r"\w[\w.@+-]{0,63}")
_TOKENS = sa.select(*tokens.c["id", "user_name", "label", "created_at", "revoked_at"], users.c.role).join(
    users
)


@dataclass(frozen=True, kw_only=True)
class Token:
    id: str  # not secret: it names the token in lists and when revoking
    user_name: str
    role: Role  # its user's
    label: str | None
    created_at: datetime.datetime
    revoked_at: datetime.datetime | None

    def actor(self, client: str | None) -> Actor:
        return Actor(self.user_name, self.role, client)


class Users:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, name: str, actor: Actor, role: Role = "trader") -> None:
        if not _USER_NAME.fullmatch(name):
            raise InputError(
                f"{name!r} cannot be a user's name. Use up to 64 letters, digits and the signs . _ @ + -",
                setting="name",
            )
        with self._database.writing() as connection:
            if not insert_if_new(connection, users, name=name, role=role, created_at=now()):
                raise ConflictError(f"There is already a user {name!r}. Choose another name.")
            audit.record(connection, actor, "user added", name=name, role=role)

    def set_role(self, name: str, role: Role, actor: Actor) -> None:
        with self._database.writing() as connection:
            old_role = _role_of(connection, name)
            connection.execute(users.update().where(users.c.name == name).values(role=role))
            audit.record(connection, actor, "role changed", name=name, role=role, old_role=old_role)

    def remove(self, name: str, actor: Actor) -> int:
        """End a user's access, and return how many runs that cancelled. Their name stays on record."""
        with self._database.writing() as connection:
            _role_of(connection, name)
            connection.execute(users.delete().where(users.c.name == name))
            cancelled = cancel_all_of(connection, name)
            audit.record(connection, actor, "user removed", name=name, runs_cancelled=cancelled)
        return cancelled

    def create_token(self, user_name: str, actor: Actor, label: str | None = None) -> tuple[Token, str]:
        """Return the token's record and its secret, which cannot be read again."""
        label = None if label is None else checked_name(label)
        token_id, secret = secrets.token_hex(6), f"hw_{secrets.token_urlsafe(32)}"
        row = {"id": token_id, "user_name": user_name, "label": label, "created_at": now()}
        with self._database.writing() as connection:
            _role_of(connection, user_name)
            connection.execute(tokens.insert(), row | {"secret_hash": _hashed(secret)})
            token = Token(**connection.execute(_TOKENS.where(tokens.c.id == token_id)).one()._asdict())
            audit.record(connection, actor, "token created", name=user_name, token_id=token_id, label=label)
        return token, secret

    def tokens(self) -> list[Token]:
        """Revoked ones too, by user and then by age."""
        query = _TOKENS.order_by(tokens.c.user_name, tokens.c.created_at)
        with self._database.reading() as connection:
            return [Token(**row._asdict()) for row in connection.execute(query)]

    def revoke_token(self, token_id: str, actor: Actor) -> None:
        """Browsers that signed in with the token are signed out too."""
        change = tokens.update().where(tokens.c.id == storable(token_id)).returning(tokens.c.user_name)
        first_time = sa.func.coalesce(tokens.c.revoked_at, sa.literal(now(), tokens.c.revoked_at.type))
        with self._database.writing() as connection:
            if (name := connection.scalar(change.values(revoked_at=first_time))) is None:
                raise NotFoundError(f"No token has the id {token_id!r}. List the tokens to see their ids.")
            audit.record(connection, actor, "token revoked", name=name, token_id=token_id)

    def find_token(self, secret: str) -> Token | None:
        """A revoked one too, so that its use can be recorded."""
        return self._token(_TOKENS.where(tokens.c.secret_hash == _hashed(secret)))

    def sign_in(self, token: Token, lifetime: datetime.timedelta, client: str | None = None) -> str:
        """Trade a token for a new secret to put in a cookie."""
        secret = secrets.token_urlsafe(32)
        row = {"secret_hash": _hashed(secret), "token_id": token.id, "expires_at": now() + lifetime}
        with self._database.writing() as connection:
            connection.execute(sign_ins.delete().where(sign_ins.c.expires_at < now()))
            connection.execute(sign_ins.insert(), row)
            audit.record(connection, token.actor(client), "signed in", token_id=token.id)
        return secret

    def token_of_sign_in(self, secret: str) -> Token | None:
        """None once the sign-in has ended, or its token has been revoked."""
        query = _TOKENS.join(sign_ins).where(sign_ins.c.secret_hash == _hashed(secret))
        return self._token(query.where(sign_ins.c.expires_at > now(), tokens.c.revoked_at.is_(None)))

    def sign_out(self, secret: str, client: str | None = None) -> None:
        token = self.token_of_sign_in(secret)
        with self._database.writing() as connection:
            connection.execute(sign_ins.delete().where(sign_ins.c.secret_hash == _hashed(secret)))
            if token:
                audit.record(connection, token.actor(client), "signed out", token_id=token.id)

    def _token(self, query: sa.Select) -> Token | None:
        with self._database.reading() as connection:
            row = connection.execute(query).first()
        return None if row is None else Token(**row._asdict())


def _hashed(secret: str) -> str:
    # Secrets are 256 random bits, so a slow password hash would add nothing.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _role_of(connection: sa.Connection, name: str) -> Role:
    if (role := connection.scalar(sa.select(users.c.role).where(users.c.name == storable(name)))) is None:
        raise NotFoundError(f"There is no user {name!r}. Check the spelling, or add the user first.")
    return role

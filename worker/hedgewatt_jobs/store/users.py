"""Named users, their tokens and their browsers' sign-ins. Only hashes of secrets are stored."""

import datetime
import hashlib
import re
import secrets
from dataclasses import dataclass

import sqlalchemy as sa

from hedgewatt.errors import InputError
from hedgewatt_jobs.errors import ConflictError, NotFoundError
from hedgewatt_jobs.store.contents import insert_if_new
from hedgewatt_jobs.store.database import Database
from hedgewatt_jobs.store.schema import now, sign_ins, tokens, users
from hedgewatt_jobs.store.text import checked_name, storable

_USER_NAME = re.compile(r"\w[\w.@+-]{0,63}")
_LIVE_TOKENS = tokens.select().where(tokens.c.revoked_at.is_(None))


@dataclass(frozen=True, kw_only=True)
class Token:
    id: str  # not secret: it names the token in lists and when revoking
    user_name: str
    label: str | None
    created_at: datetime.datetime
    revoked_at: datetime.datetime | None = None


class Users:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, name: str) -> None:
        if not _USER_NAME.fullmatch(name):
            raise InputError(
                f"{name!r} cannot be a user's name. Use up to 64 letters, digits and the signs . _ @ + -",
                setting="name",
            )
        with self._database.writing() as connection:
            if not insert_if_new(connection, users, name=name, created_at=now()):
                raise ConflictError(f"There is already a user {name!r}. Choose another name.")

    def remove(self, name: str) -> None:
        """End all of a user's access. Their name stays on their runs and uploads."""
        with self._database.writing() as connection:
            _require_user(connection, name)
            connection.execute(users.delete().where(users.c.name == name))

    def create_token(self, user_name: str, label: str | None = None) -> tuple[Token, str]:
        """Return the token's record and its secret, which cannot be read again."""
        label = None if label is None else checked_name(label)
        token = Token(id=secrets.token_hex(6), user_name=user_name, label=label, created_at=now())
        secret = f"hw_{secrets.token_urlsafe(32)}"
        with self._database.writing() as connection:
            _require_user(connection, user_name)
            connection.execute(tokens.insert(), vars(token) | {"secret_hash": _hashed(secret)})
        return token, secret

    def tokens(self) -> list[Token]:
        """Revoked ones too, by user and then by age."""
        columns = [column for column in tokens.c if column is not tokens.c.secret_hash]
        query = sa.select(*columns).order_by(tokens.c.user_name, tokens.c.created_at)
        with self._database.reading() as connection:
            return [Token(**row._asdict()) for row in connection.execute(query)]

    def revoke_token(self, token_id: str) -> None:
        """Browsers that signed in with the token are signed out too."""
        change = tokens.update().where(tokens.c.id == storable(token_id))
        first_time = sa.func.coalesce(tokens.c.revoked_at, sa.literal(now(), tokens.c.revoked_at.type))
        with self._database.writing() as connection:
            if not connection.execute(change.values(revoked_at=first_time)).rowcount:
                raise NotFoundError(f"No token has the id {token_id!r}. List the tokens to see their ids.")

    def user_of_token(self, secret: str) -> str | None:
        return self._user(_LIVE_TOKENS.where(tokens.c.secret_hash == _hashed(secret)))

    def sign_in(self, token_secret: str, lifetime: datetime.timedelta) -> str | None:
        """Trade a live token for a new secret to put in a cookie."""
        secret = secrets.token_urlsafe(32)
        with self._database.reading() as connection:
            token_id = connection.scalar(_LIVE_TOKENS.where(tokens.c.secret_hash == _hashed(token_secret)))
        if token_id is None:
            return None
        row = {"secret_hash": _hashed(secret), "token_id": token_id, "expires_at": now() + lifetime}
        with self._database.writing() as connection:
            connection.execute(sign_ins.delete().where(sign_ins.c.expires_at < now()))
            connection.execute(sign_ins.insert(), row)
        return secret

    def user_of_sign_in(self, secret: str) -> str | None:
        query = _LIVE_TOKENS.join(sign_ins).where(sign_ins.c.secret_hash == _hashed(secret))
        return self._user(query.where(sign_ins.c.expires_at > now()))

    def sign_out(self, secret: str) -> None:
        with self._database.writing() as connection:
            connection.execute(sign_ins.delete().where(sign_ins.c.secret_hash == _hashed(secret)))

    def _user(self, query: sa.Select) -> str | None:
        with self._database.reading() as connection:
            token = connection.execute(query).first()
        return None if token is None else token.user_name


def _hashed(secret: str) -> str:
    # Secrets are 256 random bits, so a slow password hash would add nothing.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _require_user(connection: sa.Connection, name: str) -> None:
    if connection.scalar(sa.select(users.c.name).where(users.c.name == storable(name))) is None:
        raise NotFoundError(f"There is no user {name!r}. Check the spelling, or add the user first.")

import datetime

import pytest

from hedgewatt.errors import InputError
from hedgewatt_jobs.errors import ConflictError, NotFoundError
from hedgewatt_jobs.store.schema import metadata
from hedgewatt_jobs.store.users import Users
from tests.support.store import OPERATOR

HOUR = datetime.timedelta(hours=1)


@pytest.fixture
def users(database):
    users = Users(database)
    users.add("ana", OPERATOR)
    return users


def test_secrets_name_their_user_and_are_stored_nowhere(users, database):
    token, secret = users.create_token("ana", OPERATOR, "laptop")
    cookie = users.sign_in(token, HOUR)
    assert users.find_token(secret) == users.token_of_sign_in(cookie) == token
    assert (users.tokens(), token.user_name, token.role) == ([token], "ana", "trader")
    with database.reading() as connection:
        stored = repr([connection.execute(table.select()).all() for table in metadata.sorted_tables])
    assert token.id in stored
    assert secret not in stored
    assert cookie not in stored
    for wrong in ("", token.id, cookie, secret[:-1], "\0\ud800"):
        assert users.find_token(wrong) is None


def test_revoking_ends_one_token_and_its_sign_ins(users):
    (token, secret), (_, other) = (users.create_token("ana", OPERATOR) for _ in range(2))
    cookie = users.sign_in(token, HOUR)
    users.revoke_token(token.id, OPERATOR)
    assert users.token_of_sign_in(cookie) is None
    assert [users.find_token(each).revoked_at is not None for each in (secret, other)] == [True, False]


def test_a_sign_in_ends_by_age_or_by_signing_out(users):
    token, secret = users.create_token("ana", OPERATOR)
    assert users.token_of_sign_in(users.sign_in(token, -HOUR)) is None
    cookie = users.sign_in(token, HOUR)
    users.sign_out(cookie)
    assert (users.token_of_sign_in(cookie), users.find_token(secret)) == (None, token)


def test_a_new_user_of_a_removed_name_inherits_no_access(users):
    token, secret = users.create_token("ana", OPERATOR)
    cookie = users.sign_in(token, HOUR)
    users.remove("ana", OPERATOR)
    assert users.tokens() == []
    users.add("ana", OPERATOR)
    assert (users.find_token(secret), users.token_of_sign_in(cookie)) == (None, None)


def test_mistakes_are_named(users):
    with pytest.raises(ConflictError, match="already a user"):
        users.add("ana", OPERATOR)
    with pytest.raises(InputError, match="letters, digits"):
        users.add("two words", OPERATOR)
    for act in (users.create_token, users.remove, users.revoke_token):
        with pytest.raises(NotFoundError, match="nobody"):
            act("nobody", OPERATOR)

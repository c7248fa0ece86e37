import datetime

import pytest

from hedgewatt.errors import InputError
from hedgewatt_jobs.errors import ConflictError, NotFoundError
from hedgewatt_jobs.store.schema import metadata
from hedgewatt_jobs.store.users import Users

HOUR = datetime.timedelta(hours=1)


@pytest.fixture
def users(database):
    users = Users(database)
    users.add("desk")
    return users


def test_secrets_name_their_user_and_are_stored_nowhere(users, database):
    token, secret = users.create_token("desk", "laptop")
    cookie = users.sign_in(secret, HOUR)
    assert (users.user_of_token(secret), users.user_of_sign_in(cookie)) == ("desk", "desk")
    assert users.tokens() == [token]
    with database.reading() as connection:
        stored = repr([connection.execute(table.select()).all() for table in metadata.sorted_tables])
    assert token.id in stored
    assert secret not in stored
    assert cookie not in stored
    for wrong in ("", token.id, cookie, secret[:-1], "\0\ud800"):
        assert users.user_of_token(wrong) is None
        assert users.sign_in(wrong, HOUR) is None


def test_revoking_ends_one_token_and_its_sign_ins(users):
    (token, secret), (_, other) = users.create_token("desk"), users.create_token("desk")
    cookie = users.sign_in(secret, HOUR)
    users.revoke_token(token.id)
    assert (users.user_of_token(secret), users.user_of_sign_in(cookie)) == (None, None)
    assert users.user_of_token(other) == "desk"
    assert [each.revoked_at is not None for each in users.tokens()] == [True, False]


def test_a_sign_in_ends_by_age_or_by_signing_out(users):
    _, secret = users.create_token("desk")
    assert users.user_of_sign_in(users.sign_in(secret, -HOUR)) is None
    cookie = users.sign_in(secret, HOUR)
    users.sign_out(cookie)
    assert (users.user_of_sign_in(cookie), users.user_of_token(secret)) == (None, "desk")


def test_a_new_user_of_a_removed_name_inherits_no_access(users):
    _, secret = users.create_token("desk")
    cookie = users.sign_in(secret, HOUR)
    users.remove("desk")
    assert users.tokens() == []
    users.add("desk")
    assert (users.user_of_token(secret), users.user_of_sign_in(cookie)) == (None, None)


def test_mistakes_are_named(users):
    with pytest.raises(ConflictError, match="already a user"):
        users.add("desk")
    with pytest.raises(InputError, match="letters, digits"):
        users.add("two words")
    for act in (users.create_token, users.remove, users.revoke_token):
        with pytest.raises(NotFoundError, match="nobody"):
            act("nobody")

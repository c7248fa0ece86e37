"""`hedgewatt users`, against the store of a running server."""

import pytest

from tests.support.api import Client, ok, refused

pytestmark = pytest.mark.service


@pytest.fixture
def users(site):
    def run(*arguments, status=0):
        printed = site.command("users", *arguments)
        assert printed.code == status, printed.err
        return printed.err if status else printed.out.strip()

    return run


def test_tokens_work_until_they_are_revoked_or_their_user_is_removed(site, stranger, users):
    first, second = users("add", "scheduler"), users("token", "scheduler", "--label", "[red]laptop")
    cookie = stranger.post("/api/session", json={"token": second}).headers["set-cookie"].partition(";")[0]
    listed = users("list")
    assert first not in listed
    assert second not in listed
    (token_id,) = [line.split()[1] for line in listed.splitlines() if "[red]laptop" in line]
    with Client(site.server.url, first) as kept, Client(site.server.url, second) as lost:
        assert ok(lost.get("/api/session"))["user"] == "scheduler"
        users("revoke", token_id)
        refused(lost.get("/api/cases"), 401, "revoked")
        refused(stranger.get("/api/cases", headers={"Cookie": cookie}), 401)
        ok(kept.get("/api/cases"))
        users("remove", "scheduler")
        refused(kept.get("/api/cases"), 401)
    assert "scheduler" not in users("list")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["add", "trader"], "already"),
        (["add", "two words"], "letters"),
        (["add", "planner", "--label", " "], "characters"),
        (["token", "planner"], "no user"),
        (["role", "planner", "reader"], "no user"),
        (["revoke", "0000"], "No token"),
        (["remove", "planner"], "no user"),
    ],
)
def test_a_mistake_exits_2_with_a_plain_message(users, arguments, words):
    assert words in users(*arguments, status=2)

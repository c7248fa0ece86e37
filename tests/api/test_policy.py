import pytest

from hedgewatt.errors import InputError
from hedgewatt_api.guards.policy import AccessPolicy


@pytest.mark.parametrize(
    ("host", "environment", "required"),
    [
        ("127.0.0.1", {}, False),
        ("::1", {}, False),
        ("LocalHost", {"HEDGEWATT_SIGN_IN": "auto", "HEDGEWATT_ALLOWED_HOSTS": "localhost:9000"}, False),
        ("127.0.0.2", {}, True),
        ("0.0.0.0", {}, True),
        ("::", {"HEDGEWATT_SIGN_IN": "auto"}, True),
        ("", {}, True),
        ("127.0.0.1", {"HEDGEWATT_SIGN_IN": "required"}, True),
        ("127.0.0.1", {"HEDGEWATT_ALLOWED_HOSTS": "bids.example.com"}, True),
    ],
)
def test_when_sign_in_is_required(host, environment, required):
    assert AccessPolicy.from_environment(host, environment).sign_in_required is required


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("HEDGEWATT_SIGN_IN", "off"),
        ("HEDGEWATT_ALLOWED_HOSTS", "*"),
        ("HEDGEWATT_ALLOWED_HOSTS", "https://bids.example.com"),
        ("HEDGEWATT_ALLOWED_HOSTS", "bids.example.com:port"),
    ],
)
def test_a_doubtful_setting_stops_the_start(name, value):
    with pytest.raises(InputError, match=name):
        AccessPolicy.from_environment("127.0.0.1", {name: value})


@pytest.fixture
def policy():
    return AccessPolicy.from_environment(
        "0.0.0.0", {"HEDGEWATT_ALLOWED_HOSTS": "Bids.example.com, b.example:8443"}
    )


@pytest.mark.parametrize(
    "host", ["localhost", "[::1]:8000", "127.0.0.5:8000", "BIDS.example.com:443", "b.example"]
)
def test_own_names_are_allowed(policy, host):
    assert policy.allows_host(host, "127.0.0.5")


@pytest.mark.parametrize(
    "host",
    [
        "",
        "127.0.0.6",
        "localhost.example.com",
        "a.bids.example.com",
        "x@localhost",
        "localhost/x",
        "localhost:x",
        "[::1",
    ],
)
def test_other_names_are_refused(policy, host):
    assert not policy.allows_host(host, "127.0.0.5")
    assert not policy.allows_host(host, None)


@pytest.mark.parametrize(
    ("origin", "allowed"),
    [
        ("http://localhost:8000", True),
        ("https://bids.example.com", True),
        ("https://b.example:8443", True),
        ("http://localhost:8001", False),
        ("https://bids.example.com:8443", False),
        ("https://bids.example.com.example", False),
        ("file://localhost:8000", False),
        ("null", False),
    ],
)
def test_an_origin_must_match_with_its_port(policy, origin, allowed):
    assert policy.allows_origin(origin, "http", "localhost:8000") is allowed


def test_an_unencrypted_page_may_not_call_an_encrypted_server(policy):
    assert not policy.allows_origin("http://bids.example.com", "https", "bids.example.com")

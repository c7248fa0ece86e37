"""Sign-in, foreign names and origins, and the headers that a browser obeys."""

import re
from http.cookies import SimpleCookie

import psutil
import pytest
from fastapi.routing import iter_route_contexts

from hedgewatt_api.app import create_app
from hedgewatt_jobs.config import Config
from tests.support.api import new_tokens, ok, refused

pytestmark = pytest.mark.service

METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")


def sign_in(client, token):
    response = client.post("/api/session", json={"token": token})
    ok(response)
    client.cookies.clear()
    (cookie,) = SimpleCookie(response.headers["set-cookie"]).values()
    return cookie, {"Cookie": f"{cookie.key}={cookie.value}"}


def test_no_route_is_open_but_health_and_sign_in(stranger, solved, tmp_path):
    routes = iter_route_contexts(create_app(Config(data_dir=tmp_path), {}).routes)
    paths = {route.path for route in routes} | {"/static/index.html", "/healthz/../api/cases", "//api/cases"}
    assert {"/", "/static", "/openapi.json", "/api/solves/{id}/offers.csv"} <= paths
    open_paths = set()
    for path in paths:
        address = stranger.base_url.copy_with(
            raw_path=path.replace("{id}", solved["id"]).replace("..", "%2e%2e").encode()
        )
        for method in METHODS:
            response = stranger.request(method, address)
            if response.status_code != 401 and response.headers.get("location") != "/sign-in":
                open_paths.add(path)
    assert open_paths == {"/healthz", "/sign-in", "/api/session"}


def test_the_open_routes_give_nothing_away(stranger):
    assert ok(stranger.get("/healthz")) == {"store": True, "broker": True, "worker": True}
    assert ok(stranger.get("/api/session")) == {"sign_in_required": True, "user": None}


def test_the_way_to_sign_in_keeps_the_view(stranger):
    response = stranger.get("/?case=ieee6&name=a%0D%0Ab")
    assert (response.status_code, response.headers["location"]) == (303, "/sign-in?case=ieee6&name=a%0D%0Ab")


@pytest.mark.parametrize("header", [b"Bearer wrong", b"Bearer", b"Bearer \xff", b"Basic dHJhZGVy"])
def test_a_wrong_token_is_refused(stranger, header):
    response = stranger.get("/api/cases", headers={"Authorization": header})
    refused(response, 401, "token")
    assert response.headers["www-authenticate"] == "Bearer"


def test_the_cookie_is_secure_and_dies_on_signing_out(site, stranger):
    token = site.tokens["analyst"]
    refused(stranger.post("/api/session", json={"token": token[:-1]}), 401, "token")
    cookie, signed_in = sign_in(stranger, token)
    assert (cookie["secure"], cookie["httponly"], cookie["samesite"], cookie["domain"]) == (
        True,
        True,
        "strict",
        "",
    )
    assert token not in cookie.value
    assert (
        ok(stranger.post("/api/solves", json={"case_id": "ieee6-4h"}, headers=signed_in))["requested_by"]
        == "analyst"
    )
    assert stranger.delete("/api/session", headers=signed_in).status_code == 204
    refused(stranger.get("/api/cases", headers=signed_in), 401)


def test_only_a_page_at_plain_localhost_gets_a_cookie_that_is_not_secure(site, stranger):
    """Safari would drop a Secure one there."""

    def cookie_for(origin, host):
        headers = {"Origin": origin, "Host": host}
        response = stranger.post("/api/session", json={"token": site.tokens["trader"]}, headers=headers)
        stranger.cookies.clear()
        (cookie,) = SimpleCookie(response.headers["set-cookie"]).values()
        return cookie

    cookie = cookie_for("http://localhost:8000", "localhost:8000")
    assert (cookie.key, cookie["secure"], cookie["httponly"], cookie["samesite"]) == (
        "hedgewatt",
        "",
        True,
        "strict",
    )
    sent = {"Cookie": f"{cookie.key}={cookie.value}"}
    ok(stranger.get("/api/cases", headers=sent | {"Host": "localhost:8000"}))
    refused(stranger.get("/api/cases", headers=sent | {"Host": "bids.example.com"}), 401)
    for origin in ("https://bids.example.com", "http://bids.example.com", "https://localhost:8000"):
        assert cookie_for(origin, "localhost:8000")["secure"]


def test_secrets_reach_neither_the_log_nor_the_data_folder(site, stranger):
    token = new_tokens(site.data_dir, site.env, "auditor")["auditor"]
    cookie, _ = sign_in(stranger, token)
    assert site.server.events("signed in", user="auditor")
    files = [site.server.output_path, *filter(lambda path: path.is_file(), site.data_dir.rglob("*"))]
    for secret in (token, cookie.value):
        assert not [path for path in files if secret.encode() in path.read_bytes()]


def test_by_default_the_server_listens_on_loopback_and_asks_nobody(idle_site, idle_api):
    sockets = psutil.Process(idle_site.server.process.pid).net_connections()
    assert (
        {socket.laddr.ip for socket in sockets if socket.status == "LISTEN"}
        == {Config().host}
        == {"127.0.0.1"}
    )
    assert ok(idle_api.get("/api/session")) == {"sign_in_required": False, "user": None}
    assert ok(idle_api.submit(case_id="ieee6-4h"))["requested_by"] is None


@pytest.mark.parametrize("header", ["X-Forwarded-For", "Forwarded", "X-Real-IP"])
def test_a_proxy_cannot_open_a_server_without_sign_in(idle_api, api, header):
    refused(idle_api.get("/api/cases", headers={header: "127.0.0.9"}), 403, "HEDGEWATT_SIGN_IN")
    ok(api.get("/api/cases", headers={header: "127.0.0.9"}))


def test_a_foreign_host_is_refused_even_with_a_token(api, idle_api):
    for client in (api, idle_api):
        refused(
            client.get("/api/cases", headers={"Host": "other.example.com"}), 400, "HEDGEWATT_ALLOWED_HOSTS"
        )
        ok(client.get("/api/cases", headers={"Host": "localhost:8000"}))
    ok(api.get("/api/cases", headers={"Host": "bids.example.com"}))


@pytest.mark.parametrize("origin", ["https://other.example.com", "null", "http://127.0.0.1:1"])
def test_a_foreign_origin_is_refused_even_with_a_token(api, idle_api, origin):
    for client in (api, idle_api):
        for method in ("GET", "POST", "OPTIONS"):
            response = client.request(method, "/api/cases", headers={"Origin": origin})
            refused(response, 403, "another site")
            assert "access-control-allow-origin" not in response.headers
        ok(client.get("/api/cases", headers={"Origin": str(client.base_url).rstrip("/")}))


@pytest.mark.parametrize("path", ["/", "/sign-in", "/static/index.html", "/api/cases", "/nothing"])
def test_every_answer_carries_the_strict_headers(api, stranger, path):
    for response in (api.get(path), stranger.get(path), api.get(path, headers={"Host": "other.example.com"})):
        headers = response.headers
        policy = dict(rule.split(maxsplit=1) for rule in headers["content-security-policy"].split(";"))
        assert {policy[rule] for rule in ("default-src", "frame-ancestors", "base-uri")} == {"'none'"}
        for rule in ("script-src", "style-src", "connect-src"):
            assert re.fullmatch(r"'self'( 'sha256-[\w+/=]+')*", policy[rule])
        assert (headers["x-content-type-options"], headers["referrer-policy"]) == ("nosniff", "same-origin")
        assert headers["cache-control"] in ("no-store", "private, no-cache")
        assert "server" not in headers


def test_https_through_a_local_proxy_is_made_to_stick(api):
    assert "strict-transport-security" not in api.get("/healthz").headers
    assert "strict-transport-security" in api.get("/healthz", headers={"X-Forwarded-Proto": "https"}).headers


def test_there_are_no_pages_that_need_a_cdn(api):
    for path in ("/docs", "/redoc"):
        refused(api.get(path), 404)
    assert "/api/solves" in ok(api.get("/openapi.json"))["paths"]

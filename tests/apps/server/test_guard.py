import http.client
import socket
from importlib import resources

import pytest

from serving import mapped_town, serving
from zoneframe.apps.server.assets import PUBLIC_PATHS
from zoneframe.apps.server.guard import answers_to
from zoneframe.apps.server.messages import MAX_BODY_BYTES

ROUTES = [
    ("GET", "/"),
    ("GET", "/api/study"),
    ("GET", "/api/underlay"),
    ("POST", "/api/posts"),
    ("POST", "/api/evaluate"),
    ("POST", "/api/suggest"),
    ("POST", "/api/export"),
    ("POST", "/api/searches"),
    ("GET", "/api/searches/1"),
    ("DELETE", "/api/searches/1"),
    ("GET", "/api/plans"),
    ("POST", "/api/plans"),
    ("DELETE", "/api/plans"),
]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with serving(mapped_town(), tmp_path_factory.mktemp("plans")) as running:
        yield running


@pytest.mark.parametrize(("method", "path"), ROUTES)
def test_every_route_needs_the_token(site, method, path):
    for options in (
        {},
        {"params": {"token": site.token[:-1]}},
        {"params": {"token": "é"}},
        {"headers": {"Authorization": "Bearer"}},
        {"headers": {"Authorization": f"Basic {site.token}"}},
    ):
        response = site.stranger.request(method, path, **options)
        assert response.status_code == 401
        assert "link" in response.text
    assert site.stranger.request(method, path, params={"token": site.token}).status_code != 401


@pytest.mark.parametrize(
    "host",
    ["other.test", "localhost.other.test", "127.0.0.1.other.test", "other.test@127.0.0.1", "[::2]"],
)
def test_a_foreign_host_header_is_refused_even_with_the_token(site, host):
    assert site.request("GET", "study", {"Host": f"{host}:{site.port}"}).status_code == 403
    assert site.stranger.get("/page/main.js", headers={"Host": host}).status_code == 403


def test_which_names_a_server_answers_to():
    for name in ("localhost", "LOCALHOST:9000", "127.0.0.1:1", "[::1]:8765"):
        assert answers_to(name, "127.0.0.1")
    assert not answers_to("", "127.0.0.1")
    assert not answers_to("192.0.2.1:8765", "127.0.0.1")
    assert answers_to("192.0.2.1:8765", "192.0.2.1")
    assert answers_to("192.0.2.1:8765", "0.0.0.0")
    assert answers_to(f"{socket.gethostname()}:8765", "::")
    assert not answers_to("other.test:8765", "0.0.0.0")


def test_only_the_own_origin_passes(site):
    assert site.request("GET", "study", {"Origin": site.origin}).status_code == 200
    for origin in ("http://other.test", "null", "", "http://127.0.0.1", f"{site.origin}0"):
        for method in ("GET", "POST", "OPTIONS"):
            response = site.request(method, "plans", {"Origin": origin})
            assert response.status_code == 403
            assert "access-control-allow-origin" not in response.headers


def test_large_requests_are_refused_whether_declared_or_chunked(site):
    body = b" " * (MAX_BODY_BYTES + 1)
    assert site.request("POST", "evaluate", content=body).status_code == 413
    assert site.request("POST", "evaluate", content=iter([body[:9], body[9:]])).status_code == 413
    assert site.request("POST", "evaluate", content=body[1:]).status_code == 400


@pytest.mark.parametrize(
    "path",
    [
        "/page/../app.py",
        "/page/%2e%2e/app.py",
        "/page/..%2fapp.py",
        "/page/..\\app.py",
        "/page//main.js",
        "/page/main.js/",
        "/page/main.js%00",
        "/page/index.html",
        "/page/",
        "/api/plans/../../app.py",
        "/api/study/",
    ],
)
def test_no_file_is_served_by_path(site, path):
    connection = http.client.HTTPConnection("127.0.0.1", site.port)  # it sends paths as they are
    connection.request("GET", path, headers={"Authorization": f"Bearer {site.token}"})
    assert connection.getresponse().status == 404
    connection.close()


def test_the_fixed_list_is_the_whole_page(site):
    folder = resources.files("zoneframe.apps.server") / "page"
    files = {f"/page/{file.relative_to(folder).as_posix()}" for file in folder.rglob("*.*")}
    files -= {"/page/index.html"}
    assert files | {"/page/palette.css"} == PUBLIC_PATHS
    assert all(site.stranger.get(path).status_code == 200 for path in PUBLIC_PATHS)


def test_answers_and_refusals_carry_the_safety_headers(site):
    for response in (
        site.stranger.get(site.link),
        site.stranger.get("/"),
        site.request("GET", "x"),
    ):
        policy = response.headers["content-security-policy"]
        assert "default-src 'none'" in policy
        assert "unsafe" not in policy
        assert response.headers["referrer-policy"] == "no-referrer"
        assert response.headers["x-content-type-options"] == "nosniff"


@pytest.mark.parametrize("path", ["evaluate", "suggest", "export", "searches", "plans", "posts"])
def test_malformed_bodies_get_one_clear_error(site, path):
    for body in (
        b"",
        b"{",
        b"\xff\xfe\xfd",
        b"[]",
        b"null",
        b"{}",
        b"[" * 100_000,
        b'{"assignment": []}',
        b'{"assignment": null}',
        b'{"assignment": "b0"}',
        b'{"assignment": {"b0": NaN}}',
        b'{"assignment": {"b0": {"zone": "A"}}}',
        b'{"assignment": {"b0": 1' + b"0" * 5000 + b"}}",
        b'{"assignment": {"\\ud800": "A"}}',
        b'{"assignment": {}, "pins": "b0"}',
        b'{"assignment": {}, "pins": ' + b"[" * 900 + b"]" * 900 + b"}",
        b'{"asignment": {}}',
        b'{"assignment": {}, "units": [1]}',
        b'{"assignment": {}, "units": {"b0": [1]}}',
        b'{"assignment": {}, "areas": {"b0": "b0"}}',
    ):
        response = site.request("POST", path, content=body)
        assert response.status_code == 400, body[:50]
        assert response.json()["error"]

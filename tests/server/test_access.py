"""Every route, whoever adds it, is tried by somebody who should not get in."""

import json

import pytest
from jupyter_server.auth import Authorizer
from tornado.httpclient import HTTPClientError

from tierlab.server import routes
from tierlab.server.handler import MAX_REQUEST_SIZE

# A POST may ask only for the right to read if it changes nothing. Each is listed, so that a new one is looked at.
READING_POSTS = {"moves/follow", "watch", "report", "sheet/export", "sheet/preview"}


class ReadOnly(Authorizer):
    def is_authorized(self, handler, user, action, resource):
        return action == "read"


@pytest.fixture
def send(jp_serverapp, http_server_client, jp_base_url):
    async def send(route, headers, body="{}"):
        options = {"method": route.method, "body": body if route.method == "POST" else None, "headers": headers}
        url = f"{jp_base_url}tierlab/api/{route.path}"
        return await http_server_client.fetch(url, raise_error=False, follow_redirects=False, **options)

    return send


def posts():
    return [route for route in routes.ALL if route.method == "POST"]


def test_only_listed_posts_go_without_the_right_to_write():
    assert {route.path for route in posts() if route.action == "read"} == READING_POSTS


async def test_no_route_answers_without_a_token(send):
    assert len(routes.ALL) > 10
    forged = {"Cookie": "_xsrf=abc", "X-XSRFToken": "abc"}
    for headers in ({}, {"Authorization": "token wrong"}, forged):
        assert {route.path: (await send(route, headers)).code for route in routes.ALL} == {
            route.path: 403 for route in routes.ALL
        }


async def test_a_read_only_user_can_only_read(send, jp_serverapp, jp_auth_header):
    jp_serverapp.web_app.settings["authorizer"] = ReadOnly()
    refused = {route.path for route in routes.ALL if (await send(route, jp_auth_header)).code == 403}
    assert refused == {route.path for route in posts()} - READING_POSTS


async def test_a_logged_in_browser_needs_the_xsrf_token_to_post(send, jp_auth_header):
    login = await send(next(route for route in routes.ALL if route.path == "project"), jp_auth_header)
    cookie = "; ".join(one.partition(";")[0] for one in login.headers.get_list("Set-Cookie") if "_xsrf" not in one)
    for route in posts():
        assert (await send(route, {"Cookie": cookie})).code == 403, route.path
        assert (await send(route, {"Cookie": f"{cookie}; _xsrf=abc", "X-XSRFToken": "abc"})).code != 403, route.path


async def test_a_write_cannot_be_sent_as_a_get(jp_fetch):
    for route in posts():
        with pytest.raises(HTTPClientError, match="405"):
            await jp_fetch("tierlab", "api", *route.path.split("/"))


async def test_an_oversized_request_is_refused_before_it_is_read(
    jp_serverapp, http_server_client, jp_base_url, jp_auth_header
):
    async def nothing(write):
        pass

    headers = {**jp_auth_header, "Content-Length": str(MAX_REQUEST_SIZE + 1), "Expect": "100-continue"}
    options = {"method": "POST", "body_producer": nothing, "expect_100_continue": True, "raise_error": False}
    response = await http_server_client.fetch(f"{jp_base_url}tierlab/api/tier/update", headers=headers, **options)
    assert (response.code, "64 MB" in json.loads(response.body)["message"]) == (413, True)


@pytest.mark.parametrize("jp_server_config", [{"ServerApp": {"jpserver_extensions": {"tierlab": True}}}])
async def test_a_project_file_is_not_run_until_it_is_asked_for(project_folder, jp_server_config, api):
    mark = project_folder / "ran"
    with (project_folder / "cas_project.py").open("a") as file:
        file.write(f"open({str(mark)!r}, 'w').close()\n")
    assert await api.get("project") == {"project": None, "error": None}
    assert await api.get("project/candidates", path="lab/WorkPackages") == {"paths": ["lab"]}
    await api.get("tier", 409, name="WP1")
    await api.post("project/open", 422, path="../lab")
    assert not mark.exists()
    await api.post("project/open", path="lab")
    assert mark.exists()

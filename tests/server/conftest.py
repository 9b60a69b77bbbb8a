import json

import pytest


@pytest.fixture
def jp_root_dir(project_folder):
    return project_folder.parent


@pytest.fixture
def jp_server_config(project_folder):
    return {"ServerApp": {"jpserver_extensions": {"tierlab": True}}, "TierlabApp": {"project": str(project_folder)}}


class Api:
    """Speaks HTTP to a real server. Each call gives the answer, and fails unless it has the expected status."""

    def __init__(self, fetch):
        self._fetch = fetch
        self.token = None

    async def _send(self, route, status, **options):
        response = await self._fetch("tierlab", "api", *route.split("/"), raise_error=False, **options)
        assert response.code == status, response.body
        self.token = response.headers.get("Tierlab-Watch")
        return response.body if "Content-Disposition" in response.headers else json.loads(response.body)

    def get(self, route, status=200, **params):
        return self._send(route, status, params=params)

    def post(self, route, status=200, **body):
        return self._send(route, status, method="POST", body=json.dumps(body))

    async def is_stale(self, token):
        return (await self.post("watch", tokens=[token], lookNow=True))["tokens"] == [token]


@pytest.fixture
def api(jp_fetch):
    return Api(jp_fetch)

"""Small inputs, and a client that speaks to a real server as a user's script would."""

import datetime

import httpx
import numpy as np

from hedgewatt_jobs.actors import Actor
from hedgewatt_jobs.config import Config
from hedgewatt_jobs.store.database import Database, database_url
from hedgewatt_jobs.store.users import Users

UNITS_CSV = (
    "name,price_node,p_min_mw,p_max_mw,cost_linear,cost_quadratic\n"
    "Base,North,20,100,25,0.05\n"
    "Peaker,South,0,50,45,0.1\n"
)


def prices_csv(days=40, seed=0):
    """An hourly history at North and South, from 1 January 2024."""
    random = np.random.default_rng(seed)
    start = datetime.datetime(2024, 1, 1)
    rows = ["timestamp,North,South"]
    for hour in range(24 * days):
        north, south = 45 + 15 * np.sin(hour * np.pi / 12) + random.normal(0, 6, 2)
        rows.append(f"{start + datetime.timedelta(hours=hour):%Y-%m-%d %H:%M},{north:.2f},{south:.2f}")
    return "\n".join(rows) + "\n"


def new_tokens(data_dir, env, *names, role="trader"):
    """Add these users to a server's store, and return a token for each."""
    database = Database.open(database_url(Config.from_env(env, data_dir=data_dir)))
    users = Users(database)
    for name in names:
        users.add(name, Actor(), role)
    tokens = {name: users.create_token(name, Actor())[1] for name in names}
    database.close()
    return tokens


class Client(httpx.Client):
    def __init__(self, url, token=None):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        # Plain HTTP on loopback: loading certificates would only cost time.
        super().__init__(base_url=url, headers=headers, timeout=120, trust_env=False, verify=False)

    def upload(self, collection, files, **options):
        parts = [("files", (name, content)) for name, content in files.items()]
        return self.post(f"/api/{collection}", files=parts, data=options)

    def upload_inputs(self, units=UNITS_CSV, prices=None):
        return {
            "case_id": ok(self.upload("cases", {"units.csv": units}))["id"],
            "prices_id": ok(self.upload("prices", {"prices.csv": prices or prices_csv()}))["id"],
        }

    def submit(self, collection="solves", **body):
        return self.post(f"/api/{collection}", json=body)

    def ended(self, run):
        while run["status"] in ("queued", "running"):
            run = ok(self.get(f"/api/{run['kind']}s/{run['id']}", params={"wait": 30}))
        return run

    def done(self, collection="solves", **body):
        run = self.ended(ok(self.submit(collection, **body)))
        assert run["status"] == "done", run["error"]
        return run


def ok(response):
    assert response.status_code == 200, response.text
    return response.json()


def refused(response, status, *words):
    """Check the status, the shape and that the message has these words. Returns the error object."""
    assert response.status_code == status, response.text
    answer = response.json()
    assert answer["detail"] == answer["error"]["message"]
    for word in words:
        assert word.lower() in answer["detail"].lower(), answer["detail"]
    return answer["error"]

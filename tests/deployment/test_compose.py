"""Docker cannot run everywhere that these tests do, so the Compose file's commands run as plain processes."""

import json
import os
import re
import secrets
import subprocess
import sys
from contextlib import ExitStack
from importlib.resources import files
from pathlib import Path

import jsonschema
import pytest
import yaml

from tests.support.services import free_port, running_postgres, running_redis
from tests.support.stack import clean_environment, running_command
from tests.support.trader import Trader

ROOT = Path(__file__).parents[2]
COMPOSE = (ROOT / "docker-compose.yml").read_text()
SERVICES = yaml.safe_load(COMPOSE)["services"]
DOCKERFILE = (ROOT / "Dockerfile").read_text()
# Loopback, but not an address that the server trusts: it asks for sign-in here as it does on 0.0.0.0.
API_HOST = "127.0.0.2"


def test_the_file_follows_the_compose_schema():
    schema = json.loads((files("check_jsonschema") / "builtin_schemas/vendor/compose-spec.json").read_text())
    jsonschema.validate(yaml.safe_load(COMPOSE), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(yaml.safe_load(COMPOSE.replace("healthcheck:", "health_check:")), schema)


def test_no_secret_has_a_default_and_only_the_api_is_published():
    uses = re.findall(r"\$\{(\w*PASSWORD)(..)", COMPOSE)
    assert set(uses) == {("POSTGRES_PASSWORD", ":?"), ("REDIS_PASSWORD", ":?")}
    published = {name: service["ports"] for name, service in SERVICES.items() if "ports" in service}
    assert published == {"api": ["127.0.0.1:8000:8000"]}


def test_every_service_has_a_health_check_and_none_runs_as_root():
    (image_user,) = re.findall(r"^USER (\S+)", DOCKERFILE, re.MULTILINE)
    users = {name: image_user if "build" in each else each["user"] for name, each in SERVICES.items()}
    assert users == {"api": "hedgewatt", "worker": "hedgewatt", "redis": "redis", "postgres": "postgres"}
    assert all(service["healthcheck"]["test"] for service in SERVICES.values())
    assert "volumes" not in SERVICES["worker"]


def test_the_image_is_built_from_files_that_exist_and_are_not_ignored():
    copied = {name for line in re.findall(r"^COPY ([^-].*) \S+$", DOCKERFILE, re.M) for name in line.split()}
    assert copied == set(re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.M))
    assert [name for name in copied if not (ROOT / name).exists()] == []


def on_this_machine(variables, ports):
    """The services with their variables filled in, and loopback for the container network."""

    def filled(match):
        name, mode, default = match.groups()
        return variables[name] if mode == "?" else variables.get(name, default)

    text = json.dumps(SERVICES).replace("0.0.0.0", API_HOST).replace("//127.0.0.1:8000", f"//{API_HOST}:8000")
    text = re.sub(r"@(postgres|redis):", "@127.0.0.1:", text)
    text = re.sub(r"\b(8000|6379|5432)\b", lambda match: str(ports[match[0]]), text)
    return json.loads(re.sub(r"\$\{(\w+):([-?])([^}]*)\}", filled, text))


def execute(service, *command):
    """Like `docker compose exec`."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    env = clean_environment(service["environment"]) | {"PATH": path, "no_proxy": "*"}
    return subprocess.run(command, env=env, capture_output=True, text=True)


def is_healthy(service):
    form, *words = service["healthcheck"]["test"]
    return execute(service, *(words if form == "CMD" else ["sh", "-c", *words])).returncode == 0


@pytest.mark.service
def test_its_commands_settings_and_health_checks_work_as_plain_processes(tmp_path):
    passwords = {name: secrets.token_hex(24) for name in ("POSTGRES_PASSWORD", "REDIS_PASSWORD")}
    with ExitStack() as stack:
        postgres = stack.enter_context(running_postgres())
        ports = {"8000": free_port(), "6379": free_port(), "5432": postgres.port}
        services = on_this_machine(passwords, ports)
        api, worker = services["api"], services["worker"]
        for service in (api, worker):
            service["environment"]["HEDGEWATT_DATA_DIR"] = str(tmp_path / "unused")
        # What PostgreSQL's image does with its variables.
        made = services["postgres"]["environment"]
        postgres.execute("CREATE USER {POSTGRES_USER} PASSWORD '{POSTGRES_PASSWORD}'".format(**made))
        postgres.execute("CREATE DATABASE {POSTGRES_DB} OWNER {POSTGRES_USER}".format(**made))
        stack.enter_context(running_redis(*services["redis"]["command"][1:], port=ports["6379"]))
        assert is_healthy(services["postgres"])
        assert is_healthy(services["redis"])
        assert not is_healthy(worker)

        def start(service, url=""):
            assert service["command"][0] == "hedgewatt"
            return stack.enter_context(running_command(service["command"][1:], service["environment"], url))

        server = start(api, f"http://{API_HOST}:{ports['8000']}")
        workers = [start(worker) for _ in range(worker["deploy"]["replicas"])]
        server.await_health()
        for each in workers:
            each.await_worker()
        assert is_healthy(api)
        assert is_healthy(worker)

        assert Trader(server).http.get("/api/cases").status_code == 401
        trader = Trader(server, token=execute(api, "hedgewatt", "users", "add", "desk").stdout.strip())
        trader.assert_ends_right(run := trader.ask_quick())
        assert run["requested_by"] == "desk"
        assert "runs: 1" in execute(api, "hedgewatt", "backup", tmp_path / "backup.db").stdout
        logs = "".join(each.output() for each in [server, *workers])
        assert not any(password in logs for password in passwords.values())
    assert not (tmp_path / "unused").exists()

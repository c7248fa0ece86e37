"""The Redis-protocol broker. It only carries signals, so nothing is lost when it restarts empty."""

import socket
import ssl
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import redis
from celery import Celery
from kombu.exceptions import KombuError
from kombu.utils.url import maybe_sanitize_url
from redis.backoff import NoBackoff
from redis.retry import Retry

from hedgewatt_jobs.errors import BrokerError
from hedgewatt_jobs.lanes import Lane

RUN_NEXT = "hedgewatt.run_next"
HELP = "hedgewatt.help"
COMPLETIONS = "hedgewatt:endings"

_TIMEOUT_S = 3
_PRESENCE_S = 4
_TROUBLE = "hedgewatt:trouble"


def process_name(pid: int | str) -> str:
    return f"{socket.gethostname()}:{pid}"


def job_queue(lane: Lane) -> str:
    return f"hedgewatt:{lane}"


def help_queue(lane: Lane) -> str:
    return f"hedgewatt:{lane}:help"


class Broker:
    def __init__(self, url: str) -> None:
        self.place = maybe_sanitize_url(url.partition("?")[0])
        self.celery = _celery_app(url)
        self._redis = redis.Redis.from_url(
            url.replace("redis+socket://", "unix://").replace("virtual_host=", "db="),
            socket_timeout=_TIMEOUT_S,
            socket_connect_timeout=_TIMEOUT_S,
            retry=Retry(NoBackoff(), 0),
            health_check_interval=10,
            decode_responses=True,
        )

    @contextmanager
    def connected(self) -> Iterator[Any]:
        """The Redis client. Any failure of the broker inside the block becomes a BrokerError."""
        try:
            yield self._redis
        except (redis.RedisError, KombuError, OSError) as error:
            raise BrokerError(
                f"The broker at {self.place} does not answer ({error}). "
                "Check that it is up, and that HEDGEWATT_BROKER_URL or --data-dir points to it."
            ) from error

    def ping(self) -> None:
        with self.connected() as client:
            client.ping()

    def notify(self, lane: Lane) -> None:
        """Ask a worker to run the lane's oldest job. Naming no job makes a repeat or a delay harmless."""
        with self.connected():
            self.celery.send_task(RUN_NEXT, queue=job_queue(lane), ignore_result=True)

    def request_help(self, lane: Lane, lease: str, kind: str) -> None:
        """Ask an idle process to take parts of a running job."""
        with self.connected():
            self.celery.send_task(HELP, [lease, kind], queue=help_queue(lane), ignore_result=True)

    def notifications_waiting(self, lane: Lane) -> int:
        with self.connected() as client:
            return client.llen(job_queue(lane))

    def help_requests_waiting(self, lane: Lane) -> int:
        with self.connected() as client:
            return client.llen(help_queue(lane))

    def announce_completion(self, job_id: str) -> None:
        with self.connected() as client:
            client.publish(COMPLETIONS, job_id)

    def heartbeat(self, members: Iterable[tuple[str, str]]) -> None:
        """Count processes, by name, as present in a group: a lane, or the helpers of a lease.

        The word lapses unless it is repeated, so a process that dies drops out by itself.
        """
        with self.connected() as client:
            now_s = client.time()[0]
            batch = client.pipeline(transaction=False)
            for group, name in members:
                batch.zadd(_presence(group), {name: now_s + _PRESENCE_S})
                batch.zremrangebyscore(_presence(group), 0, now_s - 1)
                batch.expire(_presence(group), _PRESENCE_S + 1)
            batch.execute()

    def deregister(self, group: str, name: str) -> None:
        with self.connected() as client:
            client.zrem(_presence(group), name)

    def present(self, group: str) -> list[str]:
        with self.connected() as client:
            return client.zrangebyscore(_presence(group), client.time()[0], "+inf")

    def announce_trouble(self, message: str) -> None:
        """For what cannot be written to the store, because the store is the trouble."""
        with self.connected() as client:
            client.set(_TROUBLE, message, ex=_PRESENCE_S)

    def trouble(self) -> str | None:
        with self.connected() as client:
            return client.get(_TROUBLE)

    def close(self) -> None:
        self.celery.close()
        self._redis.close()


def _presence(group: str) -> str:
    return f"hedgewatt:{group}:present"


def _celery_app(url: str) -> Celery:
    app = Celery("hedgewatt", set_as_current=False, fixups=[])
    app.conf.update(
        # These two, unlike broker_url, are not overruled by another program's CELERY_BROKER_URL.
        broker_read_url=url,
        broker_write_url=url,
        # Left alone, Celery's transport would take any certificate.
        broker_use_ssl=url.startswith("rediss:") and {"ssl_cert_reqs": ssl.CERT_REQUIRED},
        accept_content=["json"],
        task_serializer="json",
        task_ignore_result=True,
        # The store says what is still to do, so messages need neither retries nor redelivery.
        task_publish_retry=False,
        broker_transport_options={
            "ack_emulation": False,
            "max_retries": 0,
            "priority_steps": [0],
            "queue_order_strategy": "priority",
            "socket_timeout": _TIMEOUT_S,
            "socket_connect_timeout": _TIMEOUT_S,
        },
        # A process that loses the broker exits and is replaced, as a reconnected one can stop consuming.
        broker_connection_retry=False,
        broker_connection_retry_on_startup=False,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
        worker_redirect_stdouts=False,
    )
    return app

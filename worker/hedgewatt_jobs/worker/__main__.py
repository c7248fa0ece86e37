"""The worker that `hedgewatt serve` starts, with its settings in the environment."""

import sys

from hedgewatt.errors import HedgewattError
from hedgewatt_jobs.config import Config
from hedgewatt_jobs.logs import log_outage, set_up_logs
from hedgewatt_jobs.worker.supervisor import run_worker

set_up_logs()
try:
    run_worker(Config.from_env())
except HedgewattError as error:
    log_outage(error)
    sys.exit(1)

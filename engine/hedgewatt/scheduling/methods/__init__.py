"""The methods. Each module's `build` turns a problem and settings into a `Model`."""

from collections.abc import Callable

from hedgewatt.scheduling.methods import app1, app2, app2_admm, box, dro, neutral, ro, sdp
from hedgewatt.scheduling.model import Model
from hedgewatt.scheduling.problem import Problem
from hedgewatt.settings import Settings

METHODS: dict[str, Callable[[Problem, Settings], Model]] = {
    "dro": dro.build,
    "app1": app1.build,
    "app2": app2.build,
    "app2-admm": app2_admm.build,
    "sdp": sdp.build,
    "ro": ro.build,
    "box": box.build,
    "neutral": neutral.build,
}

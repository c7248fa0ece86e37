"""The methods. Each module's `build` turns a problem and settings into a `Model`."""

from collections.abc import Callable

from hedgewatt.models.methods import app1, app2, box, dro, neutral, ro, sdp
from hedgewatt.models.model import Model
from hedgewatt.models.problem import Problem
from hedgewatt.settings import Settings

METHODS: dict[str, Callable[[Problem, Settings], Model]] = {
    "dro": dro.build,
    "app1": app1.build,
    "app2": app2.build,
    "sdp": sdp.build,
    "ro": ro.build,
    "box": box.build,
    "neutral": neutral.build,
}

"""Studies for the tests of areas and ADMM."""

from dataclasses import replace

from hedgewatt.analysis.request import Request
from hedgewatt.inputs.bundled import bundled_case, bundled_prices
from hedgewatt.settings import Settings


def bundled_request(name, **settings):
    return Request(bundled_case(name), bundled_prices(name), Settings(**settings))


def bundled_study(name):
    return bundled_request(name).study


def with_case(study, **changes):
    return replace(study, case=replace(study.case, **changes))

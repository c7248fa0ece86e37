"""Carrying the units' state from the end of one day into the next."""

from dataclasses import replace

from hedgewatt.aliases import Json
from hedgewatt.assets.fleet import KINDS
from hedgewatt.inputs.case import Case
from hedgewatt.uncertainty.study import Study

State = dict[str, Json]  # as `Result.end_state` gives it


def carries_state(case: Case) -> bool:
    return any(KINDS[unit.kind].has_state(unit) for unit in case.units)


def with_state(case: Case, state: State) -> Case:
    return replace(case, units=tuple(replace(unit, **state[unit.name]) for unit in case.units))


def starting_from(study: Study, state: State | None) -> Study:
    if state is None:
        return study
    planned = study.planned and starting_from(study.planned, state)
    return replace(study, case=with_state(study.case, state), planned=planned)


def free_state(case: Case) -> State:
    """A store goes back to the energy in its table."""
    return {unit.name: {"initial_mw": None, "initial_status_h": None} for unit in case.units}

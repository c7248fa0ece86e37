import numpy as np
import pytest

from hedgewatt.errors import InputError
from tests.support.auctions import EUROPE, NOMINATION, UNIT_CODES, UNITS, solved, xml_root

EVERY_UNIT = tuple(UNITS)


def document(solve, **options):
    return solve.file("entsoe", **NOMINATION | options)


def net_mw(root, unit_code=None):
    """What flows into the area counts up, and what flows out of it down."""
    total = 0
    for series in root.iter("TimeSeries"):
        points = [(int(p.findtext("position")), float(p.findtext("quantity"))) for p in series.iter("Point")]
        positions, mw = np.array(points).T
        assert positions.tolist() == list(range(1, len(points) + 1)) and mw.min() >= 0
        is_production = series.findtext("businessType") == "A01"
        assert series.findtext("in_Domain.mRID" if is_production else "out_Domain.mRID") == "10YFI-1--------U"
        if series.findtext("marketEvaluationPoint.mRID") == unit_code:
            total = total + (mw if is_production else -mw)
    return total


@pytest.mark.parametrize(
    ("date", "minutes", "start", "end"),
    [
        ("2026-06-10", 60, "2026-06-09T22:00Z", "2026-06-10T22:00Z"),
        ("2026-03-29", 60, "2026-03-28T23:00Z", "2026-03-29T22:00Z"),
        ("2026-10-25", 15, "2026-10-24T22:00Z", "2026-10-25T23:00Z"),
    ],
)
def test_a_nomination_holds_the_schedule(date, minutes, start, end):
    solve = solved(EVERY_UNIT, date=date, minutes=minutes, **EUROPE)
    total, by_unit = xml_root(document(solve)), xml_root(document(solve, unit_eic=UNIT_CODES))
    np.testing.assert_allclose(net_mw(total), np.sum(list(solve.rounded_mw.values()), axis=0), atol=1e-9)
    for name, code in UNIT_CODES.items():
        assert net_mw(by_unit, code).tolist() == solve.rounded_mw[name]
    assert min(solve.rounded_mw["Store"]) < 0
    assert {(item.findtext("start"), item.findtext("end")) for item in total.iterfind(".//*[start]")} == {
        (start, end)
    }
    assert {item.text for item in total.iter("resolution")} == {f"PT{minutes}M"}
    assert len({series.findtext("mRID") for series in by_unit.iter("TimeSeries")}) == 5


def test_a_revision_keeps_the_documents_name():
    solve = solved(EVERY_UNIT, **EUROPE)
    first, second = xml_root(document(solve)), xml_root(document(solve, revision=2))
    assert first.findtext("mRID") == second.findtext("mRID")
    assert [root.findtext("revisionNumber") for root in (first, second)] == ["1", "2"]
    assert second.findtext("TimeSeries/version") == "2"


def test_the_notes_name_what_the_document_leaves_out():
    notes = " ".join(document(solved(EVERY_UNIT, **EUROPE).copy(contracts=[{"name": "Base 2026"}])).notes)
    for words in (
        "sells nothing",
        "North, South are all nominated",
        "contracts are not taken off",
        "ever sent",
    ):
        assert words in notes


@pytest.mark.parametrize(
    ("changes", "options", "words"),
    [
        ({"bid": "curve"}, {}, "cannot hold offer curves.*--bid schedule"),
        ({"bid": "blocks"}, {}, "cannot hold blocks"),
        ({"timezone": None}, {}, "no time zone"),
        ({"minutes": 20}, {}, "these last 20"),
        ({}, dict.fromkeys(NOMINATION), "Give sender_eic .* Give receiver_eic .* Give area_eic"),
        ({}, {"area_eic": "<FI>"}, "an EIC code of 16 characters"),
        ({}, {"area_eic": "10YFI-2--------U"}, "typing error"),
        ({}, {"unit_eic": {"Base": UNIT_CODES["Base"]}}, "unit_eic for Gas, Peak, Store"),
        ({}, {"revision": 0}, "a whole number from 1 to 999"),
    ],
)
def test_what_cannot_be_nominated_is_refused(changes, options, words):
    with pytest.raises(InputError, match=words):
        document(solved(EVERY_UNIT, **EUROPE | changes), **options)


@pytest.mark.parametrize(
    "code", ["10YNO-1--------2", "10Y1001A1001A82H", "10YAL-KESH-----5", "10Y1001C--00100H"]
)
def test_published_area_codes_pass_their_check(code):
    assert xml_root(document(solved(EVERY_UNIT, **EUROPE), area_eic=code)).findtext("domain.mRID") == code

import numpy as np
import pytest

from hedgewatt.analysis.backtest.metrics import breach_rate, drawdown, kept, realised_cvar
from hedgewatt.analysis.backtest.sweep import realised_frontier

DATES = [f"2024-01-0{index}" for index in range(1, 9)]
PERFECT = np.full(8, 200.0)
PROFITS = {
    0.0: np.array([-100.0, 200, 200, 200, -5, 10, 10, 10]),
    0.5: np.array([-20.0, 150, 150, 150, -60, 100, 100, 100]),
    1.0: np.array([5.0, 20, 20, 20, 190, 190, 190, 190]),
}


@pytest.mark.parametrize(("beta", "expected"), [(0.8, 1.5), (0.75, (1 + 2 + 3 / 2) / 2.5), (0.99, 1)])
def test_realised_cvar_counts_the_edge_day_in_part(beta, expected):
    assert realised_cvar(np.arange(10.0, 0, -1), beta) == pytest.approx(expected)


@pytest.mark.parametrize(("profits", "expected"), [([5, -2, 1, -4, 9, -1], 5), ([-3, 1], 3), ([1, 2], 0)])
def test_drawdown_runs_from_the_highest_earlier_total(profits, expected):
    assert drawdown(np.array(profits, float)) == expected


def test_rounding_noise_breaks_no_promise():
    assert breach_rate(np.array([-1e-6, 5, 3, 10]), np.array([0.0, 5, 4, 4])) == 0.25


def test_there_is_no_share_of_a_loss():
    assert kept(np.array([1.0, 2]), np.array([2.0, 2])) == 0.75
    assert kept(np.array([-9.0]), np.array([-3.0])) is None
    assert kept(np.zeros(2), np.zeros(2)) is None


@pytest.mark.parametrize(
    ("tail_loss", "weight", "words"),
    [
        (100, 0.0, "within your limit"),
        (50, 0.5, "-60 on the worst: which breaks your limit"),
        (-5, 1.0, "mean profit of 5 or better"),
        (-6, None, "no weight kept"),
        (None, None, "state the mean loss"),
    ],
)
def test_the_weight_is_picked_on_the_earlier_days_and_reported_on_the_later(tail_loss, weight, words):
    sweep = realised_frontier(PROFITS, PERFECT, DATES, 0.75, tail_loss)
    assert sweep["recommended_weight"] == weight
    assert words in sweep["message"]
    assert sweep["split_day"] == "2024-01-05"
    assert sweep["points"][1]["later"] == {"mean_profit": 60, "kept": 0.3, "realised_cvar": -60}

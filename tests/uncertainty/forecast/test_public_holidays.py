import numpy as np
import pytest

from hedgewatt.errors import InputError
from hedgewatt.settings import Settings
from hedgewatt.uncertainty.forecast.public_holidays import holiday_country
from hedgewatt.uncertainty.sampling import prepare
from tests.support.markets import by_day, day, fleet, history_of, synthetic_prices


@pytest.mark.parametrize(
    ("asked", "nodes", "zone", "country"),
    [
        (None, ["HB_NORTH"], "America/Chicago", "US"),
        (None, ["Hub"], "Europe/Madrid", "ES"),
        (None, ["Hub"], "Europe/Berlin", None),
        (None, ["DE-LU"], "Europe/Berlin", "DE"),
        (None, ["FR", "BE"], "Europe/Berlin", "FR"),
        (None, ["NO2"], None, "NO"),
        (None, ["NP"], None, None),
        (None, ["ME", "NH", "VT"], None, None),
        (None, ["DE"], "America/New_York", "US"),
        (None, ["Hub"], "Etc/GMT+5", None),
        ("us-tx", ["DE"], None, "US-TX"),
        ("none", ["DE"], None, None),
    ],
)
def test_the_country_is_taken_only_where_it_is_plain(asked, nodes, zone, country):
    history = history_of(synthetic_prices(2, nodes=nodes))
    assert holiday_country(asked, history, nodes[:1], zone) == country


@pytest.mark.parametrize("asked", ["Narnia", "XX", "DE-XX", "", "utils"])
def test_an_unknown_country_is_refused(asked):
    with pytest.raises(InputError, match="ISO code such as DE"):
        holiday_country(asked, history_of(synthetic_prices(2)), ["North"], None)


def test_a_holiday_is_forecast_like_a_sunday():
    prices = synthetic_prices(64, first="2024-08-01")
    prices.loc["2024-10-03"] -= 8  # the Day of German Unity, a Thursday, costs what a weekend does
    history = history_of(prices)

    def forecast(country):
        settings = Settings(centre="forecast", date=day("2024-10-03"), holidays=country, window=14)
        return prepare(fleet(), history, settings).samples.mean(axis=0)

    known, unknown = (np.abs(forecast(country) - by_day(prices)[-1]).mean() for country in ("DE", "FR"))
    assert known < 0.6 * unknown

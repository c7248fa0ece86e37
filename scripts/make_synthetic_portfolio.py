"""Write the portfolio's synthetic fuel prices, wind, sun and power prices. The seed is fixed.

Run `python -m scripts.make_synthetic_portfolio`. The units, outages and contracts are not generated.
"""

import numpy as np
import pandas as pd

from scripts.make_synthetic_prices import FOLDER, history, persistent, write

CASE = FOLDER.parent / "portfolio"
FIRST_DAY, LAST_PRICED_DAY, LAST_DAY = "2025-07-01", "2025-12-31", "2026-01-07"
WIND_MW, SOLAR_MW = 200, 120
# The plant that sets the price on an ordinary day.
MARGINAL_HEAT_RATE, MARGINAL_CO2_T_PER_MWH = 9.3, 0.5


def fuel_prices(random: np.random.Generator) -> pd.DataFrame:
    """A quote on each weekday. Gas is dearer in winter."""
    days = pd.bdate_range(pd.Timestamp(FIRST_DAY) - pd.Timedelta(days=7), LAST_PRICED_DAY, name="date")
    winter = np.cos(2 * np.pi * (days.day_of_year.to_numpy() - 15) / 365)
    gas = 3.5 * np.exp(0.12 * winter + 0.10 * persistent(random, len(days), 0.93))
    co2 = 24 * np.exp(0.06 * persistent(random, len(days), 0.97))
    return pd.DataFrame({"gas (USD/MMBtu)": gas, "co2 (USD/t)": co2}, days).round(2)


def availability(random: np.random.Generator) -> pd.DataFrame:
    """Wind in spells of about a day, and sun by season and cloud."""
    stamps = pd.date_range(FIRST_DAY, f"{LAST_DAY} 23:00", freq="h", name="timestamp")
    wind = WIND_MW / (1 + np.exp(0.6 - 1.5 * persistent(random, len(stamps), 0.97)))
    summer = np.cos(2 * np.pi * (stamps.day_of_year.to_numpy() - 172) / 365)
    from_noon = (stamps.hour.to_numpy() + 0.5 - 12.5) / (6 + 1.4 * summer)
    clear = 1 / (1 + np.exp(-1.4 - persistent(random, len(stamps) // 24, 0.5).repeat(24)))
    sun = SOLAR_MW * (0.82 + 0.18 * summer) * clear * np.cos(np.pi / 2 * from_noon.clip(-1, 1))
    return pd.DataFrame({"Wind (MW)": wind, "Solar (MW)": sun}, stamps)


def power_prices(fuels: pd.DataFrame, available: pd.DataFrame) -> pd.DataFrame:
    """The other cases' daily pattern, scaled by the cost of fuel. Wind and sun lower it."""
    pattern = history({"Hub": 1.0, "West": 1.0}, seed=8).loc[FIRST_DAY:LAST_PRICED_DAY]
    cost = fuels @ np.array([MARGINAL_HEAT_RATE, MARGINAL_CO2_T_PER_MWH])
    known_cost = cost.shift(freq="1D").reindex(pattern.index, method="ffill")
    weather = available.loc[pattern.index] @ np.array([1 / WIND_MW, 0.8 / SOLAR_MW])
    return (1.25 * pattern).mul(known_cost, axis=0) - np.outer(weather, [9.0, 20.0])


def tables() -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    random = np.random.default_rng(7)
    fuels, available = fuel_prices(random), availability(random)
    return fuels, available, power_prices(fuels, available)


def main() -> None:
    fuels, available, prices = tables()
    fuels.to_csv(CASE / "fuels.csv", float_format="%.2f", lineterminator="\n")
    available.to_csv(
        CASE / "availability.csv", float_format="%.0f", date_format="%Y-%m-%d %H:%M", lineterminator="\n"
    )
    write("portfolio", prices)


if __name__ == "__main__":
    main()

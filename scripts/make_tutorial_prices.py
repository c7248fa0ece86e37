"""`python -m scripts.make_tutorial_prices`: synthetic prices, laid out as ENTSO-E's exports are."""

import csv
from pathlib import Path

import pandas as pd

from scripts.make_synthetic_prices import history

FOLDER = Path(__file__).resolve().parents[1] / "examples" / "tutorial"
FILES = {"summer": ("2025-06-01", "2025-09-15"), "2025-09-16": ("2025-09-16", "2025-09-16")}


def export(prices: pd.Series) -> str:
    periods = [
        f"{time:%d.%m.%Y %H:%M} - {time + pd.Timedelta(hours=1):%d.%m.%Y %H:%M}" for time in prices.index
    ]
    columns = {
        "Day-ahead Price [EUR/MWh]": prices.map("{:.2f}".format).to_numpy(),
        "Currency": "EUR",
        "BZN|DK1": "",
    }
    return pd.DataFrame({"MTU (CET/CEST)": periods, **columns}).to_csv(
        index=False, quoting=csv.QUOTE_ALL, lineterminator="\n"
    )


def main() -> None:
    prices = history({"DK1": 80.0}, seed=11)["DK1"]
    for name, (first, last) in FILES.items():
        (FOLDER / f"synthetic-prices-{name}.csv").write_text(export(prices[first:last]))


if __name__ == "__main__":
    main()

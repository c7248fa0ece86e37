"""Synthetic files in the layouts of Pacific markets, and in those that spreadsheets make."""

import datetime
from functools import partial

from tests.support.price_layouts import days_of, each_price, layout
from tests.support.price_periods import as_csv, as_workbook, wide

LAYOUTS = {}
berlin = partial(layout, LAYOUTS, "Europe/Berlin")


@layout(LAYOUTS, "Australia/Brisbane", "NSW1", minutes=5, currency="AUD")
def aemo_price_and_demand(periods):
    rows = (
        [node, f"{p.end:%Y/%m/%d %H:%M:%S}", 7000.5, price, "TRADE"] for p, node, price in each_price(periods)
    )
    return "REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE\n" + as_csv(rows)


@layout(LAYOUTS, "Australia/Brisbane", "NSW1", "SA1", minutes=5, currency="AUD")
def aemo_dispatch_archive(periods):
    head = "C,SYNTHETIC,DISPATCH,AEMO,PUBLIC,2025/01/02,00:00:33\n"
    head += "I,DISPATCH,PRICE,5,SETTLEMENTDATE,RUNNO,REGIONID,INTERVENTION,RRP,RAISEREGRRP,LASTCHANGED\n"
    rows = (
        [
            "D",
            "DISPATCH",
            "PRICE",
            5,
            f"{p.end:%Y/%m/%d %H:%M:%S}",
            1,
            node,
            run,
            price + run,
            9.5,
            f"{p.start:%Y/%m/%d %H:%M}:07",
        ]
        for p, node, price in each_price(periods)
        for run in (0, 1)
    )
    return head + as_csv(rows) + "C,END OF REPORT,7\n"


@layout(LAYOUTS, "Asia/Tokyo", "システム", "東京", minutes=30, currency="JPY")
def jepx(periods):
    header = "受渡日,時刻コード,売り入札量(kWh),約定総量(kWh),"
    header += "システムプライス(円/kWh),エリアプライス東京(円/kWh)\n"
    rows = (
        [f"{p.start:%Y/%m/%d}", p.number, 27000, 17000, *(x / 1000 for x in p.prices.values())]
        for p in periods
    )
    return (header + as_csv(rows)).encode("cp932")


@layout(LAYOUTS, "Pacific/Auckland", "ABC0221", "XYZ2201", minutes=30, currency="$")
def new_zealand(periods):
    rows = ([p.start.date(), p.number, node, price] for p, node, price in each_price(periods))
    return "TradingDate,TradingPeriod,PointOfConnection,DollarsPerMegawattHour\n" + as_csv(rows)


@berlin("SPP", "Price Hill", "bus1", "LOAD_ZONE_A")
def own_wide(periods):
    return wide(periods)


@berlin(*map(str, range(1, 31)))
def own_wide_with_numbered_nodes(periods):
    return wide(periods)


@berlin("7", "12", minutes=30)
def own_long(periods):
    return "timestamp,node,price\n" + as_csv(
        [f"{p.start:%Y-%m-%d %H:%M}", n, x] for p, n, x in each_price(periods)
    )


@berlin("price")
def no_header(periods):
    return as_csv([f"{p.start:%Y-%m-%d %H:%M}", p.prices["price"]] for p in periods)


@berlin("A", "B")
def pandas_series_with_no_time_header(periods):
    return wide(periods, "", lambda p: p.start)


@berlin("A", "B", minutes=15)
def ends_on_the_true_clock(periods):
    return wide(periods, "Interval ending", lambda p: f"{p.end:%Y-%m-%d %H:%M}")


@berlin("A", "B")
def ends_up_to_24_00(periods):
    return wide(periods, "Time", lambda p: f"{p.start:%Y-%m-%d} {p.hour_ending:02}:00")


@berlin("price")
def midnight_closes_the_day(periods):
    rows = ([p.start.date(), f"{p.wall_end:%H:%M}", p.prices["price"]] for p in periods)
    return "Date,Time,Price\n" + as_csv(rows)


@berlin("A")
def year_month_day_and_hours_from_0(periods):
    rows = ([p.start.year, p.start.month, p.start.day, p.start.hour, p.prices["A"]] for p in periods)
    return "Year,Month,Day,Hour,A\n" + as_csv(rows)


@berlin("A", minutes=15)
def spreadsheet_day_numbers(periods):
    zero = datetime.datetime(1899, 12, 30)
    return wide(
        periods, "Date", lambda p: f"{(p.start.replace(tzinfo=None) - zero) / datetime.timedelta(days=1):.5f}"
    )


@berlin("A", "B")
def workbook_with_real_times(periods):
    rows = ([p.start.replace(tzinfo=None), *p.prices.values()] for p in periods)
    return as_workbook(
        {"Sheet1": [[], [None, "Synthetic"], [None, "Time", "A", "B"], *([None, *row] for row in rows)]}
    )


@berlin("price")
def workbook_with_each_date_once(periods):
    rows = ([p.start.date() if p.number == 1 else None, p.start.time(), p.prices["price"]] for p in periods)
    return as_workbook({"Sheet1": [["Date", "Hour", "Price"], *rows]})


@berlin("price")
def days_across(periods):
    days = days_of(periods)
    rows = (
        [hour, *(group[hour - 1].prices["price"] if group[hour - 1 :] else "" for _, group in days)]
        for hour in range(1, 26)
    )
    return as_csv([["Hour", *(day for day, _ in days)], *rows])


@berlin("A", "B", currency="EUR")
def two_header_rows(periods):
    rows = ([f"{p.start:%Y-%m-%d %H:%M}", p.prices["A"], 1.5, p.prices["B"], 2.5] for p in periods)
    return ",A,,B,\nTime,Price [€],Volume,Price [€],Volume\n" + as_csv(rows)

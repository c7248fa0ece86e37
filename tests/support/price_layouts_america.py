"""Synthetic files in the layouts of North American markets."""

import io
import zipfile
from functools import partial

from tests.support.price_layouts import days_of, each_price, layout, us_time
from tests.support.price_periods import as_csv, as_workbook, source

LAYOUTS = {}
eastern = partial(layout, LAYOUTS, "America/New_York", currency="USD")
central = partial(layout, LAYOUTS, "America/Chicago", currency="USD")
_NYISO = ["Time Stamp", "Name", "PTID", "LBMP ($/MWHr)", "Marginal Cost Losses ($/MWHr)"]


@eastern("EAST HUB", "WEST HUB")
def pjm(periods):
    header = "datetime_beginning_utc,datetime_beginning_ept,pnode_id,pnode_name,type,zone,"
    header += "system_energy_price_da,total_lmp_da,congestion_price_da,row_is_current,version_nbr\n"
    return header + as_csv(
        [us_time(p.utc), us_time(p.start), 7, node, "HUB", "", 1.5, price + (not current), 0.5, current, 1]
        for p, node, price in each_price(periods)
        for current in (False, True)
    )


@eastern("N.Y.C.", "H Q")
def nyiso_day_ahead(periods):
    return [
        source(
            as_csv(
                [_NYISO, *([f"{p.start:%m/%d/%Y %H:%M}", n, 617, x, 0.1] for p, n, x in each_price(group))]
            ),
            f"{day:%Y%m%d}damlbmp_zone.csv",
        )
        for day, group in days_of(periods)
    ]


@eastern("N.Y.C.", "WEST", minutes=5)
def nyiso_real_time(periods):
    return as_csv(
        [_NYISO, *([f"{p.end:%m/%d/%Y %H:%M:%S}", n, 617, x, 0.1] for p, n, x in each_price(periods))]
    )


@eastern("N.Y.C.", "WEST")
def nyiso_with_zone_column(periods):
    rows = (
        [f"{p.start:%m/%d/%Y %H:%M}", p.start.tzname(), n, 617, x, 0.1] for p, n, x in each_price(periods)
    )
    return as_csv([[_NYISO[0], "Time Zone", *_NYISO[1:]], *sorted(rows, key=lambda row: row[4])])


@eastern(".H.INTERNAL_HUB", ".Z.MAINE")
def isone_daily_report(periods):
    header = ["H", "Date", "Hour Ending", "Location ID", "Location Name", "Location Type"]
    rows = [
        [
            "D",
            f"{p.start:%m/%d/%Y}",
            f"{p.hour_ending:02}{'X' * p.start.fold}",
            4000,
            node,
            "HUB",
            price,
            9.5,
            0,
        ]
        for p, node, price in each_price(periods)
    ]
    return as_csv(
        [
            ["C", "Synthetic Hourly LMP Report"],
            ["C", "Report generated: 01/02/2025 13:07:54 EST"],
            [*header, "Locational Marginal Price", "Energy Component", "Congestion Component"],
            ["H", "Date", "HE", "String", "String", "String", "Number", "Number", "Number"],
            *rows,
            ["T", f"{len(rows)} lines"],
        ]
    )


@eastern("CT", "ME")
def isone_workbook(periods):
    header = ["Date", "Hr_End", "DA_Demand", "RT_Demand", "DA_LMP", "DA_EC", "RT_LMP", "Dry_Bulb"]
    sheets = {
        node: [
            header,
            *([p.start.date(), f"{p.hour_ending:02}", 900, 910, p.prices[node], 3, 4, 5] for p in periods),
        ]
        for node in periods[0].prices
    }
    return as_workbook({"Notes": [["Synthetic"], ["Date", "The calendar day"]], **sheets})


@central("HB_NORTH", "LZ_WEST")
def ercot_workbook_in_a_zip(periods):
    header = [
        "Delivery Date",
        "Hour Ending",
        "Repeated Hour Flag",
        "Settlement Point",
        "Settlement Point Price",
    ]
    sheets = {
        f"{day:%b %d}": [header]
        + [
            [f"{day:%m/%d/%Y}", f"{p.hour_ending:02}:00", "NY"[p.start.fold], n, x]
            for p, n, x in each_price(group)
        ]
        for day, group in days_of(periods)
    }
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("synthetic.xlsx", as_workbook(sheets))
    return stream.getvalue()


@central("HB_NORTH", "LZ_WEST")
def ercot_hours_1_to_25_without_a_flag(periods):
    rows = ([f"{p.start:%m/%d/%Y}", f"{p.number:02}:00", n, f" {x}"] for p, n, x in each_price(periods))
    return "DeliveryDate,HourEnding,SettlementPoint,SettlementPointPrice\n" + as_csv(rows)


@central("HB_NORTH", "LZ_WEST", minutes=15)
def ercot_real_time(periods):
    header = "DeliveryDate,DeliveryHour,DeliveryInterval,SettlementPointName,SettlementPointType,"
    return f"{header}SettlementPointPrice,DSTFlag\n" + as_csv(
        [f"{p.start:%m/%d/%Y}", p.hour_ending, p.start.minute // 15 + 1, n, n[:2], x, "NY"[p.start.fold]]
        for p, n, x in each_price(periods)
    )


def _caiso_rows(periods):
    return sorted(
        (
            [
                p.utc.isoformat(),
                p.start.date(),
                25 if p.start.fold else p.hour_ending,
                0,
                node,
                "DAM",
                kind,
                value,
            ]
            for p, node, price in each_price(periods)
            for kind, value in (("LMP", price), ("MCC", 0.0), ("MCE", 31.5))
        ),
        key=lambda row: row[-1],
    )


_CAISO = [
    "INTERVALSTARTTIME_GMT",
    "OPR_DT",
    "OPR_HR",
    "OPR_INTERVAL",
    "NODE",
    "MARKET_RUN_ID",
    "LMP_TYPE",
    "MW",
]


@layout(LAYOUTS, "America/Los_Angeles", "TH_NORTH", "TH_SOUTH", currency="USD")
def caiso(periods):
    return as_csv([_CAISO, *_caiso_rows(periods)])


@layout(LAYOUTS, "America/Los_Angeles", "TH_NORTH", "TH_SOUTH", currency="USD")
def caiso_without_utc(periods):
    return as_csv(row[1:] for row in [_CAISO, *_caiso_rows(periods)])


@layout(LAYOUTS, "Etc/GMT+5", "ONE.HUB", "TWO.HUB", currency="USD")
def miso(periods):
    def text(day, group):
        rows = [
            [node, "Hub", kind, *(p.prices[node] if kind == "LMP" else "-.92" for p in group)]
            for kind in ("LMP", "MCC", "MLC")
            for node in group[0].prices
        ]
        header = ["Node", "Type", "Value", *(f"HE {hour}" for hour in range(1, 25))]
        zone = ["", "", "", "All Hours-Ending are Eastern Standard Time (EST)"]
        return as_csv([["Synthetic LMPs"], [f"{day:%m/%d/%Y}"], [], zone, header, *rows])

    return [source(text(day, group), f"miso_{day:%j}.csv") for day, group in days_of(periods)]


def _spp(periods):
    return "Interval,GMTIntervalEnd,Settlement Location,Pnode,LMP,MLC,MCC,MEC\n" + as_csv(
        [f"{p.end:%m/%d/%Y %H:%M:%S}", f"{p.utc_end:%m/%d/%Y %H:%M:%S}", n, n[:4], x, 0.1, 0.2, 0.3]
        for p, n, x in each_price(periods)
    )


@central("NORTH_HUB", "SOUTH_HUB")
def spp_day_ahead(periods):
    return _spp(periods)


@central("NORTH_HUB", "SOUTH_HUB", minutes=5)
def spp_real_time(periods):
    return _spp(periods)


@layout(LAYOUTS, "Etc/GMT+5", "price", currency="CAD")
def ieso(periods):
    titles = "\\\\Synthetic HOEP Report,,,,\n\\\\Created at 2025-01-31 08:02:24,,,,\n"
    rows = ([p.start.date(), p.hour_ending, f"{p.prices['price']:,}", 11.5, 0.2] for p in periods)
    return titles + "Date,Hour,HOEP,Hour 1 Predispatch,OR 10 Min Sync\n" + as_csv(rows)


@layout(LAYOUTS, "America/Edmonton", "price", currency="CAD")
def aeso(periods):
    def hour(p):  # in spring, the hour that ends as the clocks change is labelled by the new time
        return p.end.hour if p.end.dst() and not p.start.dst() else p.hour_ending

    rows = (
        [f"{p.start:%m/%d/%Y} {hour(p):02}{'*' * p.start.fold}", p.prices["price"], 50.1, 9900]
        for p in periods
    )
    return 'Pool Price\n\n""\n\nDate (HE),Price ($),30Ravg ($),AIL Demand (MW)\n' + as_csv(
        reversed(list(rows))
    )


@layout(LAYOUTS, "America/Chicago", "HB_NORTH", "LZ_WEST", minutes=15)
def gridstatus(periods):
    header = ",Time,Interval Start,Interval End,Market,Location,Location Type,LMP,Energy,Congestion,Loss\n"
    return header + as_csv(
        [index, p.start, p.start, p.end, "REAL_TIME_15_MIN", node, node[:2], price, 20.5, 1.5, 0.5]
        for index, (p, node, price) in enumerate(each_price(periods))
    )

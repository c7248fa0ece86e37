"""Synthetic files in the layouts of European markets."""

import datetime
import json
from functools import partial

from tests.support.price_layouts import comma, days_of, each_price, layout
from tests.support.price_periods import as_csv, as_workbook, source

LAYOUTS = {}
central = partial(layout, LAYOUTS, "Europe/Berlin", currency="EUR")
_IN_BERLIN = {"timezone": "Europe/Berlin"}


def _with_blank_spring_hour(periods, row, blank):
    for period in periods:
        yield row(period)
        if period.end.dst() and not period.start.dst():
            yield blank(period.wall_end)


def _entsoe_old(periods):
    def span(start):
        return f"{start:%d.%m.%Y %H:%M} - {start + datetime.timedelta(hours=1):%d.%m.%Y %H:%M}"

    rows = _with_blank_spring_hour(
        periods, lambda p: [span(p.start), p.prices["AT"], "EUR"], lambda t: [span(t), "", ""]
    )
    header = ["MTU (CET/CEST)", "Day-ahead Price [EUR/MWh]", "Currency", "BZN|AT"]
    return as_csv([header, *rows, [span(periods[-1].end), "n/e", ""]], quoting=1)


@central("AT")
def entsoe_old(periods):
    return _entsoe_old(periods)


@central("AT")
def entsoe_with_whole_lines_quoted(periods):
    return as_csv([line] for line in _entsoe_old(periods).splitlines())


@central("FI", minutes=15)
def entsoe_new_per_kwh(periods):
    def time(t):
        near_change = t.hour == 2 and t.utcoffset() != t.replace(fold=1 - t.fold).utcoffset()
        return f"{t:%d/%m/%Y %H:%M:%S}" + (f" ({t.tzname()})" if near_change else "")

    header = "MTU (CET/CEST),Area,Sequence,Day-ahead Price (EUR/kWh),Intraday Period (CET/CEST),"
    rows = (
        [f"{time(p.start)} - {time(p.end)}", "BZN|FI", "Sequence 1", p.prices["FI"] / 1000, "", ""]
        for p in periods
    )
    return f"{header}Intraday Price (EUR/MWh)\n" + as_csv(sorted(rows, key=lambda row: row[3]))


@central("Deutschland/Luxemburg", "Italien (Nord)")
def smard_german(periods):
    nodes = [f"{node} [€/MWh] Originalauflösungen" for node in (*periods[0].prices, "DE/AT/LU")]
    rows = (
        [f"{p.start:%d.%m.%Y %H:%M}", f"{p.wall_end:%d.%m.%Y %H:%M}", *map(comma, p.prices.values()), "-"]
        for p in periods
    )
    return "\ufeff" + as_csv([["Datum von", "Datum bis", *nodes], *rows], ";")


@central("Germany/Luxembourg", "Denmark 1", minutes=15)
def smard_english(periods):
    def time(t):
        return f"{t:%b} {t.day}, {t.year} {t.hour % 12 or 12}:{t:%M} {'AP'[t.hour // 12]}M"

    nodes = [f"{node} [€/MWh] Calculated resolutions" for node in periods[0].prices]
    rows = ([time(p.start), time(p.end), *(f"{x:,.2f}" for x in p.prices.values())] for p in periods)
    return as_csv([["Start date", "End date", *nodes], *rows], ";")


@central("SYS", "Tromsø")
def nord_pool_old(periods):
    def time(start):
        return [f"{start:%d-%m-%Y}", f"{start:%H}\xa0-\xa0{(start.hour + 1) % 24:02}"]

    rows = _with_blank_spring_hour(
        periods, lambda p: [*time(p.start), *p.prices.values()], lambda t: [*time(t), "", ""]
    )
    titles = "Synthetic Prices in EUR/MWh,,,\nData was last updated 11-10-2025,,,\n"
    return (titles + as_csv([["Date", "Hours", *periods[0].prices], *rows])).encode("cp1252")


@central("NO1", "SE3", minutes=15)
def nord_pool_portal(periods):
    header = ["Delivery Start (CET)", "Delivery End (CET)", *(f"{n} Price (EUR)" for n in periods[0].prices)]
    rows = (
        [f"{p.start:%d.%m.%Y %H:%M:%S}", f"{p.end:%d.%m.%Y %H:%M:%S}", *p.prices.values()] for p in periods
    )
    return as_csv([header, *rows], ";")


@layout(LAYOUTS, "Europe/Madrid", "Portugal", "Spain", currency="EUR")
def omie(periods):
    def text(day, group):
        rows = ([day.year, f"{day:%m}", f"{day:%d}", p.number, *p.prices.values(), ""] for p in group)
        return "MARGINALPDBC;\n" + as_csv(rows, ";") + "*\n"

    return [source(text(day, group), f"marginalpdbc_{day:%Y%m%d}.1") for day, group in days_of(periods)]


@layout(LAYOUTS, "Europe/Madrid", "en el sistema español", "en el sistema portugués", currency="EUR")
def omie_report(periods):
    def text(day, group):
        title = ["Mercado sintético", "Fecha Emisión :01/01/2020 - 13:10", "", f"{day:%d/%m/%Y}"]
        rows = [
            [f"Precio marginal {n} (EUR/MWh)", *(comma(p.prices[n]) for p in group)] for n in group[0].prices
        ]
        volume = ["Energía total (MWh)", *["21.345,6"] * len(group)]
        return as_csv([title, [], ["", *(p.number for p in group)], *rows, volume], ";").encode("cp1252")

    return [source(text(day, group), f"report{day:%j}.txt") for day, group in days_of(periods)]


@central("price")
def epex_hours_across(periods):
    labels = [f"Hour {h}" for h in (1, 2, "3A", "3B", *range(4, 25))]

    def row(day, group):
        prices = {
            f"Hour {p.hour_ending}{'AB'[p.start.fold] * (p.hour_ending == 3)}": p.prices["price"]
            for p in group
        }
        return [f"{day:%d/%m/%Y}", *(prices.get(label, "") for label in labels), 1.5, 2.5]

    rows = [row(*day) for day in reversed(days_of(periods))]
    return "# Synthetic prices in EUR/MWh\n" + as_csv(
        [["Delivery day", *labels, "Baseload", "Peakload"], *rows]
    )


@central("PUN", "NORD", "SICI")
def gme(periods):
    rows = ([int(f"{p.start:%Y%m%d}"), p.number, *p.prices.values()] for p in periods)
    return as_workbook({"Prezzi": [["Data", "Ora", *periods[0].prices], *rows]})


@central("price")
def ote(periods):
    def sheet(day, group):
        rows = ([p.number, p.prices["price"], 2500.5, -12.5] for p in group)
        header = ["Hodina", "Cena (EUR/MWh)", "Množství\n(MWh)", "Saldo\n(MWh)"]
        return [[], [f"Syntetický denní trh - {day:%d.%m.%Y}"], [], header, *rows, ["Celkem", None, 60012, 1]]

    return as_workbook({f"{day:%j}": sheet(day, group) for day, group in days_of(periods)})


@layout(LAYOUTS, "Europe/Warsaw", "price", minutes=15, currency="PLN")
def pse(periods):
    def time(t):
        return f"{t:%H}{'a' * t.fold}:{t:%M}"

    rows = (
        [
            p.start.date(),
            f"{time(p.start)} - {time(p.end).replace('00:00', '24:00')}",
            comma(p.prices["price"]),
        ]
        for p in periods
    )
    return as_csv([["Doba handlowa", "OREB [Jednostka czasu od-do]", "RCE [zł/MWh]"], *rows], ";")


@central("DK1", "DK2")
def energinet(periods):
    rows = (
        [f"{p.utc:%Y-%m-%d %H:%M}", f"{p.start:%Y-%m-%d %H:%M}", n, comma(x * 7.46), comma(x)]
        for p, n, x in each_price(periods)
    )
    return "HourUTC;HourDK;PriceArea;SpotPriceDKK;SpotPriceEUR\n" + as_csv(reversed(list(rows)), ";")


@layout(LAYOUTS, "Europe/Athens", "Greece", currency="EUR")
def ember(periods):
    rows = (
        [n, "GRC", f"{p.utc:%Y-%m-%d %H:%M:%S}", f"{p.start:%Y-%m-%d %H:%M:%S}", x]
        for p, n, x in each_price(periods)
    )
    return "Country,ISO3 Code,Datetime (UTC),Datetime (Local),Price (EUR/MWhe)\n" + as_csv(rows)


@layout(LAYOUTS, "Europe/Madrid", "España", "Francia")
def esios(periods):
    rows = (
        [600, "Precio mercado SPOT Diario", len(n), n, x, p.start.isoformat()]
        for p, n, x in each_price(periods)
    )
    return "id;name;geoid;geoname;value;datetime\n" + as_csv(rows, ";")


@layout(LAYOUTS, "Europe/Tallinn", "NPS Eesti", "NPS Soome")
def elering(periods):
    rows = (
        [int(p.utc.timestamp()), f"{p.start:%d.%m.%Y %H:%M}", *map(comma, p.prices.values())] for p in periods
    )
    header = ["Ajatempel (UTC)", "Kuupäev (Eesti aeg)", *periods[0].prices]
    return as_csv([header, *rows], ";", quoting=1).encode("latin-1")


@central("DE-LU", minutes=15)
def energy_charts(periods):
    header = 'Datum (MEZ),Erneuerbar,Day Ahead Auktion (DE-LU)\n,Leistung (MW),"Preis (EUR/MWh, EUR/tCO2)"\n'
    return header + as_csv(
        [p.start.isoformat(timespec="minutes"), 31000.5, p.prices["DE-LU"]] for p in periods
    )


@central("price", options=_IN_BERLIN)
def energy_charts_json(periods):
    seconds, prices = [int(p.utc.timestamp()) for p in periods], [p.prices["price"] for p in periods]
    return json.dumps({"unix_seconds": seconds, "price": prices, "unit": "EUR / MWh", "deprecated": False})


@central("price", options=_IN_BERLIN)
def awattar_json(periods):
    def record(p):
        times = {
            "start_timestamp": int(p.utc.timestamp() * 1000),
            "end_timestamp": int(p.utc_end.timestamp() * 1000),
        }
        return times | {"marketprice": p.prices["price"], "unit": "Eur/MWh"}

    return json.dumps({"object": "list", "data": [record(period) for period in periods]})


@layout(LAYOUTS, "Europe/Berlin", "price")
def retailer_in_cents(periods):
    rows = (
        [
            f"{p.start:%d.%m.%Y}",
            f"{p.start:%H:%M}",
            p.start.tzname(),
            f"{p.end:%H:%M}",
            p.end.tzname(),
            f"{x / 10:.3f}".replace(".", ","),
        ]
        for p, _, x in each_price(periods)
    )
    return "Datum;von;Zeitzone von;bis;Zeitzone bis;Spotmarktpreis in ct/kWh\n" + as_csv(rows, ";")


@layout(LAYOUTS, "Europe/London", "APXMIDP", "N2EXMIDP", minutes=30, currency="GBP")
def elexon(periods):
    rows = (
        [f"{p.utc:%Y-%m-%dT%H:%M:%SZ}", n, p.start.date(), p.number, x, 800.5]
        for p, n, x in each_price(periods)
    )
    return "StartTime,DataProvider,SettlementDate,SettlementPeriod,Price,Volume\n" + as_csv(rows)


@layout(LAYOUTS, "Europe/London", "price", minutes=30, currency="GBP")
def british_periods(periods):
    return "Date,Period,Price (£/MWh)\n" + as_csv(
        [f"{p.start:%d-%b-%y}", p.number, p.prices["price"]] for p in periods
    )

"""Synthetic answers in the layouts of market data services: JSON, XML and Parquet."""

import io
import json
from functools import partial

import numpy as np
import pandas as pd
from arro3.core import Array, DataType, Table
from arro3.io import write_parquet

from tests.support.price_layouts import comma, days_of, each_price, layout

LAYOUTS = {}
berlin = partial(layout, LAYOUTS, "Europe/Berlin")
_IN_BERLIN = {"timezone": "Europe/Berlin"}
_CODES = {"ES": "10YES-REE------0", "FI": "10YFI-1--------U"}


def zulu(time):
    return f"{time:%Y-%m-%dT%H:%M}Z"


def elements(**fields):
    return "".join(
        f"<{name.replace('__', '.')}>{text}</{name.replace('__', '.')}>" for name, text in fields.items()
    )


def entsoe_series(periods, node, curve="A03", **fields):
    """One day. Under curve type A03, a price that equals the last is omitted."""
    prices = [period.prices[node] for period in periods]
    points = "".join(
        elements(Point=elements(position=number, price__amount=price))
        for number, (last, price) in enumerate(zip([None, *prices], prices, strict=False), 1)
        if price != last or curve != "A03"
    )
    interval = elements(start=zulu(periods[0].utc), end=zulu(periods[-1].utc_end))
    resolution = f"PT{(periods[0].utc_end - periods[0].utc).seconds // 60}M"
    return elements(
        TimeSeries=f'<in_Domain.mRID codingScheme="A01">{_CODES[node]}</in_Domain.mRID>'
        + elements(currency_Unit__name="EUR", price_Measure_Unit__name="MWH", curveType=curve, **fields)
        + elements(Period=elements(timeInterval=interval, resolution=resolution) + points)
    )


def entsoe_document(*series):
    head = elements(type="A44", createdDateTime="2025-01-02T03:04:05Z")
    root = "Publication_MarketDocument"
    return f'<?xml version="1.0"?>\n<{root} xmlns="urn:synthetic">{head}{"".join(series)}</{root}>'


@berlin("ES", "FI", minutes=15, currency="EUR")
def entsoe_xml(periods):
    return entsoe_document(*(entsoe_series(day, node) for node in _CODES for _, day in days_of(periods)))


@layout(LAYOUTS, "America/Los_Angeles", "TH_NORTH", "TH_SOUTH", options={"timezone": "America/Los_Angeles"})
def caiso_xml(periods):
    def item(kind, offset):
        return elements(REPORT_HEADER=elements(MKT_TYPE="DAM")) + "".join(
            elements(
                REPORT_DATA=elements(DATA_ITEM=kind, RESOURCE_NAME=node, OPR_DATE=p.start.date())
                + elements(INTERVAL_NUM=p.number, INTERVAL_START_GMT=p.utc.isoformat())
                + elements(INTERVAL_END_GMT=p.utc_end.isoformat(), VALUE=price + offset)
            )
            for p, node, price in each_price(periods)
        )

    kinds = {"LMP_CONG_PRC": 1, "LMP_PRC": 0, "LMP_ENE_PRC": 2, "LMP_LOSS_PRC": 3}
    items = "".join(elements(REPORT_ITEM=item(*kind)) for kind in kinds.items())
    payload = elements(RTO=elements(name="CAISO") + items)
    return f'<m:OASISReport xmlns:m="urn:synthetic">{payload}</m:OASISReport>'


@layout(LAYOUTS, "Etc/GMT+5", "price", currency="CAD")
def ieso_xml(periods):
    def document(day, group):
        hours = (
            elements(PricingHour=p.number, ZonalPrice=p.prices["price"], LossPriceCapped=p.number / 8)
            for p in group
        )
        body = elements(DeliveryDate=day) + "".join(elements(HourlyPriceComponents=hour) for hour in hours)
        return elements(Document=elements(DocHeader=elements(CreatedAt="2021-01-02T12:31:15"), DocBody=body))

    return [document(*day) for day in days_of(periods)]


@berlin("A", "B")
def xml_with_attributes(periods):
    def area(node):
        prices = "".join(f'<price from="{p.start.isoformat()}">{p.prices[node]}</price>' for p in periods)
        return f'<prices area="{node}">{prices}</prices>'

    return f"<feed>\n{area('A')}{area('B')}</feed>"


@berlin("NO1", "SE4", minutes=15, currency="EUR")
def nord_pool_by_period(periods):
    def answer(day, group):
        entries = [
            {"deliveryStart": zulu(p.utc), "deliveryEnd": zulu(p.utc_end), "entryPerArea": p.prices}
            for p in group
        ]
        blocks = [{"blockName": "Peak", "deliveryStart": zulu(group[32].utc), "average": 50.5}]
        head = {"deliveryDateCET": str(day), "version": 3, "updatedAt": "2021-01-02T11:12:20.6Z"}
        tail = {"currency": "EUR", "exchangeRate": 1, "areaAverages": [{"areaCode": "NO1", "price": 3.5}]}
        areas = {"deliveryAreas": list(group[0].prices)}
        return json.dumps(head | areas | {"multiAreaEntries": entries, "blockPriceAggregates": blocks} | tail)

    return [answer(*day) for day in days_of(periods)]


@berlin("NO1", "SE4", currency="EUR")
def nord_pool_by_area(periods):
    def answer(day, group, node):
        prices = [
            {"price": p.prices[node], "deliveryStart": zulu(p.utc), "deliveryEnd": zulu(p.utc_end)}
            for p in group
        ]
        head = {"deliveryArea": node, "unit": "EUR/MWh", "averagePrice": day.day + 0.5, "maxPrice": 4000}
        return head | {"prices": prices, "deliveryDateCET": str(day)}

    return json.dumps([answer(*day, node) for day in days_of(periods) for node in periods[0].prices])


@berlin("España", "Francia")
def esios_json(periods):
    # Its UTC column gives both passes of the repeated hour one time.
    values = [
        {
            "value": x,
            "datetime": p.start.isoformat(),
            "datetime_utc": zulu(p.start.replace(fold=0).astimezone(p.utc.tzinfo)),
            "geo_name": n,
        }
        for p, n, x in each_price(periods)
    ]
    lists = {"magnitud": [{"name": "Precio", "id": 23}], "tiempo": [{"name": "Hora", "id": 4}]}
    return json.dumps({"indicator": {"name": "Precio sintético", "id": 600, **lists, "values": values}})


@layout(LAYOUTS, "Europe/Madrid", "PCB", currency="EUR")
def ree_hours_counted_as_ranges(periods):
    records = [
        {
            "Dia": f"{p.start:%d/%m/%Y}",
            "Hora": f"{p.number - 1:02}-{p.number:02}",
            "PCB": comma(p.prices["PCB"]),
            "SAHPCB": comma(p.number / 9),
        }
        for p in periods
    ]
    return json.dumps({"PVPC": records})


@layout(LAYOUTS, "America/New_York", ".H.HUB", ".Z.MAINE")
def isone_json(periods):
    records = [
        {
            "BeginDate": p.start.isoformat(),
            "Location": {"@LocId": "4000", "$": n},
            "LmpTotal": x,
            "LossComponent": 0.5,
        }
        for p, n, x in each_price(periods)
    ]
    return json.dumps({"HourlyLmps": {"HourlyLmp": records}})


@layout(LAYOUTS, "America/Chicago", "HB_NORTH", currency="USD")
def ercot_fields_and_rows(periods):
    names = ["deliveryDate", "hourEnding", "settlementPoint", "settlementPointPrice", "DSTFlag"]
    rows = [
        [str(p.start.date()), f"{p.hour_ending:02}:00", n, x, bool(p.start.fold)]
        for p, n, x in each_price(periods)
    ]
    return json.dumps(
        {"_meta": {"totalRecords": 7}, "fields": [{"name": n, "size": 9} for n in names], "data": rows}
    )


@berlin("ee", "fi", options=_IN_BERLIN)
def a_list_for_each_area(periods):
    lists = {
        n: [{"timestamp": int(p.utc.timestamp()), "price": p.prices[n]} for p in periods]
        for n in ("ee", "fi")
    }
    return json.dumps({"success": True, "data": lists})


@berlin("price", currency="EUR")
def today_and_tomorrow(periods):
    records = [
        {"startsAt": p.start.isoformat(), "price": {"amount": p.prices["price"], "currency": "EUR"}}
        for p in periods
    ]
    return json.dumps({"homes": [{"priceInfo": {"today": records[:24], "tomorrow": records[24:]}}]})


@berlin("value", options=_IN_BERLIN)
def pairs_of_time_and_value(periods):
    pairs = [[int(p.utc.timestamp() * 1000), p.prices["value"]] for p in periods]
    return json.dumps({"meta_data": {"version": 1, "created": 1611000012345}, "series": pairs})


@berlin("A", "B")
def a_chart_with_one_axis(periods):
    series = [{"name": node, "data": [p.prices[node] for p in periods]} for node in ("A", "B")]
    return json.dumps({"times": [p.start.isoformat() for p in periods], "series": series})


@berlin("price", options=_IN_BERLIN)
def a_start_and_a_list_of_values(periods):
    prices = [p.prices["price"] for p in periods]
    return json.dumps({"start": zulu(periods[0].utc), "resolution": "PT60M", "prices": prices})


@berlin("A", "B")
def json_lines(periods):
    return "\n".join(
        json.dumps({"time": zulu(p.utc), "timezone": "Europe/Berlin", **p.prices}) for p in periods
    )


def _by_pandas(orient, **details):
    def write(periods):
        table = pd.DataFrame(
            [p.prices for p in periods], pd.DatetimeIndex([p.utc for p in periods], name="time")
        )
        return (table.reset_index() if details.get("numbered") else table).to_json(
            orient=orient, date_format="iso"
        )

    write.__name__ = f"pandas_{orient}{'_numbered' * len(details)}"
    berlin("A", "B", options=_IN_BERLIN)(write)


for _orient in ("columns", "index", "split", "table"):
    _by_pandas(_orient)
_by_pandas("columns", numbered=True)


def as_parquet(columns):
    stream = io.BytesIO()
    write_parquet(Table.from_pydict(columns), stream, compression="snappy")
    return stream.getvalue()


@berlin("A", "B")
def parquet_with_zoned_times(periods):
    instants = Array.from_numpy(np.array([int(p.utc.timestamp()) * 10**9 for p in periods]))
    prices = {node: Array.from_numpy(np.float32([p.prices[node] for p in periods])) for node in ("A", "B")}
    return as_parquet(
        prices | {"__index_level_0__": instants.cast(DataType.timestamp("ns", tz="Europe/Berlin"))}
    )

import pytest

from hedgewatt.errors import InputError
from hedgewatt.settings import Settings
from hedgewatt.uncertainty.nodes import map_nodes
from tests.support.markets import codes, fleet, message, unit

NODES = ("North", "South", "bus7")


def nodes_of(case, available=NODES, **settings):
    mapping = map_nodes(case, available, Settings(**settings))
    return [mapping.nodes[index] for index in mapping.node_of_unit]


def test_only_nodes_with_a_unit_are_kept():
    mapping = map_nodes(fleet(unit("A", "bus7"), unit("B", "North"), unit("C", "bus7")), NODES, Settings())
    assert mapping.nodes == ("North", "bus7")
    assert mapping.node_of_unit.tolist() == [1, 0, 1]


def test_a_lone_node_serves_every_unit_and_says_whom_it_overrules():
    assert nodes_of(fleet(), ("Hub",)) == ["Hub", "Hub"]
    assert "North, South" in message(map_nodes(fleet(), ("Hub",), Settings()), "one_node")
    assert codes(map_nodes(fleet(unit(node=None)), ("Hub",), Settings())) == []


def test_the_users_mapping_comes_before_the_cases():
    assert nodes_of(fleet(), node="bus7") == ["bus7", "bus7"]
    assert nodes_of(fleet(), unit_nodes={"A": "South"}) == ["South", "South"]
    assert nodes_of(fleet(), node="bus7", unit_nodes={"B": "North"}) == ["bus7", "North"]


def test_letter_case_counts_only_where_it_tells_nodes_apart():
    assert nodes_of(fleet(unit(node="NORTH "))) == ["North"]
    assert nodes_of(fleet(unit(node="hub")), ("HUB", "hub")) == ["hub"]
    with pytest.raises(InputError, match="'Hub'"):
        nodes_of(fleet(unit(node="Hub")), ("HUB", "hub"))


def test_a_unit_without_a_price_node_takes_the_node_named_after_its_bus():
    assert nodes_of(fleet(unit(node=None, bus="7"), unit("B", None, bus="South"))) == ["bus7", "South"]


@pytest.mark.parametrize(
    ("case", "settings", "words"),
    [
        (fleet(unit(node="Nort")), {}, r"Unit 'A' is priced at node 'Nort'.*mean 'North'.*--node A=NODE"),
        (fleet(unit(node=None)), {}, r"Unit 'A' has no price_node.*North, South, bus7"),
        (fleet(), {"node": "East"}, r"no node 'East'.*North, South, bus7"),
        (fleet(), {"unit_nodes": {"Z": "North"}}, r"unit 'Z'.*Choose from A, B"),
        (fleet(), {"unit_nodes": {"A": "East"}}, r"no node 'East'"),
    ],
)
def test_a_wrong_mapping_names_the_choices(case, settings, words):
    with pytest.raises(InputError, match=words):
        nodes_of(case, **settings)

"""Graphs, tables and paths go in, and the user's own nodes come out."""

import decimal
import pathlib
import subprocess
import sys

import netrel
import networkx as nx
import numpy as np
import pandas as pd
import pytest

ODD_NODES = [
    *(1, "1", "1.0", 2.0, "2", (0, 1), "(0, 1)", frozenset({3}), b"b", "", " ", "a", "A", " a"),
    *("a\nb", "x,y", "#c", "=1+1", "'=1+1", '"q"', "é", "e\u0301", "\udc80", "<b>", "nan", "[0]"),
    *("-1", "--all-pairs", "01", 1e300, object()),
]


def ring(nodes):
    graph = nx.cycle_graph(nodes)
    nx.set_edge_attributes(graph, 1, "cost")
    return graph


def pairs(graph):
    return {frozenset(edge) for edge in graph.edges()}


@pytest.mark.parametrize("convert", [nx.Graph, nx.MultiGraph])
def test_any_hashable_nodes_come_back_as_they_were(convert):
    graph = ring(ODD_NODES)
    design = netrel.solve(convert(graph), target=0.99, link_reliability=0.999)
    assert pairs(design.to_networkx()) == pairs(graph)


def test_any_of_them_can_be_a_terminal():
    path, count = nx.path_graph(ODD_NODES), len(ODD_NODES)
    for hops in range(1, count):
        found = netrel.reliability(path, link_reliability=0.5, terminals={1, ODD_NODES[hops]})
        assert found.reliability == pytest.approx(0.5**hops)


@pytest.mark.filterwarnings("ignore::netrel.NetrelWarning")
def test_a_multigraph_keeps_its_keys_and_attributes():
    graph = nx.MultiGraph()
    graph.add_node("a", colour="red")
    graph.add_edge("a", "a", cost=1)
    for key, cost in [("dear", 9), ("cheap", 1), ("fair", 2)]:
        graph.add_edge("a", "b", key, cost=cost, route=[key], source="survey")
    made = netrel.solve(graph, target=0.98, link_reliability=0.9).to_networkx()
    assert list(made.edges(keys=True, data="route")) == [
        ("a", "b", "cheap", ["cheap"]),
        ("a", "b", "fair", ["fair"]),
    ]
    assert made.nodes["a"] == {"colour": "red"}


@pytest.mark.filterwarnings("ignore::netrel.NetrelWarning")
def test_the_two_directions_of_a_digraph_are_one_link():
    found = netrel.reliability(nx.path_graph(3).to_directed(), link_reliability=0.9)
    assert (found.links, found.reliability) == (2, pytest.approx(0.81))


def test_an_isolated_node_counts():
    graph = nx.path_graph(2)
    graph.add_node("alone")
    with pytest.warns(netrel.NetrelWarning, match="alone"):
        assert netrel.reliability(graph, link_reliability=0.9).reliability == 0


def test_numbers_of_any_type_are_read():
    graph = nx.path_graph(np.arange(4))
    values = [np.float32(0.5), decimal.Decimal("0.25"), "75%"]
    nx.set_edge_attributes(graph, dict(zip(graph.edges, values, strict=True)), "reliability")
    found = netrel.reliability(graph, seed=np.int64(3), terminals=np.array([0, 3]))
    assert found.reliability == 0.5 * 0.25 * 0.75


def test_positions_give_costs_and_a_note_becomes_a_warning_at_the_call():
    graph = nx.Graph()
    for node, position in enumerate([(0, 0), np.array([3, 0]), [3.0, 4.0]]):
        graph.add_node(node, pos=position)
    with pytest.warns(netrel.NetrelWarning, match="graph: costs are straight-line") as notes:
        design = netrel.solve(graph, target=0.5, all_pairs=True, link_reliability=0.9)
    assert (design.cost, notes[0].filename) == (7, __file__)


def test_a_table_gives_what_its_file_does():
    table = pd.read_csv("islands.csv", comment="#")
    assert netrel.solve(table, 0.999) == netrel.solve(pathlib.Path("islands.csv"), 0.999)


@pytest.mark.parametrize("ends", [["from", "to"], ["source", "target"]])
def test_a_table_keeps_whole_numbers_as_nodes(ends):
    table = pd.DataFrame([[10, 20, 0.5], [20, 30, None]], columns=[*ends, "reliability"])
    network = netrel.read(table, default_reliability=0.9)
    assert network.nodes == (10, 20, 30)
    assert [link.reliability for link in network.links] == [0.5, 0.9]


def test_a_table_keeps_tuples_as_nodes_and_questions_names_that_look_alike():
    grid = nx.grid_2d_graph(2, 3)
    assert pairs(netrel.read(nx.to_pandas_edgelist(grid)).to_networkx()) == pairs(grid)
    with pytest.raises(ValueError, match='similar_names="merge"'):
        netrel.read(nx.to_pandas_edgelist(nx.path_graph(["Oslo", "Bergen", "oslo"])))


def test_nodes_and_risk_groups_may_be_tables():
    graph = nx.cycle_graph([(0,), 1, "1", "d"])
    nodes = pd.DataFrame({"name": [1], "reliability": [0.5]})
    ducts = pd.DataFrame(
        [["duct", 0.8, "d", "1"]], columns=["group", "reliability", "source", "target"]
    )
    found = netrel.reliability(
        graph, link_reliability=1, terminals=[(0,), "1"], node_file=nodes, risk_groups=ducts
    )
    assert found.unreliability == pytest.approx(0.5 * 0.2)
    assert found.likeliest_failures[0].nodes == (1,)


def test_a_network_may_lack_figures_until_they_are_needed():
    network = netrel.read(nx.path_graph(3))
    assert network.links[0] == netrel.Link(0, 0, 1, None, None, False)
    assert netrel.reliability(network, link_reliability=0.5).reliability == 0.25
    with pytest.raises(ValueError, match="no reliabilities"):
        network.evaluator()
    with pytest.raises(ValueError, match="no costs"):
        netrel.solve(network, 0.1, link_reliability=0.5)


@pytest.mark.filterwarnings("ignore::netrel.NetrelWarning")
def test_a_network_keeps_its_keywords_and_outlives_its_file():
    network = netrel.read("islands.csv", link_reliability=0.7)
    before = netrel.reliability("islands.csv", link_reliability=0.7)
    pathlib.Path("islands.csv").unlink()
    assert netrel.reliability(network) == before
    assert netrel.reliability(network, link_reliability=1).reliability == 1


@pytest.mark.parametrize("cost", ["dear", -1, float("inf"), float("nan"), [1]])
def test_a_bad_value_is_placed_at_its_edge_or_row(five, cost):
    five.edges[1, 3]["cost"] = cost
    with pytest.raises(ValueError, match=r"^graph, edge \(1, 3\): "):
        netrel.solve(five, 0.9)
    with pytest.raises(ValueError, match=r"^table, row 5: "):
        netrel.solve(nx.to_pandas_edgelist(five), 0.9)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"target": 2}, "^target is 2; it must be from 0 to 1; for a percentage write 2%"),
        ({}, "^give one of target and budget"),
        ({"target": 0.9, "budget": 5}, "^target cannot be used with budget"),
        ({"target": 0.9, "km_per_cut": 450}, "^km_per_cut needs repair_hours"),
        ({"target": 0.9, "algorithm": "magic"}, "^algorithm: there is no algorithm `magic`"),
        ({"target": 0.9, "terminals": ["Atlantis", "Brekka"]}, "^terminals: .* no node `Atlantis`"),
        ({"target": 0.9, "all_pairs": True}, "^islands.csv: all_pairs=True needs coordinates"),
        ({"target": 0.9, "cost_column": "--fee"}, r"^islands.csv:\d+: cost_column is `--fee`"),
        ({"budget": 9, "out": "plan.doc"}, "^plan.doc: its name must end in"),
        ({"budget": 9, "out": "islands.csv"}, "choose another place with out$"),
    ],
)
def test_a_refusal_names_keywords(keywords, message):
    with pytest.raises(ValueError, match=message):
        netrel.solve("islands.csv", **keywords)


def test_arrays_and_a_builder_give_the_network_that_a_graph_does(five):
    source, target, cost = np.array(list(five.edges(data="cost"))).T
    from_arrays = netrel.Network.from_arrays(source, target, cost, link_reliability=0.8)
    builder = netrel.NetworkBuilder()
    for u, v, given in five.edges(data=True):
        builder.add_link(u, v, **given)
    assert from_arrays == builder.build() == netrel.read(five)
    assert netrel.solve(from_arrays, 0.9).links == netrel.solve(five, 0.9).links


def test_a_built_network_keeps_parallel_links_lone_nodes_and_attributes():
    builder = netrel.NetworkBuilder()
    builder.add_node("lone", colour="red")
    builder.add_link(1, (2,), 5, 0.9, built=True, owner="city")
    builder.add_link((2,), 1, 7, "50%")
    network = builder.build(terminals=[1, (2,)])
    builder.add_link(1, 3, 1, 1)
    assert network.nodes == ("lone", 1, (2,)) and netrel.reliability(network).reliability == 0.95
    graph = network.to_networkx()
    assert graph.nodes["lone"] == {"colour": "red"} and graph[1][(2,)][0]["owner"] == "city"
    builder.add_link(1, 4, -1, 1)
    with pytest.raises(ValueError, match=r"^network, edge \(1, 4\): the cost is `-1`"):
        builder.build()
    with pytest.raises(ValueError, match="source has 2, target has 2, cost has 1"):
        netrel.Network.from_arrays([0, 1], [1, 2], [5])


def test_a_network_is_read_once_and_says_what_was_inferred():
    pathlib.Path("links.csv").write_text("From;To;Length\na;b;1,5\nb;c;2\n")
    with pytest.warns(netrel.NetrelWarning, match="`Length` is read as `cost`; cost_column"):
        network = netrel.read("links.csv", link_reliability=0.9)
    assert network.inferred.items() >= {"cost_column": "Length", "decimal": "comma"}.items()
    # A second reading would warn again.
    assert netrel.solve(network, 0.8).cost == 3.5
    assert netrel.reliability(network, terminals=["a", "b"]).reliability == 0.9
    with pytest.raises(ValueError):
        netrel.reliability(network, delimiter="tab")


def test_a_saved_network_keeps_its_failure_model(five):
    ducts = pd.DataFrame({"group": "duct", "reliability": 0.5, "source": 0, "target": [1, 2]})
    network = netrel.read(five, terminals=[0, 4], node_reliability=0.99, risk_groups=ducts)
    network.save("five.json")
    before, after = netrel.reliability(network), netrel.reliability("five.json")
    assert (after.unreliability, after.terminals) == (before.unreliability, 2)
    assert netrel.solve("five.json", 0.9).cost == netrel.solve(network, 0.9).cost


@pytest.mark.parametrize(
    ("error", "network", "keywords"),
    [
        (TypeError, [(0, 1)], {}),
        (TypeError, None, {}),
        (TypeError, "islands.csv", {"link_reliabilty": 0.9}),
        (TypeError, "islands.csv", {"all_pairs": "yes"}),
        (TypeError, "islands.csv", {"seed": {}}),
        (TypeError, "islands.csv", {"help": True}),
        (ValueError, "islands.csv", {"terminals": []}),
        (ValueError, "islands.csv", {"seed": -1}),
        (ValueError, "islands.csv", {"link_reliability": float("nan")}),
        (ValueError, "missing.csv", {}),
        (ValueError, "--help", {}),
        (ValueError, nx.Graph(), {"link_reliability": 0.9}),
        (ValueError, pd.DataFrame(), {}),
    ],
)
def test_what_cannot_be_used_is_refused(error, network, keywords):
    with pytest.raises(error):
        netrel.reliability(network, **keywords)


def test_networkx_and_pandas_are_optional():
    script = """
import sys
sys.modules.update(networkx=None, pandas=None, numpy=None, typing_extensions=None)
import netrel
design = netrel.solve("islands.csv", 0.999)
print(design.status)
design.to_pandas()
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert ran.stdout == "optimal\n" and "pip install pandas" in ran.stderr


@pytest.mark.filterwarnings("ignore::netrel.NetrelWarning")
@pytest.mark.parametrize("labels", [[0, 1, 2], ["a", "b", "cost"]])
def test_a_tables_labels_are_no_link_and_its_first_row_is(labels):
    rows = [("a", "b", 5), ("b", "c", 6), ("c", "d", 7), ("d", "a", 8), ("a", "c", 9)]
    for given in (rows, [(ord(u) - 97, ord(v) - 97, cost) for u, v, cost in rows]):
        table = pd.DataFrame(given, columns=labels)
        network = netrel.read(table, link_reliability=0.9, cost_column=labels[2])
        assert [(it.source, it.target, it.cost) for it in network.links] == given


@pytest.mark.filterwarnings("ignore::netrel.NetrelWarning")
def test_the_ends_may_be_the_index_and_no_other_column_changes_their_type():
    table = pd.DataFrame({"circuit": ["1", "2"], "km": [3.0, 1.0], "u": [1, 2], "v": [2, 3]})
    for given in (table, table.set_index(["u", "v"])):
        assert repr(netrel.read(given).nodes) == "(1, 2, 3)"


@pytest.mark.filterwarnings("ignore::netrel.NetrelWarning")
def test_a_table_may_list_sites_but_not_be_a_matrix(five):
    sites = pd.DataFrame({"name": [7, 8, 9], "x": [0, 3, 3], "y": [0, 0, 4]})
    design = netrel.solve(sites, 0.5, all_pairs=True, link_reliability=0.9)
    assert (design.cost, pairs(design.to_networkx())) == (7, pairs(nx.path_graph([7, 8, 9])))
    with pytest.raises(ValueError, match="looks like a matrix"):
        netrel.read(nx.to_pandas_adjacency(five))


def test_the_nodes_own_figures_are_noted_and_count_in_a_node_file():
    graph = nx.path_graph([1.0, 'a"b'])
    nodes = pd.DataFrame({"Node": [1.0, 'a"b'], "reliability": [0.5, 0.8]})
    assert netrel.reliability(graph, link_reliability=1, node_file=nodes).reliability == 0.4
    nx.set_node_attributes(graph, 0.5, "reliability")
    with pytest.warns(netrel.NetrelWarning, match="passed over the nodes' `reliability`"):
        netrel.reliability(graph, link_reliability=1)


def test_a_design_keeps_the_graphs_attributes_and_does_not_contradict_itself():
    graph = nx.Graph([(0, 1, {"Cost": 3, "Reliability": 0.9, "built": True})], crs="epsg:4326")
    made = netrel.solve(graph, 0.5, ignore_built=True).to_networkx()
    assert made.graph == {"crs": "epsg:4326"}
    assert made.edges[0, 1] == {"cost": 3, "reliability": 0.9, "built": False}
    assert netrel.reliability(graph).to_networkx().edges[0, 1]["built"]


@pytest.mark.parametrize(
    "span", [pd.Timedelta, lambda **it: pd.Timedelta(**it).to_timedelta64().astype("m8[ns]")]
)
def test_a_span_of_time_is_no_count_of_nanoseconds(span):
    times = {"MTBF (h)": 72, "MTTR (h)": span(hours=8)}
    table = pd.DataFrame([{"source": "a", "target": "b"} | times])
    for network in (table, nx.Graph([("a", "b", times)])):
        assert netrel.reliability(network).reliability == 0.9
    with pytest.raises(ValueError, match="plain number"):
        netrel.Network.from_arrays("a", "b", cost=pd.Series([span(hours=8)]).to_numpy())


def test_a_network_tells_how_it_was_read_in_keywords_and_keeps_its_circuits():
    graph = nx.MultiGraph([(1, 2, {"cost": 1, "parallel": 2})])
    with pytest.warns(netrel.NetrelWarning, match="circuits_column uses it"):
        assert "cost_column" in netrel.read(graph).inspect()
    assert netrel.read(graph, circuits_column="parallel").to_networkx().number_of_edges() == 2

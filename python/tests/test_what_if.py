import dataclasses
import pathlib

import netrel
import networkx as nx
import pandas as pd
import pytest


@pytest.fixture
def square():
    graph = nx.grid_2d_graph(2, 2)
    for number, (*_, given) in enumerate(graph.edges(data=True)):
        given.update(id=number, cost=10**number, reliability=0.9)
    return graph


def test_a_link_is_named_by_its_id_or_by_any_two_nodes(square):
    dearest = list(square.edges)[-1]
    assert netrel.solve(square, 0.7).cost == 111
    assert netrel.solve(square, 0.7, require=[dearest]).new_cost == 1011
    assert netrel.solve(netrel.read(square, forbid=[0]), 0.7).cost == 1110
    with pytest.raises(ValueError, match="is in both require and forbid"):
        netrel.solve(square, 0.7, require=[dearest], forbid=[3])


def test_only_what_is_built_is_evaluated_on_request(square):
    nx.set_edge_attributes(square, dict.fromkeys(list(square.edges)[:3], True), "built")
    network = netrel.read(square)
    assert netrel.reliability(network, built_only=True).reliability == pytest.approx(0.729)
    whole = netrel.reliability(network)
    assert whole.reliability == pytest.approx(0.9477) and "not built count too" in str(whole)


def test_a_hazard_may_name_a_node_of_a_graph(square):
    hazards = pd.DataFrame({"group": ["fire"], "reliability": [0.5], "node": [(0, 1)]})
    found = netrel.reliability(square, risk_groups=hazards)
    assert found.reliability == pytest.approx(0.5 * 0.9477)


@pytest.mark.filterwarnings("ignore::netrel.NetrelWarning")
def test_ones_own_design_is_the_commands(printed, root):
    pathlib.Path("ring.csv").write_text((root / "data/examples/ring.csv").read_text())
    design = netrel.solve("islands.csv", 0.999, against="ring.csv")
    expected = printed("solve islands.csv --target 0.999 --against ring.csv")["against"]
    assert dataclasses.asdict(design.against) == expected


def test_a_design_says_how_the_built_links_fare_and_its_page_has_the_users_words(square):
    nx.set_edge_attributes(square, dict.fromkeys(list(square.edges)[:3], True), "built")
    design = netrel.solve(square, 0.9, title="Ring <2027>", currency="€")
    assert design.before.reliability == pytest.approx(0.729)
    design.save("page.html")
    page = pathlib.Path("page.html").read_text(encoding="utf-8")
    assert "<h1>Ring &#60;2027&#62;</h1>" in page and "€1,000" in page

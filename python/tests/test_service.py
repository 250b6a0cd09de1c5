"""Sites and sources."""

import pickle

import netrel
import networkx as nx
import pandas as pd
import pytest


def ring():
    graph = nx.cycle_graph([(0, 0), (0, 1), (1, 1), (1, 0)])
    nx.set_edge_attributes(graph, 1, "cost")
    return graph


def test_each_site_comes_back_under_its_own_node_and_as_a_table():
    found = netrel.reliability(ring(), link_reliability=0.9, sources=[(0, 0)], cuts=4)
    down = {site.name: site.unavailability for site in found.sites}
    beside = 0.1 * (1 - 0.9**3)
    assert down == pytest.approx({(0, 0): 0, (0, 1): beside, (1, 1): 0.19**2, (1, 0): beside})
    assert found.sources == ((0, 0),)
    assert found.unreliability == pytest.approx(found.to_pandas("sites").unavailability.mean())
    worst = found.costliest_failures[0].link
    assert (0, 0) in (worst.source, worst.target)
    assert len(found.to_pandas("costliest_failures")) == 4
    assert pickle.loads(pickle.dumps(found)) == found


def test_a_table_of_nodes_gives_sources_weights_and_targets_to_a_design(tmp_path):
    graph = nx.convert_node_labels_to_integers(ring())
    sites = pd.DataFrame(
        {
            "name": [0, 1, 2, 3],
            "source": [True, False, False, False],
            "customers": [0, 10, 1, 1],
            "target": [None, 0.95, None, None],
        }
    )
    reading = {"link_reliability": 0.9, "service": True, "node_file": sites}
    design = netrel.solve(graph, 0.5, out_sites=tmp_path / "sites.csv", **reading)
    assert (design.status, design.cost, design.for_mean) == ("optimal", 4, False)
    assert list(design.to_pandas("sites").target) == [0.5, 0.95, 0.5, 0.5]
    assert list(pd.read_csv(tmp_path / "sites.csv").weight) == [0, 10, 1, 1]
    assert netrel.solve(graph, mean_target=0.7, **reading).cost == 1
    assert netrel.solve(graph, budget=1, **reading).reliability == pytest.approx(0.75)
    assert [it.cost for it in netrel.frontier(graph, 0.5, 0.95, **reading)] == [1, 2, 3, 4]


def test_a_function_gets_a_service_only_if_it_says_that_it_handles_one():
    seen = []

    def every_link(search):
        seen.append((search.sources, search.sites, search.for_mean))
        search.evaluate(range(len(search.links)))

    keywords = {"mean_target": 0.9, "link_reliability": 0.9, "sources": [(0, 0)]}
    with pytest.raises(ValueError, match="sites and sources"):
        netrel.run_once(ring(), every_link, **keywords)
    every_link.handles = ["service"]
    assert netrel.run_once(ring(), every_link, **keywords).cost == 4
    assert seen == [((0,), tuple(netrel.Demand(node, 1, None) for node in range(4)), True)]

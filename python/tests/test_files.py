"""The user's own data comes back, as other programs read it."""

import pickle
import random

import geopandas
import netrel
import networkx
import pandas
import pytest
from shapely import LineString, Point

pytestmark = pytest.mark.filterwarnings("ignore:.*(lines are joined|costs are)")

ENDINGS = ["csv", "graphml", "json", "geojson"]


def valley(crs):
    """Six towns, and a winding route for each two of them. The coordinates are in metres."""
    rng = random.Random(27)
    places = [(500_000 + rng.uniform(0, 9e4), 5_600_000 + rng.uniform(0, 9e4)) for _ in range(6)]
    rows = [
        {"name": f"Town {town}", "zip": f"0{town}", "geometry": Point(place)}
        for town, place in enumerate(places)
    ]
    for one, (x1, y1) in enumerate(places):
        for other, (x2, y2) in enumerate(places[:one]):
            steps = (step / 150 for step in range(1, 150))
            bends = [(x1 + it * (x2 - x1), y1 + it * (y2 - y1) + rng.gauss(0, 90)) for it in steps]
            route = LineString([(x1, y1), *bends, (x2, y2)])
            rows.append({"id": f"L{one}{other}", "kv": 110.5 * one, "geometry": route})
    return geopandas.GeoDataFrame(rows, crs=25832).to_crs(crs)


@pytest.mark.parametrize("crs", [25832, 4326, 2263])
def test_geopandas_lays_the_output_over_the_input(tmp_path, crs):
    valley(crs).to_file(tmp_path / "in.geojson")
    given = geopandas.read_file(tmp_path / "in.geojson")
    network = netrel.read(tmp_path / "in.geojson", link_reliability=0.99)
    design, whole = netrel.solve(network, 0.99), netrel.reliability(network)
    for answer, links in [(design, len(design.links)), (whole, 15)]:
        for ending in ENDINGS:
            answer.save(tmp_path / f"out.{ending}")
            again = netrel.reliability(tmp_path / f"out.{ending}")
            assert again.reliability == pytest.approx(answer.reliability, abs=1e-14)
        written = geopandas.read_file(tmp_path / "out.geojson")
        assert written.crs == given.crs
        for kind, key, column, count in [
            ("Point", "name", "zip", 6),
            ("LineString", "id", "kv", links),
        ]:
            new, old = (it[it.geom_type == kind].set_index(key) for it in (written, given))
            assert len(new) == count and list(new[column]) == list(old[column][new.index])
            assert new.geom_equals_exact(old.geometry[new.index], 0).all()
        table = pandas.read_csv(tmp_path / "out.csv", index_col="id")
        routes = geopandas.GeoSeries.from_wkt(table.geometry, crs=given.crs)
        assert routes.geom_equals_exact(old.geometry[table.index], 0).all()
        graph = networkx.read_graphml(tmp_path / "out.graphml")
        assert {it["id"]: it["kv"] for *_, it in graph.edges(data=True)} == dict(table.kv)
    assert sorted(written.critical_rank.dropna()) == list(range(1, 16))


def test_a_link_across_the_antimeridian_goes_the_short_way(tmp_path):
    graph = networkx.Graph([("Suva", "Apia", {"reliability": 0.9})])
    graph.add_nodes_from(
        [("Suva", {"lon": 178.4, "lat": -18.1}), ("Apia", {"lon": 188.2, "lat": -13.8})]
    )
    netrel.reliability(graph, out=tmp_path / "out.geojson")
    line = geopandas.read_file(tmp_path / "out.geojson").geometry.iloc[-1]
    assert len(line.geoms) == 2 and line.length < 11
    [before], [after] = (netrel.read(it).links for it in (graph, tmp_path / "out.geojson"))
    assert after.cost == pytest.approx(before.cost, abs=0.002)


def test_tables_and_graphs_have_the_other_columns_even_in_a_copy():
    links = {"id": ["L1", "L2"], "source": ["a", "b"], "target": ["b", "c"], "kv": [110, 220]}
    design = netrel.solve(pandas.DataFrame(links).assign(cost=1), 0.5, link_reliability=0.9)
    for answer in (design, pickle.loads(pickle.dumps(design))):
        assert answer.to_pandas()[list(links)].to_dict("list") == links
        assert answer.to_networkx().edges["b", "c"]["kv"] == 220


def test_a_graphs_shapes_and_lists_are_written_as_such(tmp_path):
    route = LineString([(0, 0), (400, 300), (800, 0)])
    graph = networkx.Graph([("a", "b", {"geometry": route, "osmid": [1, 2], "reliability": 0.9})])
    graph.add_nodes_from([("a", {"x": 0, "y": 0}), ("b", {"x": 800, "y": 0})])
    netrel.reliability(graph, out=tmp_path / "out.geojson")
    line = geopandas.read_file(tmp_path / "out.geojson").iloc[-1]
    assert line.geometry == route and list(line.osmid) == [1, 2]


@pytest.mark.parametrize("crs", [25832, 4326])
def test_tables_of_shapes_come_back_in_their_own_system(tmp_path, crs):
    given = valley(crs)
    towns, routes = (given[given.geom_type == kind] for kind in ("Point", "LineString"))
    ends = {"source": "Town " + routes.id.str[1], "target": "Town " + routes.id.str[2]}
    routes = routes[["id", "geometry"]].assign(**ends, reliability=0.9, lit=True)
    for reading in ({}, {"node_file": towns[["name", "geometry"]]}):
        netrel.reliability(routes, out=tmp_path / "out.geojson", **reading)
        written = geopandas.read_file(tmp_path / "out.geojson").set_index("id").geometry
        assert written.crs == given.crs and '"lit":true' in (tmp_path / "out.geojson").read_text()
        assert list(written[routes.id]) == list(routes.geometry)
        assert list(written[towns["name"]]) == list(towns.geometry)

//! Samples of each format, and the tests that read them.

mod columns;
mod coordinates;
mod directions;
mod graphs;
mod instances;
mod json;
mod meanings;
mod model;
mod pairs;
mod recognition;
mod refusals;
mod tables;
mod tsplib;
mod workbooks;
mod written;

use std::path::Path;
use std::sync::Arc;

use netrel_algorithms::Network;
use proptest::test_runner::{Config as ProptestConfig, RngSeed};

use super::input::{Input, SideTables};
use super::source::Source;
use super::write::{self};
use super::*;
use crate::error::Error;
use crate::instance::Instance;
use crate::instance::draft::Need;

const CLEAN: &str = "source,target,cost,reliability\nKöln,Bonn,12.5,0.999\nBonn,Bad \
                     Ems,1300,0.9\nBad Ems,Köln,7,0.95\n";

const GML: &str = r#"Creator "a [tool] # & more"
graph [ label "x" # a comment
  node [ id 7 label "AT&T [a] #1 &#252;" Longitude 0 Latitude 0 ]
  node [ id 3 label "twin" Longitude 90 Latitude 0 graphics [ w 1 ] ]
  node [ id 4 label "twin" Longitude 0 Latitude 90 ]
  edge [ source 7 target 3 fee 5 ] edge [ source 3 target 7 fee 6 ]
  edge [ source 4 target 4 fee 1 ] edge [ source 3 target 4 fee 2 ] edge [ source 4 target 3 fee 2 ]
]"#;

const GRAPHML: &str = r#"<?xml version="1.0"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="edge" attr.name="weight"/>
  <key id="d1" for="edge" attr.name="availability"><default>0.99</default></key>
  <graph edgedefault="undirected"><node id="a"/><node id="b"/><node id="alone"/>
    <edge source="a" target="b"><data key="d0">4</data></edge>
    <edge source="b" target="a"><data key="d0">5</data><data key="d1">90%</data></edge>
  </graph>
</graphml>"#;

const SNDLIB: &str = "?SNDlib native format; type: network; version: 1.0
NODES (
  a ( 7.1 50.7 )
  b ( 6.9 50.9 ) # a comment
  c
)
LINKS (
  L1 ( a b ) 0.00 0.00 0.00 10.00 ( 40.00 3.00 80.00 99.00 )
  L2 ( b c ) 0.00 0.00 0.00 2.00 ( )
)
DEMANDS (
  D1 ( a b ) 1 195.00 UNLIMITED
)";

const SNDLIB_XML: &str = r#"<network xmlns="http://sndlib.zib.de/network"><networkStructure>
  <nodes><node id="a"/><node id="b"/><node id="c"/></nodes>
  <links>
    <link id="1"><source>a</source><target>b</target><setupCost>10</setupCost>
      <preInstalledModule><cost>77</cost></preInstalledModule>
      <additionalModules><addModule><cost>3</cost></addModule><addModule><cost>99</cost></addModule></additionalModules></link>
    <link id="2"><source>b</source><target>c</target><setupCost>2</setupCost></link>
  </links></networkStructure></network>"#;

const TSPLIB: &str = "NAME : t\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 \
                      0\n2 10.1 0\n3 0 2.05e+01\nEOF\n";

const NODE_LINK: &str = r#"{"directed": false, "graph": {"name": "a \" ["},
  "nodes": [{"id": 1, "name": "K\u00f6ln", "pos": [0, 0]}, {"id": "b", "pos": [3, 4], "size": NaN}],
  "links": [{"source": 1, "target": "b", "weight": 7, "reliability": 0.95, "load": {"cost": 1}}]}"#;

const GEOJSON: &str = r#"{"type": "FeatureCollection", "crs": null, "features": [
  {"properties": {"name": "a"}, "geometry": {"type": "Point", "coordinates": [0, 0]}},
  {"properties": {"name": "b"}, "geometry": {"type": "Point", "coordinates": [30, 40, 5]}},
  {"properties": {}, "geometry": {"type": "LineString", "coordinates": [[0, 0], [30, 0], [30, 40]]}},
  {"properties": null, "geometry": {"type": "LineString", "coordinates": [[30, 40], [60, 80]]}}
]}"#;

fn uniform() -> Options {
    Options { link_reliability: Some(0.9), ..Options::default() }
}

fn parse(
    path: &Path,
    bytes: &[u8],
    options: &Options,
    need: impl Into<Need>,
) -> Result<Instance, Error> {
    let source = Arc::new(Source::parse(path, bytes, options)?);
    let reading = Input::new(source, options.clone(), SideTables::default())?.read(need.into())?;
    Ok(Arc::unwrap_or_clone(reading.instance))
}

fn open(bytes: impl AsRef<[u8]>, options: &Options) -> Result<Instance, String> {
    parse(Path::new("f"), bytes.as_ref(), options, Purpose::Design)
        .map_err(|error| error.to_string())
}

fn refusal(bytes: impl AsRef<[u8]>, options: &Options) -> String {
    open(bytes, options).map(|instance| instance.network).unwrap_err()
}

/// The warnings about a file that is read, on one line.
fn warnings(bytes: impl AsRef<[u8]>, options: &Options) -> String {
    parse(Path::new("f"), bytes.as_ref(), options, Purpose::Reliability)
        .unwrap()
        .warnings()
        .join(" ")
}

/// Each link as `source-target`, when costs are not read.
fn ends(bytes: impl AsRef<[u8]>, options: &Options) -> String {
    let instance = parse(Path::new("f"), bytes.as_ref(), options, Purpose::Reliability).unwrap();
    let all = instance.all_links();
    let pairs = instance.links_with_ends(&all).map(|(_, ends)| ends.map(|node| &*node.name));
    pairs.map(|names| names.join("-")).collect::<Vec<_>>().join(", ")
}

/// Each link as `source-target cost@reliability`.
fn links(bytes: impl AsRef<[u8]>, options: &Options) -> String {
    let instance = open(bytes, options).unwrap();
    let all = instance.all_links();
    let described = instance.links_with_ends(&all).map(|(link, [source, target])| {
        format!(
            "{}-{} {}@{}{}",
            source.name,
            target.name,
            link.cost,
            link.reliability,
            if link.built { " built" } else { "" }
        )
    });
    described.collect::<Vec<_>>().join(", ")
}

/// The same, without the reliability.
fn costs(text: &str) -> String {
    links(text, &uniform()).replace("@0.9", "")
}

/// These links as GraphML, node-link JSON and GeoJSON.
fn graph_files(instance: &Instance, links: &[usize]) -> [String; 3] {
    let export = write::Export::new(instance, links);
    [export.graphml(), export.node_link(), export.geojson()]
}

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

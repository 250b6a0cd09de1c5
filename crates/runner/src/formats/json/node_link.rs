//! Node-link JSON, as networkx and d3 write it.

use super::value::{Json, Members};
use crate::error::Fault;
use crate::formats::element::{Element, HYPEREDGE};
use crate::instance::draft::Listing;
use crate::text::quoted;

#[derive(Clone)]
pub struct NodeLink {
    /// A file may list only its links.
    pub nodes: Option<Vec<Element>>,
    pub edges: Vec<Element>,
    /// How an edge is listed, unless it says otherwise.
    pub listing: Listing,
    pub crs: Option<String>,
}

impl NodeLink {
    pub fn parse(root: Json, members: &Members) -> Result<Self, Fault> {
        // Cytoscape and the JSON Graph Format keep the lists one level down.
        let has_links =
            |members: &Members| ["links", "edges"].iter().any(|it| members.get(it).is_some());
        let inner =
            ["elements", "graph"].into_iter().filter_map(|name| Some(members.get(name)?.members()));
        let inner = inner.into_iter().find(has_links).filter(|_| !has_links(members));
        let graph = inner.as_ref().unwrap_or(members);
        let about = |name: &str| {
            let attributes = || members.get("graph")?.members().text(name);
            graph.text(name).or_else(|| members.text(name)).or_else(attributes)
        };
        let listing = match (about("directed").as_deref(), about("multigraph").as_deref()) {
            (Some("true"), _) => Listing::Arc,
            (Some("false"), Some("true")) => Listing::Edge,
            _ => Listing::Unstated,
        };
        let edges = elements(links(root, graph)?, "link")?;
        let nodes = graph.get("nodes").map(|nodes| elements(nodes, "node")).transpose()?;
        Ok(Self { nodes, edges, listing, crs: about("crs").map(Into::into) })
    }
}

/// The list of links, which may be all that the file holds.
fn links<'a>(root: Json<'a>, graph: &Members<'a>) -> Result<Json<'a>, Fault> {
    if let Some(hyperedges) = graph.get("hyperedges") {
        return Err(Fault::at(hyperedges.offset, HYPEREDGE));
    }
    match (graph.get("links"), graph.get("edges")) {
        (Some(links), Some(edges)) if links.raw != edges.raw => {
            Err(Fault::at(edges.offset, "there are both `links` and `edges`; keep one list"))
        }
        (Some(list), _) | (_, Some(list)) => Ok(list),
        _ if !root.is_object() => Ok(root),
        _ => Err(Fault::overall(
            "the JSON has no `links` or `edges`, as node-link JSON does, and no `features`, as \
             GeoJSON does; export it as one of those",
        )),
    }
}

fn elements<'a>(list: Json<'a>, kind: &str) -> Result<Vec<Element>, Fault> {
    let misshapen = |value: Json, shape: &str| {
        Fault::at(
            value.offset,
            format!("{} is not {shape}; export node-link JSON", quoted(value.raw)),
        )
    };
    let items = list.items().ok_or_else(|| misshapen(list, &format!("a list of {kind}s")))?;
    let element = |item: Json<'a>| match item.is_object() {
        true => Ok(item.element()),
        false => Err(misshapen(item, &format!("a {kind} with named attributes"))),
    };
    items.into_iter().map(element).collect()
}

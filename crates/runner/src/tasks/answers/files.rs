//! Each answer in each kind of file.

use std::sync::Arc;

use anyhow::{Result, bail};
use serde_json::Value;

use super::assessment::{self, Assessed};
use super::frontier::Traced;
use super::solution::Solved;
use super::{Answer, Kind, page};
use crate::error::Error;
use crate::formats::write::{self, Reliabilities};
use crate::instance::Instance;
use crate::render::Map;

const NO_DESIGN: &str = "there is no design to write";

impl Solved {
    pub const KINDS: &[Kind] =
        &[Kind::Csv, Kind::Graphml, Kind::Json, Kind::Geojson, Kind::Svg, Kind::Html];
}

impl Answer for Solved {
    fn text(&self) -> String {
        self.text()
    }

    fn json(&self) -> Value {
        self.json()
    }

    fn instance(&self) -> &Instance {
        &self.instance
    }

    fn kinds(&self) -> &'static [Kind] {
        Self::KINDS
    }

    fn file(&self, kind: Kind) -> Result<String> {
        let Some(design) = self.design() else {
            bail!(Error::bad_input(NO_DESIGN));
        };
        let (instance, links) = (&self.instance, &design.links);
        Ok(match kind {
            Kind::Csv => write::edge_list(instance, links, Reliabilities::Written)?,
            Kind::Graphml => write::graphml(instance, links),
            Kind::Json => write::node_link(instance, links),
            Kind::Geojson => write::geojson(instance, links),
            Kind::Svg => Map::new(instance, links).svg(links, &[], Some(&self.caption())),
            Kind::Html => page::of_solution(self, design)?,
        })
    }
}

impl Traced {
    pub const KINDS: &[Kind] = &[Kind::Csv, Kind::Json, Kind::Svg, Kind::Html];
}

impl Answer for Traced {
    fn parts(&self) -> Vec<Arc<dyn Answer>> {
        self.points().map(|(point, _)| Arc::new(point) as _).collect()
    }

    fn text(&self) -> String {
        self.text()
    }

    fn json(&self) -> Value {
        self.json()
    }

    fn instance(&self) -> &Instance {
        &self.instance
    }

    fn kinds(&self) -> &'static [Kind] {
        Self::KINDS
    }

    fn file(&self, kind: Kind) -> Result<String> {
        match kind {
            _ if self.frontier.designs.is_empty() => bail!(Error::bad_input(NO_DESIGN)),
            Kind::Csv => self.csv(),
            Kind::Svg => self.plot(),
            Kind::Html => page::of_frontier(self),
            _ => self.json_text(),
        }
    }
}

impl Assessed {
    pub const KINDS: &[Kind] = &[Kind::Svg, Kind::Html];
}

impl Answer for Assessed {
    fn text(&self) -> String {
        assessment::text(&self.assessment, &self.instance)
    }

    fn json(&self) -> Value {
        assessment::json(&self.assessment, &self.instance)
    }

    fn instance(&self) -> &Instance {
        &self.instance
    }

    fn kinds(&self) -> &'static [Kind] {
        Self::KINDS
    }

    fn file(&self, kind: Kind) -> Result<String> {
        Ok(match kind {
            Kind::Html => page::of_assessment(&self.assessment, &self.instance, &self.name),
            _ => assessment::map(&self.assessment, &self.instance),
        })
    }
}

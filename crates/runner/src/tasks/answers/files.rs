//! Each answer in each kind of file.

use anyhow::{Context, Result, bail};
use netrel_algorithms::Solution;
use serde_json::Value;

use super::assessment::{self, Assessed};
use super::frontier::Traced;
use super::output::Interrupt;
use super::sites::Sites;
use super::solution::Solved;
use super::{Answer, FileKind, Files, export, page, raise_limits};
use crate::error::Error;
use crate::formats::write::Export;
use crate::instance::Instance;
use crate::message::{Message, message};
use crate::render::Map;

const NO_DESIGN: &str = "there is no design to write";
const NO_SITES: &str = "there are no sites to write";

impl Solved {
    pub(crate) const KINDS: &[FileKind] = &[
        FileKind::Csv,
        FileKind::Graphml,
        FileKind::Json,
        FileKind::Geojson,
        FileKind::Svg,
        FileKind::Html,
    ];
}

impl Answer for Solved {
    fn text(&self) -> String {
        self.to_text()
    }

    fn json(&self) -> Value {
        with_remarks(self.to_json(), &self.instance, Vec::new())
    }

    fn instance(&self) -> &Instance {
        &self.instance
    }

    fn shortfall(&self) -> Option<Message> {
        let Solution { best, lower_bound, .. } = &self.solution;
        let unexplained = || match best {
            Some(_) => message!(
                "the design passed a 3000-sample estimate but misses the target; leave out \
                 --acceptance"
            ),
            None if lower_bound.is_infinite() => {
                message!("no design meets the target; add candidate links, or lower it")
            }
            None => message!(
                "no design was shown to meet the target within the limits; {}",
                raise_limits()
            ),
        };
        self.design().is_none().then(|| self.reason.clone().unwrap_or_else(unexplained))
    }
}

impl Files for Solved {
    fn kinds(&self) -> &'static [FileKind] {
        Self::KINDS
    }

    fn file(&self, kind: FileKind, interrupt: &Interrupt) -> Result<String> {
        let Some(design) = self.design() else {
            bail!(Error::bad_input(NO_DESIGN));
        };
        let (instance, links, sites) = (&self.instance, &design.links, self.sites());
        Ok(match kind {
            FileKind::Svg => Map::new(instance, links).svg(
                links,
                &self.marks(),
                &self.presentation.caption(&self.caption()),
            ),
            FileKind::Html => page::of_solution(self, design, interrupt)?,
            _ => data(kind, export::with_results(instance, links, sites, &[]), sites)?,
        })
    }
}

impl Traced {
    pub(crate) const KINDS: &[FileKind] =
        &[FileKind::Csv, FileKind::Json, FileKind::Svg, FileKind::Html];
}

impl Answer for Traced {
    fn text(&self) -> String {
        self.to_text()
    }

    fn json(&self) -> Value {
        with_remarks(self.to_json(), &self.instance, Vec::new())
    }

    fn instance(&self) -> &Instance {
        &self.instance
    }

    fn shortfall(&self) -> Option<Message> {
        self.frontier.designs.is_empty().then(|| self.reason.clone().unwrap_or_default())
    }
}

impl Files for Traced {
    fn kinds(&self) -> &'static [FileKind] {
        Self::KINDS
    }

    fn file(&self, kind: FileKind, interrupt: &Interrupt) -> Result<String> {
        match kind {
            _ if self.frontier.designs.is_empty() => bail!(Error::bad_input(NO_DESIGN)),
            FileKind::Csv => self.csv(),
            FileKind::Svg => self.plot(),
            FileKind::Html => page::of_frontier(self, interrupt),
            _ => Ok(format!("{:#}\n", self.json())),
        }
    }
}

impl Assessed {
    pub(crate) const KINDS: &[FileKind] = Solved::KINDS;
}

impl Answer for Assessed {
    fn text(&self) -> String {
        assessment::text(&self.assessment, &self.instance)
    }

    fn json(&self) -> Value {
        with_remarks(
            assessment::json(&self.assessment, &self.instance),
            &self.instance,
            assessment::warnings(&self.assessment, &self.instance),
        )
    }

    fn instance(&self) -> &Instance {
        &self.instance
    }
}

impl Files for Assessed {
    fn kinds(&self) -> &'static [FileKind] {
        Self::KINDS
    }

    fn file(&self, kind: FileKind, interrupt: &Interrupt) -> Result<String> {
        // A notebook shows the map at once, with whatever is known. The sites' table has no links.
        let whole = (![FileKind::Svg, FileKind::Sites].contains(&kind))
            .then(|| self.with_critical_links(interrupt))
            .flatten();
        let (assessment, instance) = (whole.as_ref().unwrap_or(&self.assessment), &self.instance);
        let (sites, links) = (assessment::sites(assessment, instance), instance.all_links());
        Ok(match kind {
            FileKind::Svg => assessment::map(assessment, instance, &self.presentation),
            FileKind::Html => page::of_assessment(assessment, instance, &self.presentation),
            _ => {
                let priced = self.with_costs();
                let instance = priced.as_ref().unwrap_or(instance);
                data(
                    kind,
                    export::with_results(instance, &links, sites, &assessment.losses),
                    sites,
                )?
            }
        })
    }
}

/// A file for other programs to read.
fn data<'a>(kind: FileKind, mut export: Export<'a>, sites: Option<Sites<'a>>) -> Result<String> {
    export::add_availabilities(&mut export, sites.filter(|_| kind == FileKind::Csv));
    match kind {
        FileKind::Graphml => Ok(export.graphml()),
        FileKind::Json => Ok(export.node_link()),
        FileKind::Geojson => Ok(export.geojson()),
        FileKind::Sites => export.node_list(&sites.context(NO_SITES)?.nodes()),
        _ => export.edge_list(),
    }
}

/// Adds the reader's notes and warnings, and the answer's `own` warnings, since a script never sees
/// standard error.
fn with_remarks(mut json: Value, instance: &Instance, own: Vec<Message>) -> Value {
    let own = own.iter().map(Message::with_flags);
    json["warnings"] = instance.warnings().into_iter().chain(own).collect();
    json["notes"] = instance.account.notes().into();
    json
}

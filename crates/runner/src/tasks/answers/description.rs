//! A network as it was read.

use anyhow::Result;
use serde_json::{Value, json};

use super::solution::link_json;
use super::{Answer, Kind};
use crate::instance::Instance;
use crate::render::Map;
use crate::text::counted;

impl Answer for Instance {
    fn text(&self) -> String {
        format!(
            "{} and {}",
            counted(self.nodes.len(), "node"),
            counted(self.network.links().len(), "link")
        )
    }

    fn json(&self) -> Value {
        let link = |link| {
            let mut entry = link_json(self, link, true);
            let figures =
                [("cost", self.lacking.costs), ("reliability", self.lacking.reliabilities)];
            for (key, _) in figures.into_iter().filter(|(_, is_lacking)| *is_lacking) {
                entry[key] = Value::Null;
            }
            entry
        };
        json!({ "links": self.all_links().into_iter().map(link).collect::<Vec<_>>() })
    }

    fn instance(&self) -> &Instance {
        self
    }

    fn kinds(&self) -> &'static [Kind] {
        &[Kind::Svg]
    }

    fn file(&self, _: Kind) -> Result<String> {
        Ok(Map::of_whole(self).svg(&self.all_links(), &[], Some(&self.text())))
    }
}

//! A link as JSON.

use serde_json::{Value, json};

use crate::instance::Instance;

pub fn link_json(instance: &Instance, link: usize, with_cost: bool) -> Value {
    let (index, link) = (link, &instance.network.links()[link]);
    let [source, target] = link.ends.map(|end| &instance.nodes[end]);
    let mut entry = json!({ "source": source.name, "target": target.name });
    if with_cost {
        entry["cost"] = link.cost.into();
        entry["built"] = link.built.into();
    }
    entry["reliability"] = link.reliability.into();
    for (key, label) in [("source_label", &source.label), ("target_label", &target.label)] {
        if let Some(label) = label {
            entry[key] = label.as_str().into();
        }
    }
    entry["index"] = index.into();
    if let Some(id) = instance.link_id(index) {
        entry["id"] = id.into();
    }
    entry
}

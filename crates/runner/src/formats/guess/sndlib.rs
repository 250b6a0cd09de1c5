//! Makes links of SNDlib's modules and capacities.

use crate::choice::Choice;
use crate::error::Fault;
use crate::formats::sndlib::{Sndlib, SndlibLink};
use crate::instance::draft::{Draft, DraftLink, Listing};
use crate::instance::role::Role;
use crate::instance::{Attribute, Attributes, Geometry};
use crate::message::{Mention, message};
use crate::number::Decimal;
use crate::text::quoted;

pub fn fill(Sndlib { nodes, links, geometry }: Sndlib, draft: &mut Draft) -> Result<(), Fault> {
    draft.refuse_chosen_columns("an SNDlib file")?;
    if !draft.options.all_pairs && links.is_empty() && geometry.is_none() {
        return Err(Fault::overall(message!(
            "the SNDlib file has no links; give a network, not a model or a solution, or say \
             --all-pairs"
        )));
    }
    nodes.into_iter().try_for_each(|(offset, node)| draft.declare(offset, node).map(drop))?;
    links.iter().try_for_each(|link| add_link(link, draft))?;
    let fitting = || Geometry::fitting(draft.nodes.iter().filter_map(|node| node.position));
    draft.geometry = geometry.unwrap_or_else(fitting);
    draft.infer(Mention::of("coordinates", draft.geometry.name()));
    if draft.reads(Role::Cost) {
        draft.notes.push(Fault::overall("a new link costs its setup cost plus its first module"));
    }
    if draft.reads(Role::Built) && draft.links.iter().any(|link| link.built) {
        draft.notes.push(Fault::overall(message!(
            "links with pre-installed capacity are built; --ignore-built designs afresh"
        )));
    }
    Ok(())
}

fn add_link(link: &SndlibLink, draft: &mut Draft) -> Result<(), Fault> {
    let (offset, [source, target]) = (link.offset, &link.ends);
    let ends = [draft.declared(offset, source)?, draft.declared(offset, target)?];
    let capacity = link.installed_capacity.as_deref().unwrap_or("0");
    let built = match Decimal::Point.parse(capacity) {
        None if draft.reads(Role::Built) => {
            let cause = format!("the capacity is {}; it must be a number", quoted(capacity));
            return Err(Fault::at(offset, cause));
        }
        number => number > Some(0.0) && !draft.options.ignore_built,
    };
    let costs = if built && draft.reads(Role::Built) {
        [&link.installed_cost, &None]
    } else {
        [&link.setup_cost, &link.first_module_cost]
    };
    let cost: Result<f64, _> =
        costs.into_iter().flatten().map(|text| Decimal::Point.cost(text)).sum();
    let cost = cost.map_err(|message| Fault::at(offset, message))?;
    let record = draft.record(Attributes(vec![Attribute::new("id", &*link.id)]));
    let link = DraftLink { record, ..DraftLink::new(offset, ends, Listing::OnceOrAllTwice) };
    draft.add(DraftLink { cost: draft.reads(Role::Cost).then_some(cost), built, ..link })
}

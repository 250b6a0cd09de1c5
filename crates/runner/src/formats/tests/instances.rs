//! What an instance keeps of its input, what it records as inferred, and its stored form.

use netrel_algorithms::{Link, Model, RiskGroup};
use proptest::prelude::*;

use super::*;
use crate::instance::{Attribute, Attributes};
use crate::message::Mention;
use crate::option::Declared;

const WITH_OTHER_COLUMNS: &str = "id;From Site;To Site;Cost (EUR);Availability;owner\n\
                                  L1;a;b;1.200,5;0,99;city\nL2;b;c;7;0,9;\n";

fn pairs(attributes: &Attributes) -> Vec<(&str, &str)> {
    attributes.iter().collect()
}

#[test]
fn other_columns_and_attributes_stay_with_their_links_and_nodes() {
    let table = open(WITH_OTHER_COLUMNS, &Options::default()).unwrap();
    assert_eq!(pairs(table.link_attributes(0).unwrap()), [("id", "L1"), ("owner", "city")]);
    assert_eq!(pairs(table.link_attributes(1).unwrap()), [("id", "L2")]);
    assert_eq!(table.units.cost.as_deref(), Some("EUR"));

    // The self loop is dropped, and the links after it keep their own attributes.
    let graph = open(GML, &uniform()).unwrap();
    let fees: Vec<_> = (0..4).map(|link| graph.link_attributes(link).unwrap().get("fee")).collect();
    assert_eq!(fees, ["5", "6", "2", "2"].map(Some));
    let coloured = open(GML.replace("id 3", "id 3 colour \"red\""), &uniform()).unwrap();
    assert_eq!(pairs(&coloured.nodes[1].attributes), [("colour", "red")]);

    let extended = open(GML, &Options { all_pairs: true, ..uniform() }).unwrap();
    assert_eq!(extended.link_attributes(4), None);
}

#[test]
fn each_inference_is_recorded_and_stating_it_changes_nothing() {
    let inferred = open(WITH_OTHER_COLUMNS, &Options::default()).unwrap().inferred;
    let value =
        |name| inferred.iter().find(|it| it.name == name).and_then(|it| it.value.as_deref());
    let names = ["delimiter", "decimal", "header", "source_column", "cost_column"];
    assert_eq!(
        names.map(value),
        ["semicolon", "comma", "yes", "From Site", "Cost (EUR)"].map(Some)
    );

    let others =
        ["a b 3\nb a 3\nb c 4\nc b 4\n", "0,1,2\n1,0,3\n2,3,0\n", "# u v w\na b 1\nb c 2\n"];
    let formats =
        [WITH_OTHER_COLUMNS, CLEAN, GRAPHML, SNDLIB, SNDLIB_XML, TSPLIB, NODE_LINK, GEOJSON];
    for text in formats.into_iter().chain(others) {
        let (mut options, guessed) = (uniform(), open(text, &uniform()).unwrap());
        assert!(!guessed.inferred.is_empty(), "{text}");
        for Mention { name, value } in &guessed.inferred {
            let set = &Options::declaration(name).unwrap().set;
            set(&mut options, value.as_deref().unwrap().as_ref()).unwrap();
        }
        let stated = open(text, &options).unwrap();
        assert_eq!((stated.to_json(), stated.inferred), (guessed.to_json(), Vec::new()), "{text}");
    }
}

fn any_instance() -> impl Strategy<Value = Instance> {
    let name = prop_oneof!["\\PC{0,4}", "e\u{301}|\u{feff}|1\\.0| a|'=1|\"\n"];
    let node = (name, any::<Option<[i32; 2]>>(), 0.0..=1.0, any::<bool>());
    let link = (any::<[usize; 2]>(), 0.0..1e9, 0..40, any::<[bool; 2]>());
    let parts = (prop::collection::vec(node, 2..6), prop::collection::vec(link, 0..9));
    parts.prop_map(|(nodes, links)| {
        let (count, mut model) = (nodes.len(), Model::default());
        model.link_unreliabilities = links.iter().map(|link| 0.3f64.powi(link.2)).collect();
        let made = links.iter().zip(&model.link_unreliabilities).map(|(link, down)| {
            let source = link.0[0] % count;
            let target = (source + 1 + link.0[1] % (count - 1)) % count;
            let mut made = Link::new(source, target, link.1, 1.0 - down);
            made.built = link.3[0];
            made
        });
        let network = Network::new(count, made.collect()).unwrap();
        model.node_reliabilities = nodes.iter().map(|node| node.2).collect();
        model.terminals = Some((0..count).filter(|&node| node < 2 || nodes[node].3).collect());
        let members = (0..links.len()).filter(|&link| links[link].3[1]).collect();
        model.risk_groups = vec![RiskGroup::new(0.7, members)];
        let mut instance = Instance::from(network.with_model(model).unwrap());
        instance.risk_groups = vec!["duct".into()];
        for (node, (name, position, ..)) in instance.nodes.iter_mut().zip(nodes) {
            node.name = format!("{name}{}", "#".repeat(node.name.parse::<usize>().unwrap() - 1));
            node.position = position.map(|at| at.map(|coordinate| f64::from(coordinate) / 7.0));
            node.attributes = Attributes(vec![Attribute::new("was", name)]);
        }
        instance
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_stored_form_reads_back_bit_for_bit(instance in any_instance()) {
        let again = open(instance.to_json(), &Options::default()).unwrap();
        prop_assert_eq!(again.network.links(), instance.network.links());
        prop_assert_eq!(again.network.model(), instance.network.model());
        let nodes = |it: &Instance| format!("{:?}", it.nodes);
        prop_assert_eq!(nodes(&again), nodes(&instance));
        prop_assert_eq!(again.to_json(), instance.to_json());
    }
}

#[test]
fn options_apply_to_a_stored_instance_and_its_groups_follow_their_links() {
    let mut instance = open("u,v,cost,r\na,b,1,0.9\nb,c,2,0.9\nc,a,3,0.9\n", &uniform()).unwrap();
    let mut links = instance.network.links().to_vec();
    links.insert(1, Link::new(1, 0, 1.0, 0.9));
    let mut model = Model::default();
    model.risk_groups = vec![RiskGroup::new(0.5, vec![1, 3])];
    instance.network = Network::new(3, links).unwrap().with_model(model).unwrap();
    instance.risk_groups = vec!["duct".into()];
    let options = Options {
        link_reliability: Some(0.8),
        both_directions: Some(BothDirections::Merge),
        ..Options::default()
    };
    assert_eq!(super::links(instance.to_json(), &options), "a-b 1@0.8, b-c 2@0.8, a-c 3@0.8");
    let merged = open(instance.to_json(), &options).unwrap();
    assert_eq!(merged.network.model().risk_groups[0].links, [2]);
}

#[test]
fn a_stored_instance_that_is_damaged_or_too_new_is_refused() {
    let stored = open(CLEAN, &Options::default()).unwrap().to_json();
    let cases = [
        (r#""netrel_instance":1"#, r#""netrel_instance":2"#, "upgrade netrel"),
        (r#""ends":[0,1]"#, r#""ends":[0,9]"#, "joins nodes [0, 9]"),
        (r#""cost":12.5"#, r#""cost":null"#, "only some links have a cost"),
        (r#""name":"Bonn""#, r#""name":"Köln""#, "declared twice"),
        (r#""built""#, r#""build""#, "unknown field `build`"),
    ];
    for (old, new, cause) in cases {
        let refusal = refusal(stored.replacen(old, new, 1), &Options::default());
        assert!(refusal.contains(cause), "{refusal}");
    }
}

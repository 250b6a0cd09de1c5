//! A client of the tasks, the services and the hazards of 0.1.2.

use netrel_algorithms::reliability::{Request, evaluate};
use netrel_algorithms::{Link, Model, Network, RiskGroup, Service, Site};
use runner::formats::Options;
use runner::tasks::{
    self, Answer, Control, EvaluateRequest, FrontierRequest, Input, Instance, SolveRequest,
};

#[test]
fn a_file_is_solved_evaluated_and_saved() {
    let islands = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/format-1/islands.csv");
    let (input, control) = (Input::open(islands, &Options::default()).unwrap(), Control::default());
    let mut request = SolveRequest::for_target(0.999);
    (request.search.algorithm, request.page.title) = (Some("exact".into()), Some("Ring".into()));
    let solved = tasks::solve(input.clone(), &request, &control).unwrap();
    assert_eq!((solved.design().unwrap().cost, solved.gap()), (1440.0, Some(0.0)));

    let folder = tempfile::tempdir().unwrap();
    solved.save(&folder.path().join("design.json")).unwrap();
    let design = Input::open(folder.path().join("design.json"), &Options::default()).unwrap();
    let assessed = tasks::evaluate(design, &EvaluateRequest::default(), &control).unwrap();
    assert!((assessed.assessment.evidence.value() - 0.999_348_93).abs() < 1e-8);
    assert!(assessed.text().contains("exact") && assessed.json()["links"] == 10);

    let instance: Instance = input.instance().unwrap();
    let traced =
        tasks::frontier(instance.into(), &FrontierRequest::between(0.999, 0.999), &control);
    assert_eq!(traced.unwrap().frontier.designs.len(), 1);
}

#[test]
fn a_service_is_evaluated_under_a_hazard() {
    let (mut model, mut storm) = (Model::default(), RiskGroup::new(0.5, Vec::new()));
    storm.nodes = vec![2];
    model.risk_groups = vec![storm];
    model.service = Some(Service::new(vec![0], vec![Site::new(1), Site::new(2)]));
    let network =
        Network::new(3, vec![Link::new(0, 1, 1.0, 0.5), Link::new(1, 2, 1.0, 0.5)]).unwrap();
    let mut request = Request::default();
    request.critical_links = 1;
    let found = evaluate(&network.with_model(model).unwrap(), &request).unwrap();
    assert_eq!([0, 1].map(|site| found.sites[site].value()), [0.5, 0.125]);
    assert_eq!((found.critical_links.len(), found.losses.len()), (1, 2));
}

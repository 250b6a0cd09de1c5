use std::sync::{Arc, Mutex};

use netrel_algorithms::{Link, Network, Status};

use super::*;
use crate::instance::Options;

/// A ring of four with one dear chord.
fn ring() -> Input {
    let links = [(0, 1, 3.0), (1, 2, 4.0), (2, 3, 5.0), (3, 0, 6.0), (0, 2, 9.0)];
    let links = links.map(|(source, target, cost)| Link::new(source, target, cost, 0.9));
    Instance::from(Network::new(4, links.into()).unwrap()).into()
}

#[test]
fn each_task_answers_for_a_network_that_a_program_has_built() {
    let control = Control::default();
    let cost = |request| solve(ring(), &request, &control).unwrap().design().map(|it| it.cost);
    assert_eq!(cost(SolveRequest::for_target(0.9)), Some(18.0));
    assert_eq!(cost(SolveRequest::for_budget(13.0)), Some(12.0));
    let traced = frontier(ring(), &FrontierRequest::between(0.7, 0.97), &control).unwrap();
    let costs = traced.frontier.designs.iter().map(|design| design.best.as_ref().unwrap().cost);
    assert_eq!(costs.collect::<Vec<_>>(), [12.0, 18.0, 27.0]);
    // The ring works with at most one link down, or with two if the chord joins the halves.
    let expected = 0.9f64.powi(4) + 4.0 * 0.9f64.powi(3) * 0.1 + 4.0 * 0.81 * 0.01 * 0.9;
    let assessed = evaluate(ring(), &EvaluateRequest::default(), &control).unwrap();
    assert!((assessed.assessment.evidence.value() - expected).abs() < 1e-15);
}

#[test]
fn a_target_out_of_reach_is_an_answer_that_is_shown_and_writes_no_file() {
    let (folder, shown) = (tempfile::tempdir().unwrap(), Arc::new(Mutex::new(String::new())));
    let (mut request, seen) = (SolveRequest::for_target(0.9999), shown.clone());
    request.out = vec![folder.path().join("design.csv")];
    let observer = move |event: Event| {
        if let Event::Answered(answer) = event {
            *seen.lock().unwrap() = answer.text();
        }
    };
    let control = Control { observer: Some(Arc::new(observer)), ..Control::default() };
    let answer = solve(ring(), &request, &control).unwrap();
    assert_eq!(answer.solution.status, Status::Infeasible);
    assert!(answer.shortfall().unwrap().with_flags().starts_with("no design reaches 0.9999"));
    assert!(shown.lock().unwrap().contains("infeasible") && !request.out[0].exists());
}

#[test]
fn an_error_carries_its_place_and_its_options() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "source,target,cost,reliability\na,b,1,0.9\nb,c,2,\n").unwrap();
    let input = Input::open(&file, &Options::default()).unwrap();
    let Error { kind, message } =
        evaluate(input, &Default::default(), &Default::default()).unwrap_err();
    assert_eq!((kind, &message.place().unwrap().spot), (ErrorKind::BadInput, &Some(Spot::Line(3))));
    assert_eq!(message.options().map(|it| &it.name).collect::<Vec<_>>(), ["default_reliability"]);
}

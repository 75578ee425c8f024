//! The limit on the work of the symbolic engine holds for a whole question, and starts afresh for the next.

use crate::support::*;
use retick::{EngineChoice, Error, Forcing, GenerateRequest, Grouping, Limits, Settings, Workspace};

fn within(text: &str, max_states: usize) -> Workspace {
    let mut limits = Limits::default();
    limits.max_states = max_states;
    let mut settings = Settings::default();
    settings.engine = EngineChoice::Diagrams;
    Workspace::with_settings(text, limits, settings).unwrap()
}

/// The lowest power of two that is enough as the limit of states, and so of work.
fn enough_for<T>(text: &str, ask: impl Fn(&Workspace) -> Result<T, Error>) -> usize {
    (0..20).map(|power| 1 << power).find(|&limit| ask(&within(text, limit)).is_ok()).unwrap()
}

fn assert_too_much_work<T>(answer: Result<T, Error>) {
    let error = answer.err().expect("the limit is reached");
    assert!(error.is_limit() && error.to_string().contains("more work"), "{error}");
}

fn generate(workspace: &Workspace, goals: &[String]) -> Result<usize, Error> {
    let mut request = GenerateRequest::default();
    request.goals = Some(goals.to_vec());
    Ok(workspace.generate(&request)?.table_rows)
}

/// Machines that have nothing to do with one another, so that all goals and groups cost about the same.
const MACHINES: &str = "for i in 1..40 {
      event start.i prohibitible forcible
      event done.i [2, 3]
      plant M.i {
        initial idle
        marked idle
        idle -> busy : start.i
        busy -> idle : done.i
      }
    }";

#[test]
fn all_goals_share_one_limit() {
    let goals: Vec<String> = (1..=40).map(|machine| format!("done.{machine}")).collect();
    let limit = 2 * enough_for(MACHINES, |workspace| generate(workspace, &goals[39..]));
    assert_too_much_work(generate(&within(MACHINES, limit), &goals));
}

#[test]
fn all_groups_share_one_limit() {
    let asked = question("", "done.1", Forcing::Strong);
    let by = |machines| Grouping::Parts((1..=machines).map(|machine| format!("M.{machine}")).collect());
    let limit = 2 * enough_for(MACHINES, |workspace| workspace.overview(&asked, &by(1)));
    assert_too_much_work(within(MACHINES, limit).overview(&asked, &by(8)));
}

#[test]
fn each_question_gets_the_whole_limit() {
    let ask = |workspace: &Workspace, machine: usize| {
        workspace.guarantee(&question("", &format!("done.{machine}"), Forcing::Strong))
    };
    let workspace = within(MACHINES, 4 * enough_for(MACHINES, |workspace| ask(workspace, 40)));
    let by_machines = Grouping::Parts((1..=8).map(|machine| format!("M.{machine}")).collect());
    assert_too_much_work(workspace.overview(&question("", "done.1", Forcing::Strong), &by_machines));
    for machine in 1..=40 {
        assert_eq!(ask(&workspace, machine).unwrap().worst_ticks, Some(2));
    }
}

#[test]
fn the_strategy_of_a_long_line_costs_about_what_its_guarantee_does() {
    let text = bench_model("line-30-untimed");
    let guarantee = |workspace: &Workspace| workspace.guarantee(&question("", "service", Forcing::Strong));
    let workspace = within(&text, 8 * enough_for(&text, guarantee));
    assert!(generate(&workspace, &["service".into()]).unwrap() < 1_000);
}

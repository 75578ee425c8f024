//! Runs the manual's models and commands. Under a `$ retick` line, each line must be part of the output.

use crate::cli::retick;
use crate::support::*;

fn fenced(language: &str) -> Vec<String> {
    let pages = std::fs::read_dir(in_crate("../docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([in_crate("../README.md")]);
    let texts = pages
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .map(|path| std::fs::read_to_string(path).unwrap());
    texts
        .flat_map(|text| {
            text.split("```")
                .filter_map(|part| part.strip_prefix(&format!("{language}\n")).map(String::from))
                .collect::<Vec<_>>()
        })
        .collect()
}

#[test]
fn its_commands_print_what_it_says() {
    let sessions = fenced("console").concat();
    let commands: Vec<&str> = sessions.split("$ retick ").skip(1).collect();
    assert!(commands.len() >= 8);
    for command in commands {
        let (line, expected) = command.split_once('\n').unwrap();
        let mut words: Vec<&str> = line.split(' ').collect();
        let model = retick(&["example", std::mem::replace(&mut words[1], "-")], "").out;
        let printed = retick(&words, model).out;
        expected.lines().for_each(|wanted| {
            assert!(
                printed.contains(wanted.trim_start_matches("... ").trim_end_matches(" ...")),
                "{line}\n{printed}"
            )
        });
    }
}

#[test]
fn its_models_and_the_examples_answer_their_saved_questions() {
    let names = retick(&["example", "--json"], "").json();
    let examples = names["examples"].as_array().unwrap();
    assert_eq!(examples.len(), in_crate("models").read_dir().unwrap().count());
    for text in
        examples.iter().map(|name| retick(&["example", name.as_str().unwrap()], "").out).chain(fenced("tdes"))
    {
        let workspace = open(&text);
        assert_eq!(workspace.warnings(), [], "{text}");
        let problems = workspace.outline().problems;
        assert!(
            !problems.is_empty()
                && problems.iter().all(|problem| workspace.guarantee(&problem.question).unwrap().winning > 0),
            "{text}"
        );
    }
}

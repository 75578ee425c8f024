//! What is written reads back the same, and lands where it should.

use super::*;
use crate::cli::{retick, retick_in, run};
use crate::naive::Automaton;
use crate::random::each_model;
use crate::support::*;

#[test]
fn random_supervisors_survive_every_format_that_reads() {
    each_model(150, |model, _| {
        let workspace = open(&model.text());
        if !Automaton::of(&workspace, Stage::Supervisor).edges.is_empty() {
            let expected = named_transitions(&workspace, Stage::Supervisor);
            for format in READABLE {
                let back = open(&imported(&[&exported(&workspace, Stage::Supervisor, format)]).unwrap());
                assert_eq!(named_transitions(&back, Stage::Block(0)), expected, "{format:?}");
            }
        }
    });
}

#[test]
fn odd_names_survive_too() {
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..60 {
        let text = oddly_named(&mut rng);
        let workspace = open(&text);
        for format in READABLE {
            let mut bytes = Vec::new();
            let aliases = workspace.export(Stage::Block(0), format, &mut bytes).unwrap().aliases;
            // Only where a format has no comments to record an alias in is it left to the mapping.
            let unrecorded = aliases.iter().filter(|_| matches!(format, Format::Fsm | Format::Xml));
            let back = open(&unrecorded.fold(imported(&[&bytes]).unwrap(), |text, each| {
                assert!(each.name.contains('\t'));
                text.replace(&each.alias, &format!("`{}`", each.name))
            }));
            assert_eq!(
                named_transitions(&back, Stage::Block(0)),
                named_transitions(&workspace, Stage::Block(0)),
                "{format:?}\n{text}"
            );
        }
    }
}

#[test]
fn a_failed_write_leaves_the_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("out.tex");
    std::fs::write(&file, "earlier").unwrap();
    assert_eq!(
        retick(&["export", "../../benches/models/line-4.tdes", "-o", file.to_str().unwrap()], "").status,
        3
    );
    assert_eq!(
        (std::fs::read_to_string(&file).unwrap(), folder.path().read_dir().unwrap().count()),
        ("earlier".into(), 1)
    );
}

fn files_in(folder: &std::path::Path, extension: &str) -> Vec<String> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path().display().to_string());
    paths.filter(|path| path.ends_with(extension)).collect()
}

#[test]
fn exported_blocks_and_locals_control_the_plant_as_the_model_does() {
    let original = open(&case("small-factory-untimed"));
    for (format, extension) in [("gen", ".gen"), ("xml", ".xml")] {
        let [blocks, locals] = ["--blocks", "--locals"].map(|what| {
            let folder = tempfile::tempdir().unwrap();
            let line = format!(
                "export small-factory-untimed.tdes {what} --format {format} -o {}",
                folder.path().display()
            );
            assert_eq!(run(&line).status, 0);
            folder
        });
        let outline = original.outline();
        let with_role = |is_spec: bool| {
            let chosen = outline.blocks.iter().filter(|block| (block.role == Role::Spec) == is_spec);
            chosen
                .map(|block| format!("{}/{}{extension}", blocks.path().display(), block.name))
                .collect::<Vec<_>>()
        };
        let locals = files_in(locals.path(), extension);
        assert_eq!(locals.len(), original.localize().unwrap().locals.len());
        for (specs, stage) in [(with_role(true), Stage::Supervisor), (locals, Stage::Decentralized)] {
            let back =
                run(&format!("convert --plant {} --spec {}", with_role(false).join(" "), specs.join(" ")));
            assert_eq!(size(&open(&back.out), Stage::Supervisor), size(&original, stage), "{format}");
        }
    }
}

#[test]
fn a_block_cannot_name_a_file_outside_the_folder() {
    let folder = tempfile::tempdir().unwrap();
    let model = "event a\nplant `../up` {\ninitial 0\nmarked 0\n0 -> 0 : a\n}";
    let inner = folder.path().join("inner");
    assert_eq!(
        retick(&["export", "-", "--blocks", "--format", "gen", "-o", inner.to_str().unwrap()], model).status,
        0
    );
    assert_eq!(files_in(&inner, ".gen"), [format!("{}/___up.gen", inner.display())]);
}

#[test]
fn numbered_events_come_with_their_mapping_and_losses_are_named() {
    let workspace = open(
        "event go [1, inf] prohibitible forcible\nevent `=stop`\nplant P {\ninitial 0\nmarked 0\n0 -> 1 : go\n1 -> 0 : `=stop`\n}",
    );
    let report = workspace.export(Stage::Activity, Format::Ads, &mut Vec::new()).unwrap();
    assert_eq!(report.mapping.unwrap(), "\u{feff}kind,in_file,name\nevent,1,go\nevent,2,'=stop\n");
    let losses = report.losses.concat();
    assert!(losses.contains("time bounds") && losses.contains("forcible"), "{losses}");
    assert_eq!(workspace.export(Stage::Activity, Format::Json, &mut Vec::new()).unwrap().losses, [""; 0]);
}

#[test]
fn json_holds_the_whole_graph() {
    let workspace = open(&case("race"));
    let written: serde_json::Value =
        serde_json::from_slice(&exported(&workspace, Stage::Supervisor, Format::Json)).unwrap();
    let steps: Vec<(usize, String, usize)> = serde_json::from_value(written["transitions"].clone()).unwrap();
    let mut steps: Vec<_> =
        steps.into_iter().map(|(from, event, to)| (from.to_string(), event, to.to_string())).collect();
    steps.sort();
    let expected = named_transitions(&workspace, Stage::Supervisor).into_iter();
    assert_eq!(steps, expected.map(|(from, event, to, ..)| (from, event, to)).collect::<Vec<_>>());
}

#[test]
fn names_stay_text_in_tikz() {
    let workspace = open(
        "event `\\input{x}`\nplant P {\ninitial `50%_$`\nmarked *\n`50%_$` -> `50%_$` : `\\input{x}`\n}",
    );
    let picture = String::from_utf8(exported(&workspace, Stage::Block(0), Format::Tikz)).unwrap();
    assert!(
        picture.contains(r"{50\%\_\$}") && picture.contains(r"{\textbackslash{}input\{x\}}"),
        "{picture}"
    );
}

#[test]
fn no_output_replaces_an_input_that_it_does_not_hold_whole() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line: &str| retick_in(folder.path(), &line.split(' ').collect::<Vec<_>>(), "");
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    for (name, text) in [("Arm.tdes", &*case("race")), ("t.csv", "jam,2,9")] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    for line in [
        "export Arm.tdes -o ./Arm.tdes",
        "export Arm.tdes --blocks --format tdes -o .",
        "localize Arm.tdes -o Arm.tdes",
        "convert Arm.tdes t.csv -o t.csv",
    ] {
        let refused = run(line);
        assert!(refused.status == 2 && refused.err.contains("would destroy it"), "{line}: {}", refused.err);
    }
    assert_eq!([read("Arm.tdes"), read("t.csv")], [case("race"), "jam,2,9".into()]);
    assert_eq!(run("convert Arm.tdes t.csv -o Arm.tdes").status, 0);
    assert!(read("Arm.tdes").contains("[2, 9]"));
}

//! A deadline is a clock. It must behave as the automaton that it stands for, and cost nothing for its length.

use crate::naive::extended::Requirement;
use crate::random_extended::each_extended_model;
use crate::support::*;
use retick::{
    EngineChoice, Error, Forcing, Format, GenerateRequest, RowRequest, SliceRequest, SourceFile, Stage,
    Workspace, convert,
};

const LONGEST: usize = 1_000_000_000;
const DEADLINE: Stage = Stage::Block(1);

/// The oven may stay open for as long as the deadline lets it.
const OVEN: &str = "event open, shut [0, inf] prohibitible forcible
plant Oven {\ninitial closed\nmarked closed\nclosed -> ajar : open\najar -> closed : shut\n}\n";

/// It shuts by itself, long before a long deadline is up.
const SPRING: &str = "event open prohibitible\nevent shut [1, 3]
plant Oven {\ninitial closed\nmarked closed\nclosed -> ajar : open\najar -> closed : shut\n}\n";

fn with_deadline(plant: &str, ticks: usize) -> String {
    format!("{plant}require shut within {ticks} after open\n")
}

/// The spec that `require due within ticks after start` stands for.
fn chain(due: &str, ticks: usize, start: &str) -> String {
    let mut text = format!("spec {due}_within {{\ninitial off\nmarked off\n");
    text += &format!("off -> off : tick, {due}\noff -> 0 : {start}\n");
    for count in 0..=ticks {
        text += &format!("{count} -> {count} : {start}\n{count} -> off : {due}\n");
        if count < ticks {
            text += &format!("{count} -> {} : tick\n", count + 1);
        }
    }
    text + "}\n"
}

fn exported(workspace: &Workspace, stage: Stage, format: Format) -> Result<String, Error> {
    let mut bytes = Vec::new();
    workspace.export(stage, format, &mut bytes)?;
    Ok(String::from_utf8(bytes).unwrap())
}

fn labels(workspace: &Workspace, stage: Stage, filter: &str, start: usize) -> Result<Vec<String>, Error> {
    let mut request = RowRequest::default();
    request.stage = stage;
    request.filter = filter.to_owned();
    request.start = start;
    Ok(workspace.rows(&request)?.rows.into_iter().map(|row| row.state.label).collect())
}

#[test]
fn random_models_have_the_supervisor_that_the_written_out_spec_gives() {
    let mut used_up = 0;
    each_extended_model(150, |model, rng| {
        if !model.is_bounded() {
            return;
        }
        let mut model = model.clone();
        model.requirements.retain(|each| !matches!(each, Requirement::Within { .. }));
        let rest = model.text();
        let mut events = open(&rest).outline().events;
        rng.shuffle(&mut events);
        let due = &events[0].name;
        let start = &events[1].name;
        // On both sides of the length from which the explicit engine counts outside its tables.
        let ticks = [0, 1, 254, 255, 256, 257][rng.usize(..6)];

        let small = limits(10_000, 1 << 30);
        let line = format!("require {due} within {ticks} after {start}\n{rest}");
        let clock = open_within(&line, EngineChoice::Explicit, small);
        let listed = open_within(&(rest + &chain(due, ticks, start)), EngineChoice::Explicit, small);
        let expected = exported(&listed, Stage::Supervisor, Format::Dot);
        assert_eq!(exported(&clock, Stage::Supervisor, Format::Dot), expected, "{line}");
        if expected.is_err() {
            return;
        }
        assert!(clock.verify().unwrap().faults.is_empty());

        let diagrams = open_on(&line, EngineChoice::Diagrams);
        assert_eq!(size(&diagrams, Stage::Supervisor), size(&listed, Stage::Supervisor), "{line}");
        let is_up = format!("{due}_within is {ticks}");
        let count = listed.matching(Stage::Supervisor, &is_up).unwrap();
        assert_eq!(clock.matching(Stage::Supervisor, &is_up).unwrap(), count, "{line}");
        assert_eq!(diagrams.matching(Stage::Supervisor, &is_up).unwrap(), count, "{line}");
        used_up += usize::from(ticks > 254 && count.saturated() > 0);
    });
    assert!(used_up >= 3, "{used_up}");
}

#[test]
fn its_block_is_shown_exported_and_generated_as_the_written_out_spec_is() {
    for ticks in [0, 1, 2, 198, 199, 201, 300] {
        let clock = open(&with_deadline(OVEN, ticks));
        let listed = open(&(OVEN.to_owned() + &chain("shut", ticks, "open")));
        let outline = &clock.outline().blocks[1];
        assert_eq!([outline.states, outline.transitions], size(&listed, DEADLINE));
        assert_eq!(size(&clock, DEADLINE), size(&listed, DEADLINE));
        for format in [Format::Gen, Format::Xml, Format::Json, Format::Dot, Format::Cif] {
            assert_eq!(exported(&clock, DEADLINE, format), exported(&listed, DEADLINE, format));
        }

        for filter in
            ["", "marked", "OFF", "shut_within 1", "2", "(shut_within is 0)", "shut_within is not 0"]
        {
            assert_eq!(labels(&clock, DEADLINE, filter, 0).ok(), labels(&listed, DEADLINE, filter, 0).ok());
            let stage = Stage::Supervisor;
            assert_eq!(labels(&clock, stage, filter, 0).ok(), labels(&listed, stage, filter, 0).ok());
        }
        for state in [0, 1, ticks + 1] {
            let mut request = SliceRequest::default();
            request.stage = DEADLINE;
            request.expanded = vec![state];
            assert_eq!(clock.slice(&request), listed.slice(&request));
        }

        let code = |workspace: &Workspace| {
            let files = workspace.generate(&GenerateRequest::default()).unwrap().files;
            let lines = files.iter().flat_map(|file| file.text.lines());
            lines.filter(|line| !line.contains("SHA-256")).collect::<Vec<_>>().join("\n")
        };
        assert_eq!(code(&clock), code(&listed));
    }
}

#[test]
fn before_the_start_a_long_deadline_holds_nothing_back() {
    // The start lies 280 ticks after `open`, which is past the deadline.
    let plant = "event open, shut prohibitible forcible\nevent go [280, inf] prohibitible
plant Oven {\ninitial 0\nmarked *\n0 -> 1 : open\n1 -> 2 : go\n1 -> 0 : shut\n}\nstarts when Oven is 2\n";
    let expected = open(&(plant.to_owned() + &chain("shut", 260, "open"))).supervisor_warnings().unwrap();
    assert!(expected[0].contains("shut_within 260"), "{expected:?}");
    for engine in [EngineChoice::Explicit, EngineChoice::Diagrams] {
        assert_eq!(open_on(&with_deadline(plant, 260), engine).supervisor_warnings().unwrap(), expected);
    }
}

#[test]
fn the_longest_is_read_shown_and_printed_in_a_megabyte() {
    let text = with_deadline(OVEN, LONGEST);
    let workspace = Workspace::new(&text, limits(1000, 1 << 20)).unwrap();
    let outline = &workspace.outline().blocks[1];
    assert_eq!([outline.states, outline.transitions], [LONGEST + 2, 3 * LONGEST + 5]);
    assert!(workspace.text().contains("require shut within 1000000000 after open"));
    assert!(exported(&workspace, DEADLINE, Format::Tdes).unwrap().contains("within 1000000000 after"));

    let mut request = SliceRequest::default();
    request.stage = DEADLINE;
    request.expanded = vec![LONGEST + 1];
    let slice = workspace.slice(&request).unwrap();
    let shown: Vec<_> = slice.nodes.iter().map(|node| &*node.state.locations[0].state).collect();
    assert_eq!(shown, ["off", "1000000000", "999999999", "0"]);
    assert_eq!(labels(&workspace, DEADLINE, "", LONGEST + 1).unwrap(), ["shut_within 1000000000"]);
    assert_eq!(labels(&workspace, DEADLINE, "(shut_within is 5000000)", 0).unwrap(), ["shut_within 5000000"]);

    let source = workspace.typed_source("999999999");
    assert_eq!(source.condition.unwrap(), "shut_within is 999999999");
    for state in ["1000000001", "007", "4294967295"] {
        let error = workspace.matching(Stage::Supervisor, &format!("shut_within is {state}")).unwrap_err();
        assert!(error.to_string().contains("has no state"), "{error}");
    }
}

#[test]
fn the_engines_start_on_the_longest_at_once() {
    let text = with_deadline(SPRING, LONGEST);
    for engine in [EngineChoice::Explicit, EngineChoice::Diagrams] {
        let workspace = open_within(&text, engine, limits(1000, 64 << 20));
        assert_eq!(size(&workspace, Stage::Supervisor), [5, 8]);
        assert_eq!(size(&workspace, Stage::Timed), [5, 8]);
        let guarantee = workspace.guarantee(&question("open", "open", Forcing::Strong)).unwrap();
        assert_eq!(guarantee.worst_ticks, Some(3));
    }

    let files = open(&text).generate(&GenerateRequest::default()).unwrap().files;
    assert!(files.iter().any(|file| file.text.contains("AT_shut_within] <= 1000000000")));
}

#[test]
fn what_needs_a_state_for_each_tick_refuses_a_longer_one() {
    let text = with_deadline(SPRING, 1_000_001);
    let workspace = open(&text);
    let nondeterministic = "2\n\nopen\t1\t2\nshut\topen\tuc\to\nshut\tstuck\tuc\to\n\nstuck\t1\t0\n";
    let files = [("oven.tdes", &*text), ("door.fsm", nondeterministic)];
    let files = files.map(|(name, text)| SourceFile::new(name, text.as_bytes(), None));
    for error in [
        exported(&workspace, DEADLINE, Format::Gen).unwrap_err(),
        labels(&workspace, DEADLINE, "shut_within is not 3", 0).unwrap_err(),
        convert(&files, &Default::default()).unwrap_err(),
    ] {
        assert!(
            error.is_limit() && error.to_string().contains("1,000,001 ticks of `shut_within`"),
            "{error}"
        );
    }
}

#[test]
fn cif_counts_a_longer_one_in_a_variable() {
    let cif = exported(&open(&with_deadline(OVEN, 2_000_000)), Stage::Supervisor, Format::Cif).unwrap();
    assert!(cif.contains("disc int[0..2000000] count = 0;"), "{cif}");

    // With a smaller number in its place, the file can be read back and compared.
    let short = cif.replace("2000000", "5").replace("1999999", "4");
    let expected = exported(&open(&with_deadline(OVEN, 5)), Stage::Supervisor, Format::Cif).unwrap();
    let [counted, listed] = [short, expected].map(|cif| {
        let cif = cif.replace("uncontrollable tick", "controllable tick").replace("tick", "beat");
        let file = SourceFile::new("oven.cif", cif.as_bytes(), None);
        let workspace = open(&convert(&[file], &Default::default()).unwrap().text);
        assert_eq!(size(&workspace, Stage::Supervisor)[0], 7);
        exported(&workspace, Stage::Supervisor, Format::Gen).unwrap()
    });
    assert_eq!(counted, listed);
}

#[test]
fn files_that_share_the_longest_join_with_it_once() {
    let first = "event other [1, 2]\nplant Other { on other }\n";
    let oven = with_deadline(SPRING, LONGEST);
    let files = [first, &oven, &oven].map(|text| SourceFile::new("part.tdes", text.as_bytes(), None));
    let joined = convert(&files, &Default::default()).unwrap().text;
    assert_eq!(joined.matches("require shut within 1000000000 after open").count(), 1, "{joined}");
    assert_eq!(open(&joined).outline().blocks.len(), 3);
}

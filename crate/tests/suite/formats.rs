//! Other tools' files: the corpus, round trips, ordinary files, limits and damage.

use crate::cli::retick;
use crate::naive::Automaton;
use crate::random::each_model;
use crate::support::*;
use retick::{Error, Format, Limits, Role, SliceRequest, SourceFile, Stage, Workspace, convert};

const READABLE: [Format; 5] = [Format::Tdes, Format::Gen, Format::Ads, Format::Fsm, Format::Xml];

fn exported(workspace: &Workspace, stage: Stage, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    workspace.export(stage, format, &mut bytes).unwrap();
    bytes
}

fn imported(files: &[&[u8]]) -> Result<String, Error> {
    let files: Vec<_> = files.iter().map(|bytes| SourceFile::new("file", bytes, Some(Role::Plant))).collect();
    convert(&files, &Default::default()).map(|converted| converted.text)
}

/// Each transition by its names, with whether its event is prohibitible and its target marked.
fn named_transitions(workspace: &Workspace, stage: Stage) -> Vec<(String, String, String, bool, bool)> {
    let mut request = SliceRequest::default();
    (request.stage, request.whole, request.most) = (stage, true, usize::MAX);
    let (slice, events) = (workspace.slice(&request).unwrap(), workspace.outline().events);
    let named = slice.arrows.iter().map(|arrow| {
        let [from, to] = [arrow.from, arrow.to].map(|id| workspace.state(stage, id).unwrap());
        let name = |state: &retick::State| {
            if stage == Stage::Supervisor { state.id.to_string() } else { state.locations[0].state.clone() }
        };
        let prohibitible = events.iter().any(|event| event.name == arrow.event && event.prohibitible);
        (name(&from), arrow.event.clone(), name(&to), prohibitible, to.marked)
    });
    let mut all: Vec<_> = named.collect();
    all.sort();
    all
}

#[test]
fn every_row_of_the_corpus_holds() {
    let corpus = in_crate("../../shared/corpus");
    let Ok(table) = std::fs::read_to_string(corpus.join("expected.tsv")) else {
        return eprintln!("skipped: the corpus is absent");
    };
    let run = |arguments: &str| {
        let placed = arguments.split(' ').map(|word| {
            if word.starts_with("--") { word.into() } else { corpus.join(word).display().to_string() }
        });
        let words: Vec<String> = std::iter::once("convert".into()).chain(placed).collect();
        retick(&words.iter().map(String::as_str).collect::<Vec<_>>(), "")
    };
    for row in table.lines().skip(1) {
        let cells: Vec<&str> = row.split('\t').collect();
        let outcome = run(cells[0]);
        if cells[1] == "refuse" {
            assert!(outcome.status == 2 && outcome.err.contains(cells[2]), "{row}: {}", outcome.err);
        } else {
            let found = size(&open(&outcome.out), serde_json::from_value(cells[1].into()).unwrap());
            assert_eq!(found.map(|count| count.to_string()), cells[2..4], "{row}");
        }
    }
    assert_eq!(open(&run("supremica/Medium-Schedule-1-Automata.wmod").out).outline().blocks.len(), 22);
}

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
    let (names, mut rng) = (
        ["a b", "<T>&amp;", "\"];", "# %", "é😀", "12", "+C+", "x\\", "forcible", "it's", "0x3"],
        fastrand::Rng::with_seed(5),
    );
    for _ in 0..60 {
        let mut names = names;
        rng.shuffle(&mut names);
        let [a, b, p, q, ..] = names;
        let text = format!(
            "event `{a}` prohibitible\nevent `{b}`\nplant `{b}` {{\ninitial `{p}`\nmarked `{q}`\n`{p}` -> `{q}` : `{a}`\n`{q}` -> `{p}` : `{b}`\n}}"
        );
        let workspace = open(&text);
        for format in READABLE {
            let back = open(&imported(&[&exported(&workspace, Stage::Block(0), format)]).unwrap());
            assert_eq!(
                named_transitions(&back, Stage::Block(0)),
                named_transitions(&workspace, Stage::Block(0)),
                "{format:?}\n{text}"
            );
        }
    }
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    let workspace = open(&case("race").replace("jam", "café"));
    for format in READABLE {
        let text = String::from_utf8(exported(&workspace, Stage::Timed, format)).unwrap();
        let marked = format!("\u{feff}{text}");
        let variants: [Vec<u8>; 6] = [
            marked.clone().into(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.chars().map(|c| c as u8).collect(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
        ];
        variants.iter().for_each(|bytes| {
            assert_eq!(imported(&[bytes]).unwrap(), imported(&[text.as_bytes()]).unwrap(), "{format:?}")
        });
    }
}

#[test]
fn tables_of_bounds_read_as_people_save_them() {
    let model = "event a, b # kept\nplant P {\ninitial 0\nmarked 0\n0 -> 0 : a, b\n}\n";
    let expected = model.replace("event a, b", "event a [1, inf] prohibitible forcible\nevent b [2, 4]");
    for table in [
        "a,1,inf,prohibitible forcible\nb,2,4",
        "My bounds\n\nEVENT;Lower bound;Upper bound;Flags\nA;1;∞;Controllable, Forcible\n;;;\nb;2,0;4;\n",
        "upper\tlower\tevent\tprohibitible\tforcible\n\t1\ta\tx\tyes\n4\t2\tb\t\tno",
    ] {
        assert_eq!(imported(&[model.as_bytes(), table.as_bytes()]).unwrap(), expected, "{table}");
    }
    assert!(
        imported(&[model.as_bytes(), b"event,lower,upper\n"]).unwrap_err().to_string().contains("no rows")
    );
    let error = imported(&[model.as_bytes(), b"a;1;2\n\nb;1.000;inf"]).unwrap_err().to_string();
    assert!(error.starts_with("file, line 3: the lower bound `1.000` is not clear"), "{error}");
}

#[test]
fn input_past_a_limit_is_refused() {
    let header = [&b"TCT\x1aZ8^0L;2\x55\xaa\x00\xff"[..], &[0; 8], &4_000_000_000u64.to_le_bytes()].concat();
    let deep = format!("<Automata>{}", "<a>".repeat(100_000));
    for bytes in [
        &header[..],
        b"<Generator><States><Consecutive> 1 4000000000 </Consecutive></States></Generator>",
        b"4000000000\n",
        deep.as_bytes(),
    ] {
        assert!(matches!(imported(&[bytes]), Err(Error::TooLarge(_))), "{:?}", imported(&[bytes]));
    }
    let entities = imported(&[b"<!DOCTYPE a [<!ENTITY x \"y\">]><Automata name=\"&x;\"/>"]).unwrap_err();
    assert!(entities.to_string().contains("entity declarations are not read"));
}

/// `RETICK_FUZZ_ROUNDS` makes this a longer search.
#[test]
fn damaged_files_give_a_model_or_a_message() {
    let workspace = open(&case("race"));
    let mut seeds: Vec<Vec<u8>> = READABLE.map(|format| exported(&workspace, Stage::Timed, format)).into();
    seeds.extend([case("race").into(), b"event;lower;upper\npark;1;inf\njam;2;3\n".into()]);
    let folders = std::fs::read_dir(in_crate("../../shared/corpus")).into_iter().flatten().flatten();
    let files = folders.flat_map(|folder| std::fs::read_dir(folder.path())).flatten().flatten();
    let mut corpus: Vec<_> =
        files.flat_map(|file| std::fs::read(file.path())).filter(|bytes| bytes.len() < 6000).collect();
    corpus.sort();
    seeds.extend(corpus);
    let rounds = std::env::var("RETICK_FUZZ_ROUNDS").map_or(10_000, |rounds| rounds.parse().unwrap());
    let (mut rng, mut read) = (fastrand::Rng::with_seed(9), 0);
    for _ in 0..rounds {
        let mut bytes = rng.choice(&seeds).unwrap().clone();
        for _ in 0..rng.usize(1..4) {
            let (at, donor) = (rng.usize(..=bytes.len()), rng.choice(&seeds).unwrap());
            let piece = donor.iter().skip(rng.usize(..donor.len())).take(rng.usize(..12)).copied();
            bytes.splice(
                at..bytes.len().min(at + rng.usize(..8)),
                piece.chain(rng.bool().then(|| rng.u8(..))),
            );
        }
        match imported(&[&bytes]) {
            Ok(text) => read += usize::from(Workspace::new(&text, Limits::default()).is_ok()),
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
    assert!(read > rounds / 50, "only {read} damaged files were still readable");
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

//! The library gives natively what each release's wasm package gave. `tests/packages.spec.js` asks the package.

use super::{FIRST, Release, SECOND, assert_rows_kept};
use retick::{Error, Limits, Question, Ranking, RowRequest, SliceRequest, SourceFile, Stage, Workspace};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

/// An argument that is left out has its default.
fn read<T: DeserializeOwned>(value: &Value) -> T {
    serde_json::from_value(if value.is_null() { json!({}) } else { value.clone() }).unwrap()
}

fn written(bytes: Vec<u8>, format: &Value) -> Value {
    if format == "json" {
        serde_json::from_slice(&bytes).unwrap()
    } else {
        json!(String::from_utf8(bytes).unwrap())
    }
}

fn call(release: Release, request: &Value) -> Result<Value, Error> {
    let (name, [a, b]) = (request["file"].as_str().unwrap(), [0, 1].map(|at| &request["words"][at]));
    Ok(match request["name"].as_str().unwrap() {
        "edit" => json!(retick::edit(&release.text(name), &read(a))?),
        "hover" => json!(retick::hover(&release.text(name), read(a))),
        "complete" => json!(retick::complete(&release.text(name), read(a))),
        "completeCondition" => {
            json!(retick::complete_condition(&release.text(name), a.as_str().unwrap(), read(b)))
        }
        "fileNames" => {
            let automata = a.as_array().unwrap().iter();
            let automata = automata.map(|each| (each["name"].as_str().unwrap(), read(&each["role"])));
            json!(retick::file_names(automata, read(b)))
        }
        "decode" => json!(retick::decode(name, &release.file(name))?),
        "identify" => json!(retick::identify(name, &release.file(name))?),
        "convert" => {
            let headings =
                a.as_array().unwrap().iter().map(|each| (each["name"].as_str().unwrap(), each.get("role")));
            let all: Vec<_> =
                headings.map(|(name, role)| (name, release.file(name), role.map(read))).collect();
            let files: Vec<_> =
                all.iter().map(|(name, bytes, role)| SourceFile::new(name, bytes, *role)).collect();
            json!(retick::convert(&files, &read(b))?)
        }
        method => {
            let limits = read(&request["limits"]);
            let workspace = match request.get("settings") {
                Some(settings) => Workspace::with_settings(&release.text(name), limits, read(settings))?,
                None => Workspace::new(&release.text(name), limits)?,
            };
            ask(&workspace, method, &request["words"])?
        }
    })
}

fn ask(workspace: &Workspace, method: &str, words: &Value) -> Result<Value, Error> {
    let ([a, b, c], mut out) = ([0, 1, 2].map(|at| &words[at]), Vec::new());
    Ok(match method {
        "outline" => json!(workspace.outline()),
        "warnings" => json!(workspace.warnings()),
        "timeWarning" => json!(workspace.time_warning()?),
        "size" => json!(workspace.size(read(a))?),
        "state" => json!(workspace.state(read(a), read(b))?),
        "slice" => json!(workspace.slice(&read(a))?),
        "source" => json!(workspace.source(&read(a))?),
        "solve" => json!(workspace.solve(&read(a), &read(b))?),
        "rows" => json!(workspace.rows(&read(a))?),
        "guarantee" => json!(workspace.guarantee(&read(a))?),
        "decision" => json!(workspace.decision(&read(a), read(b))?),
        "timing" => json!(workspace.timing(&read(a))?),
        "compareOrders" => json!(workspace.compare_orders(&read(a))?),
        "localize" => json!(workspace.localize()?),
        "localizedText" => json!(workspace.localized_text()?),
        "solveDecentralized" => json!(workspace.solve_decentralized(&read(a), &read(b))?),
        "explainEmpty" => json!(workspace.explain_empty()?),
        "explain" => json!(workspace.explain(read(a), b.as_str().unwrap())?),
        "verify" => json!(workspace.verify()?),
        "standings" => json!(workspace.standings(&read(a), &read::<Vec<_>>(b))?),
        "fieldStates" => json!(workspace.field_states(&read(a), read(b))?),
        "backtrack" => json!(workspace.backtrack(&read(a), &read::<Vec<_>>(b), read(c))?),
        "checkTime" => json!(workspace.check_time()?),
        "count" => json!(workspace.count(read(a))?),
        "matching" => json!(workspace.matching(read(a), b.as_str().unwrap())?),
        "nearest" => json!(workspace.nearest(read(a), b.as_str().unwrap())?),
        "row" => json!(workspace.row(read(a), read(b))?),
        "withTicks" => json!(workspace.with_ticks(a.as_str().unwrap())?),
        "counterparts" => json!(workspace.counterparts(&read(a), read(b))?),
        "overview" => json!(workspace.overview(&read(a), &read(b))?),
        "switches" => json!(workspace.switches(read(a))?),
        "tighten" => json!(workspace.tighten(&read(a), &read(b), |_| {})?),
        "generate" => json!(workspace.generate(&read(a))?),
        "strategy" => {
            workspace.write_strategy(&read(a), read(b), &mut out)?;
            json!({ "file": written(out, b) })
        }
        "export" => {
            let exported = workspace.export(read(a), read(b), &mut out)?;
            json!({ "file": written(out, b), "exported": exported })
        }
        other => panic!("no method is called {other}"),
    })
}

fn thrown(error: &Error) -> Value {
    let (kind, diagnostics, states) = match error {
        Error::Model(diagnostics) => ("model", &diagnostics[..], None),
        Error::Input(_) => ("input", &[][..], None),
        Error::StateLimit { limit } => ("state_limit", &[][..], Some(limit)),
        Error::MemoryLimit { states } => ("memory_limit", &[][..], Some(states)),
        Error::TooLarge(_) => ("too_large", &[][..], None),
        other => panic!("{other}"),
    };
    assert_eq!(error.is_limit(), states.is_some() || kind == "too_large");
    json!({ "kind": kind, "message": error.to_string(), "diagnostics": diagnostics, "states": states })
}

#[test]
fn each_call_keeps_its_answer() {
    assert_rows_kept("calls.jsonl", |release, row| match call(release, &row["request"]) {
        Ok(answer) => json!({ "request": row["request"], "answer": answer }),
        Err(error) => json!({ "request": row["request"], "error": thrown(&error) }),
    });
}

#[test]
fn what_only_rust_sees_is_kept() {
    let (limits, ranking, slice) = (Limits::default(), Ranking::default(), SliceRequest::default());
    assert!(limits.max_states >= 10_000_000 && limits.max_bytes >= 8 << 30);
    assert_eq!((ranking.paths, slice.most, RowRequest::default().count), (3, 100, 100));

    let workspace = Workspace::new(&FIRST.text("waiting.tdes"), limits).unwrap();
    let printed = Workspace::new(&workspace.text(), limits).unwrap();
    assert_eq!(printed.outline(), workspace.outline());
    assert_eq!(workspace.outline().events[0].bounds.unwrap().to_string(), "[1, 3]");
    assert_eq!(workspace.source(&Question::default()), Ok(0));
    let no_room = workspace.export(Stage::Timed, retick::Format::Json, &mut &mut [0_u8; 0][..]);
    assert!(matches!(no_room, Err(Error::Write(std::io::ErrorKind::WriteZero, _))), "{no_room:?}");

    let Err(Error::Model(diagnostics)) = Workspace::new(&FIRST.text("broken.tdes"), limits) else { panic!() };
    assert_eq!(&FIRST.text("broken.tdes")[diagnostics[0].bytes.clone()], "strat");
}

#[test]
fn what_only_rust_sees_of_counts_and_imports_is_kept() {
    let workspace = Workspace::new(&SECOND.text("kiln.tdes"), Limits::default()).unwrap();
    assert_eq!(workspace.engine_of(Stage::Supervisor), Ok(retick::EngineKind::Explicit));
    assert_eq!(retick::Settings::default().engine, retick::EngineChoice::Explicit);
    assert_eq!(retick::Count::from(1234).to_string(), "1234");
    assert_eq!(retick::Count::from(1234).saturated(), 1234);
    assert_eq!(retick::Format::Cif.extension(), "cif");
    assert_eq!(retick::imports("cell/main.cif", b"import \"parts.cif\";"), ["cell/parts.cif"]);
}

//! The library gives natively what the release's wasm package gave. `tests/release.spec.js` asks the package.

use super::{assert_rows_kept, file, text};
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

fn call(request: &Value) -> Result<Value, Error> {
    let (name, [a, b]) = (request["file"].as_str().unwrap(), [0, 1].map(|at| &request["words"][at]));
    Ok(match request["name"].as_str().unwrap() {
        "edit" => json!(retick::edit(&text(name), &read(a))?),
        "hover" => json!(retick::hover(&text(name), read(a))),
        "complete" => json!(retick::complete(&text(name), read(a))),
        "decode" => json!(retick::decode(name, &file(name))?),
        "identify" => json!(retick::identify(name, &file(name))?),
        "convert" => {
            let headings =
                a.as_array().unwrap().iter().map(|each| (each["name"].as_str().unwrap(), each.get("role")));
            let all: Vec<_> = headings.map(|(name, role)| (name, file(name), role.map(read))).collect();
            let files: Vec<_> =
                all.iter().map(|(name, bytes, role)| SourceFile::new(name, bytes, *role)).collect();
            json!(retick::convert(&files, &read(b))?)
        }
        method => ask(&Workspace::new(&text(name), read(&request["limits"]))?, method, &request["words"])?,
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
        other => panic!("{other}"),
    };
    assert_eq!(error.is_limit(), states.is_some());
    json!({ "kind": kind, "message": error.to_string(), "diagnostics": diagnostics, "states": states })
}

#[test]
fn each_call_keeps_its_answer() {
    assert_rows_kept("calls.jsonl", |row| match call(&row["request"]) {
        Ok(answer) => json!({ "request": row["request"], "answer": answer }),
        Err(error) => json!({ "request": row["request"], "error": thrown(&error) }),
    });
}

#[test]
fn what_only_rust_sees_is_kept() {
    let (limits, ranking, slice) = (Limits::default(), Ranking::default(), SliceRequest::default());
    assert!(limits.max_states >= 10_000_000 && limits.max_bytes >= 8 << 30);
    assert_eq!((ranking.paths, slice.most, RowRequest::default().count), (3, 100, 100));

    let workspace = Workspace::new(&text("waiting.tdes"), limits).unwrap();
    let printed = Workspace::new(&workspace.text(), limits).unwrap();
    assert_eq!(printed.outline(), workspace.outline());
    assert_eq!(workspace.outline().events[0].bounds.unwrap().to_string(), "[1, 3]");
    assert_eq!(workspace.source(&Question::default()), Ok(0));
    let no_room = workspace.export(Stage::Timed, retick::Format::Json, &mut &mut [0_u8; 0][..]);
    assert!(matches!(no_room, Err(Error::Write(std::io::ErrorKind::WriteZero, _))), "{no_room:?}");

    let Err(Error::Model(diagnostics)) = Workspace::new(&text("broken.tdes"), limits) else { panic!() };
    assert_eq!(&text("broken.tdes")[diagnostics[0].bytes.clone()], "strat");
}

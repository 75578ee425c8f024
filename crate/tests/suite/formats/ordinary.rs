//! Files as people really save them.

use super::*;
use crate::support::*;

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
        for bytes in &variants {
            assert_eq!(imported(&[bytes]).unwrap(), imported(&[text.as_bytes()]).unwrap(), "{format:?}");
        }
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
fn an_empty_lower_bound_is_not_guessed_in_silence() {
    let files = [&b"event a\nplant P {\ninitial 0\nmarked 0\n0 -> 0 : a\n}"[..], b"event,lower,upper\na,,4"];
    let converted =
        convert(&files.map(|bytes| SourceFile::new("file", bytes, None)), &Default::default()).unwrap();
    assert!(converted.text.starts_with("event a [0, 4]"));
    assert_eq!(converted.warnings, ["file: line 2: the lower bound is empty, and is read as 0"]);
}

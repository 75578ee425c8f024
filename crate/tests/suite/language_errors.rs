//! What is said of mistakes in loops, templates, expressions and requirements, and of text past a limit.

use crate::language::{changed, diagnostics, summary};
use crate::support::*;

const CLEAN: &str = "const N = 2
tick 500 ms
template Station(S, longest) {
  event S.start [1, inf] prohibitible
  event S.done [1, longest]
  plant S {
    initial idle
    marked idle
    idle -> busy : S.start when true
    busy -> idle : S.done
  }
}
for i in 1..N {
  use Station(M.i, 2 s)
}
spec Belt {
  var level in 0..3 = 0
  on M.1.done do level := level + 1
  on M.2.start when level > 0 do level -= 1
}
let quiet = all(M.i is idle for i in 1..N)
require M.1.start needs quiet or Belt.level = 0
require M.2.start within 4 after M.1.done
";

#[test]
fn each_slip_is_said_once_at_its_place() {
    let first_use = "(in `use Station(M.1, 2 s)` on line 14, for i = 1)";
    #[rustfmt::skip]
    let slips = [
        (": S.done", ": S.dnoe", "10:20 Error: unknown event `M.1.dnoe` @"),
        ("when true", "when Belt.level > 0", "9:33 Error: `M.1` is a part of the plant, so it cannot read the spec `Belt` @"),
        ("when true", "do Belt.level := 0", "9:31 Error: `M.1` cannot update `Belt.level`, which belongs to `Belt` @"),
        ("when true", "when elapsed(S.done) > 0", "9:33 Error: only the condition of a question can read `elapsed` @"),
        ("tick 500 ms", "", "14:20 Error: 2 s is a duration, but the model does not say how long a tick is @"),
        ("500 ms", "300 ms", "14:20 Warning: the upper bound 2 s is rounded up to 7 ticks, or 2.1 s @"),
        ("[1, longest]", "[3 s, longest]", "5:16 Error: the lower bound 3 s is above the upper bound 2 s @"),
        ("[1, longest]", "[1 - N, longest]", "5:17 Error: the lower bound is -1, which is below 0 @"),
        ("  plant S", "  use Station(S, 1)\n  plant S", "6:3 Error: template `Station` uses itself (in `use Station(M.1, 2 s)` on line 15, for i = 1)"),
        ("M.i, 2 s", "M.i", "14:3 Error: `Station` takes 2 arguments, but gets 1 (for i = 1)"),
        ("use Station", "use Staton", "14:7 Error: unknown template `Staton` (for i = 1)"),
        ("1..N {", "1 to N {", "13:12 Error: expected `..`, but found `to`"),
        ("1..N)", "1..N + 2)", "21:17 Error: unknown block `M.3` (for i = 3)"),
        ("is idle", "is idel", "21:24 Error: `M.1` has no state `idel` (for i = 1)"),
        ("N = 2", "N = N + 1", "1:11 Error: `N` is defined by itself"),
        ("N = 2", "N = (2", "1:12 Error: expected `)`, but the line ends here"),
        ("N = 2", "N = 2 / 0", "1:11 Error: this divisor is 0"),
        ("= all(", "= quiet and all(", "21:13 Error: `quiet` is defined by itself"),
        ("level > 0", "level", "19:21 Error: expected a condition, but this is an integer"),
        ("level > 0", "0 < level < 3", "19:31 Error: comparisons cannot be chained"),
        ("level + 1", "level + quiet", "18:35 Error: expected an integer, but this is a condition"),
        ("level + 1", "3 / level", "18:31 Error: a divisor must be constant"),
        ("level + 1", "level * 4000000000000000000", "18:27 Error: this value can be too large for 64 bits"),
        ("level + 1", "1, level := 2", "18:30 Error: `level` is updated twice"),
        ("0..3 = 0", "0..3 = 4", "17:23 Error: the initial value 4 is outside 0..3"),
        ("0..3 = 0", "3..0", "17:16 Error: the range 3..0 is empty"),
        ("let quiet", "let N = 1\nlet quiet", "21:5 Error: the name `N` is declared twice"),
        ("after M.1.done", "after M.2.start", "23:1 Error: a deadline needs two different events, and neither can be `tick`"),
        ("  on M.1.done do level := level + 1", "  on M.1.done\n  on M.1.done", "19:6 Error: `Belt` has two transitions on `M.1.done`"),
        ("-= 1", "-= 1\n  on M.2.start when level < 3 and M.1 is busy",
         "20:6 Warning: two transitions on `M.2.start` can be open at once, as when level = 1 and M.1 is busy"),
    ];
    assert_eq!(summary(CLEAN), [""; 0]);
    for (clean, slip, expected) in slips {
        assert_eq!(summary(&CLEAN.replacen(clean, slip, 1)), [expected.replace('@', first_use)]);
    }
}

#[test]
fn the_first_fix_mends_each_slip() {
    let slips = [
        ("Belt.level = 0", "level = 0"),
        ("level > 0", "levle > 0"),
        ("needs quiet", "needs quite"),
        ("is idle", "is idel"),
        ("use Station", "use Staton"),
        ("level := level", "level = level"),
        ("require M.2", "requier M.2"),
    ];
    for (clean, slip) in slips {
        let text = CLEAN.replacen(clean, slip, 1);
        assert_eq!(changed(&text, &[diagnostics(&text)[0].fixes[0].change.clone()]), CLEAN);
    }
}

#[test]
fn transitions_that_exclude_each_other_get_no_warning() {
    let model = |lines: &str| summary(&format!("event e\nplant P {{\nvar x in 0..1000000\n{lines}\n}}"));
    assert_eq!(model("on e when x < 5000\non e when x >= 5000"), [""; 0]);
    assert_eq!(model("on e do x += 1\non e when x = 1000000"), [""; 0]);
    assert_eq!(
        model("on e when x <= 5000\non e when x >= 5000"),
        ["5:4 Warning: two transitions on `e` can be open at once, as when x = 5000"]
    );
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

/// With well under the 1 MB that wasm has.
fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(640 << 10).spawn(work).unwrap().join().unwrap();
}

const SMALL: &str = "event e, f [0, inf]\nplant P {\nvar x in 0..9\non e, f\n}\n";

#[test]
fn text_past_a_limit_is_refused() {
    on_a_small_stack(|| {
        let nested =
            |open: &str, close: &str| format!("let a = {}1{}", open.repeat(10_000), close.repeat(10_000));
        let chain = "*1".repeat(250);
        let cases = [
            ("for i in 1..1000000000 {\n}".to_owned(), "writes out more"),
            ("for i in -9223372036854775807..9223372036854775807 {\n}".to_owned(), "writes out more"),
            ("let a = sum(sum(1 for j in 1..100000) for i in 1..100000)".to_owned(), "writes out more"),
            (nested("(", ")"), "nests deeper"),
            (nested("- ", ""), "nests deeper"),
            (nested("P.x * ", ""), "nests deeper"),
            (nested("true => ", ""), "nests deeper"),
            (nested("if true then 1 else ", ""), "nests deeper"),
            (nested("min(1, ", ")"), "nests deeper"),
            (nested("a.(", ")"), "nests deeper"),
            (format!("let a = {}1{}", "a.(".repeat(140), format!("){chain}").repeat(140)), "nests deeper"),
            (lines(10_000, |i| format!("let a{i} = a{} + 1", i + 1)) + "let a10000 = P.x", "nests deeper"),
            (lines(10_000, |i| format!("const a{i} = a{}", i + 1)) + "const a10000 = 1", "nests deeper"),
            ("for i in 1..1 {\n".repeat(10_000) + &"}\n".repeat(10_000), "nest deeper"),
            (lines(100, |i| format!("template T{i} {{\nuse T{}\n}}", i + 1)) + "use T0", "nest deeper"),
            (
                lines(30, |i| format!("template T{} {{\nuse T{i}\nuse T{i}\n}}", i + 1))
                    + "template T0 {}\nuse T30",
                "writes out more",
            ),
            (
                lines(30, |i| format!("template T{}(a) {{\nuse T{i}(a.a)\n}}", i + 1))
                    + "template T0(a) {}\nuse T30(b)",
                "gets longer",
            ),
            (lines(60, |i| format!("let a{} = a{i} or a{i}", i + 1)) + "let a0 = P.x = 0", "1,000,000 terms"),
            ("require e within 1000000001 after f".to_owned(), "above the limit"),
            ("const A = 4000000000 * 4000000000".to_owned(), "64 bits"),
            (
                "plant Q {\ninitial 0\nfor i in 1..3000 {\nstates i\non e when P.x = i\n}\n}".to_owned(),
                "4,000,000 transitions",
            ),
        ];
        for (text, expected) in cases {
            let found = diagnostics(&format!("{SMALL}{text}"));
            assert!(
                found.iter().any(|each| each.message.contains(expected)),
                "{:.60}: {:?}",
                text,
                found.first()
            );
            assert!(retick::Error::Model(found.clone()).is_limit(), "{text:.60}: {:?}", found.last());
        }
    });
}

#[test]
fn a_limit_of_the_language_has_the_status_of_a_limit() {
    let status = |text: &str, flags: &[&str]| {
        crate::cli::retick(&[&["synth", "-"], flags].concat(), format!("{SMALL}{text}")).status
    };
    assert_eq!(status("for i in 1..1000000000 {\n}", &[]), 3);
    assert_eq!(status("event g [1, 1000000001]", &[]), 3);
    assert_eq!(status("", &["--where", &format!("{}true", "not ".repeat(1000))]), 3);
    assert_eq!(status("event g [1, 1000000001]\nrequire h needs true", &[]), 2);
}

#[test]
fn slips_in_outcomes_and_starts_are_said_at_their_place() {
    for (text, expected) in [
        ("event a | b prohibitible", "6:13 Error: the outcomes of an event cannot be prohibitible"),
        ("event a | b [1, 2] forcible", "6:20 Error: the outcomes of an event cannot be forcible"),
        ("event a | [1, 2]", "6:11 Error: expected another outcome, but found `[`"),
        ("event a | forcible", "6:11 Error: expected another outcome, but found `forcible`"),
        ("event a | e", "6:11 Error: event `e` is declared twice"),
        ("starts P.x = 1", "6:8 Error: expected `when`, but found `P.x`"),
        ("starts when P.x", "6:13 Error: expected a condition, but this is an integer"),
        ("starts when true\nstarts when true", "7:13 Error: the model has two `starts when` lines"),
        ("starts when elapsed(e) = 0", "6:13 Error: only the condition of a question can read `elapsed`"),
        (
            "starts when S.y = 0\nspec S { var y in 0..1 }",
            "6:13 Error: where the plant starts cannot depend on the spec `S`",
        ),
        (
            "for i in 1..1 {\nstarts when true\n}",
            "7:1 Error: `starts` cannot stand inside a loop or a template",
        ),
    ] {
        let mut said = summary(&format!("{SMALL}{text}"));
        said.retain(|each| each.contains("Error"));
        assert_eq!(said, [expected]);
    }
}

#[test]
fn a_parameter_that_takes_the_place_of_a_word_gets_a_warning() {
    let text = fault("parameter-capture");
    let expected = "3:9 Warning: `done` is a parameter, so the name `M.done` ends in 3 (in `use Machine(A, 3)` on line 11)";
    assert_eq!(summary(&text), [expected]);
    // The number is asked for, is nothing but an index, or tells the blocks apart.
    for meant in [
        text.replace("M.done", "M.(done)"),
        text.replace("[1, done]", "[1, 2]"),
        text.replace("plant M", "plant M.done"),
    ] {
        assert_eq!(summary(&meant), [""; 0], "{meant}");
    }
}

#[test]
fn a_suggestion_among_very_many_constants_is_near_and_always_the_same() {
    for _ in 0..3 {
        assert_eq!(diagnostics(&fault("suggestion-varies"))[0].help, "Did you mean `Limit.25`?");
    }
}

#[test]
fn large_text_within_the_limits_is_read_and_printed() {
    on_a_small_stack(|| {
        let chain = (0..20_000).map(|i| format!("P.x = {i}")).collect::<Vec<_>>().join(" or ");
        let deep = format!("{}P.x{} > 0", "(1 - ".repeat(145), ")".repeat(145));
        let many = "for i in 1..5000 {\nrequire e needs P.x != i\n}";
        let workspace = open(&format!("{SMALL}require always {chain}\nrequire f needs {deep}\n{many}"));
        assert_eq!(workspace.outline().blocks.len(), 5003);
        assert_eq!(open(&workspace.text()).text(), workspace.text());
    });
}

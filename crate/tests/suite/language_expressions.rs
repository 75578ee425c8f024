//! Random expressions, against their values worked out here.

use crate::support::*;
use fastrand::Rng;
use retick::Stage;

/// `x` runs from -3 to 3 along the states.
const MODEL: &str = "event e
plant P {
  initial 0
  marked *
  for k in 0..5 {
    k -> (k + 1) : e
  }
}
const K = 3
let x = sum(if P is k then k - 3 else 0 for k in 0..6)
";

/// Its text, how tightly that binds, and its value in each state.
struct Sample(String, u8, [i64; 7]);

impl Sample {
    fn at(&self, loosest: u8) -> String {
        if self.1 < loosest { format!("({})", self.0) } else { self.0.clone() }
    }
}

fn each(value: impl Fn(usize) -> i64) -> [i64; 7] {
    std::array::from_fn(value)
}

fn infix(a: Sample, sign: &str, b: Sample, level: u8, apply: impl Fn(i64, i64) -> i64) -> Sample {
    let (left, right) = match level {
        0 => (1, 0),
        4 => (5, 5),
        _ => (level, level + 1),
    };
    Sample(format!("{} {sign} {}", a.at(left), b.at(right)), level, each(|k| apply(a.2[k], b.2[k])))
}

fn integer(rng: &mut Rng, depth: u32) -> Sample {
    let constant = |value: i64| Sample(value.to_string(), 7, [value; 7]);
    if depth == 0 {
        return match rng.u8(..4) {
            0 => constant(rng.i64(-4..5)),
            1 => Sample("K".into(), 8, [3; 7]),
            _ => Sample("x".into(), 8, each(|k| k as i64 - 3)),
        };
    }
    let [a, b] = [(); 2].map(|()| {
        let depth = rng.u32(..depth);
        integer(rng, depth)
    });
    let test = condition(rng, depth - 1);
    let divisor = constant([-3, -2, 2, 3][rng.usize(..4)]);
    let floor = |a: i64, b: i64| (a as f64 / b as f64).floor() as i64;
    match rng.u8(..10) {
        0 => infix(a, "+", b, 5, |a, b| a + b),
        1 => infix(a, "-", b, 5, |a, b| a - b),
        2 => infix(a, "*", b, 6, |a, b| a * b),
        3 => infix(a, "/", divisor, 6, floor),
        4 => infix(a, "%", divisor, 6, |a, b| a - b * floor(a, b)),
        5 => Sample(format!("-{}", a.at(7)), 7, each(|k| -a.2[k])),
        6 => Sample(format!("min({}, {})", a.0, b.0), 8, each(|k| a.2[k].min(b.2[k]))),
        7 => Sample(format!("max({}, {})", a.0, b.0), 8, each(|k| a.2[k].max(b.2[k]))),
        8 => Sample(format!("sum({}, {})", a.0, test.0), 8, each(|k| a.2[k] + test.2[k])),
        _ => Sample(
            format!("(if {} then {} else {})", test.0, a.0, b.0),
            8,
            each(|k| [b.2[k], a.2[k]][test.2[k] as usize]),
        ),
    }
}

fn condition(rng: &mut Rng, depth: u32) -> Sample {
    if depth == 0 {
        let state = rng.usize(..7);
        return match rng.u8(..4) {
            0 => Sample((state < 3).to_string(), 8, [(state < 3).into(); 7]),
            1 => Sample(format!("P is not {state}"), 8, each(|k| (k != state).into())),
            _ => Sample(format!("P is {state}"), 8, each(|k| (k == state).into())),
        };
    }
    let kind = rng.u8(..11);
    let spelling = rng.usize(..2);
    let [a, b] = [(); 2].map(|()| if kind < 5 { condition(rng, depth - 1) } else { integer(rng, depth - 1) });
    match kind {
        0 => infix(a, ["implies", "=>"][spelling], b, 0, |a, b| (a <= b).into()),
        1 => infix(a, ["or", "||"][spelling], b, 1, |a, b| a | b),
        2 => infix(a, ["and", "&&"][spelling], b, 2, |a, b| a & b),
        3 => Sample(format!("{}{}", ["not ", "!"][spelling], a.at(3)), 3, each(|k| 1 - a.2[k])),
        4 | 5 => infix(a, ["=", "=="][spelling], b, 4, |a, b| (a == b).into()),
        6 => infix(a, ["!=", "≠"][spelling], b, 4, |a, b| (a != b).into()),
        7 => infix(a, "<", b, 4, |a, b| (a < b).into()),
        8 => infix(a, ["<=", "≤"][spelling], b, 4, |a, b| (a <= b).into()),
        9 => infix(a, ">", b, 4, |a, b| (a > b).into()),
        _ => infix(a, [">=", "≥"][spelling], b, 4, |a, b| (a >= b).into()),
    }
}

#[test]
fn a_condition_means_the_same_as_typed_and_as_printed() {
    let workspace = open(MODEL);
    let mut rng = Rng::with_seed(10);
    for _ in 0..1500 {
        let Sample(typed, _, truths) = condition(&mut rng, 4);
        let saved = open(&format!("{MODEL}problem p {{\nreach {typed}\n}}")).outline().problems.remove(0);
        for text in [typed, saved.question.reach.unwrap()] {
            for (state, truth) in truths.into_iter().enumerate() {
                let found = workspace.matching(Stage::Supervisor, &format!("P is {state} and ({text})"));
                assert_eq!(found, Ok((truth as usize).into()), "{text} in {state}");
            }
        }
    }
}

#[test]
fn a_constant_has_the_value_that_a_guard_would_see() {
    let mut rng = Rng::with_seed(11);
    for _ in 0..1500 {
        let Sample(text, _, values) = integer(&mut rng, 3);
        // As in state 0, where `x` is -3.
        let fixed = (0..7).fold(text, |text, k| {
            text.replace(&format!("P is not {k}"), &(k != 0).to_string())
                .replace(&format!("P is {k}"), &(k == 0).to_string())
        });
        let model = format!("const C = {fixed}\nconst K = 3\nconst x = -3\nplant P {{\nmarked *\n}}");
        assert_eq!(open(&model).outline().constants[0].value, values[0], "{fixed}");
    }
}

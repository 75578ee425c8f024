//! A controller as one function block of IEC 61131-3 Structured Text.

use super::Controller;
use super::code::{Sign, steps};
use super::names::program_name;
use super::syntax::{Syntax, fill, list};
use super::tables::Column;
use crate::model::{EventId, Kind};

const BLOCK: &str = include_str!("templates/block.st");
/// In milliseconds: ten days. Twice this still fits a `TIME` of 32 bits.
const LONGEST_TICK: u64 = 864_000_000;

/// The standard's keywords, types, functions and function blocks, and those that common dialects add.
const RESERVED: &str = "abs abstract acos action add adr and andn any array asin at atan atan2 bit bool by byte cal calc \
    calcn case cd char class clk concat configuration constant continue cos ctd ctu ctud cu date delete derivative dint div \
    do dt dword else elsif en eno eq exit exp expt extends f_edge f_trig false final find for from function function_block \
    ge gt hysteresis if implements initial_step insert int integral interface internal interval jmp jmpc jmpcn ld ldate ldn \
    ldt le left len limit lint ln log lreal lt ltime ltod lword max method mid min mod move mul mux n namespace ne \
    non_retain not null of on or orn overlap override params persistent pid pointer priority private program property \
    protected public pv r r1 r_edge r_trig ramp read_only read_write real ref reference repeat replace resource ret retain \
    retc retcn return right rol ror rs rtc s s1 sel sema shl shr sin single sint sizeof sqrt sr st step stn string struct sub \
    super tan task then this time time_of_day to tod tof ton tp transition true trunc type udint uint ulint union until \
    using usint var wchar while with word wstring xor xorn";
/// What families of reserved words, and of the block's own names, begin with.
const PREFIXES: &str = "add_ allow_ any_ at_ concat_ ctd_ ctu_ ctud_ date_ div_ enable_ end_ ev_ event_ force_ is_ mul_ \
    sub_ timer_ to_ trunc_ value_ var_";

fn is_reserved(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let is_keyword = |name: &str| RESERVED.split(' ').any(|word| word == name);
    let mut declared = BLOCK.lines().filter_map(|line| line.split_once(" : ")).map(|(name, _)| name.trim());
    is_keyword(&name)
        || PREFIXES.split(' ').any(|prefix| name.starts_with(prefix))
        || name.split_once("_to_").is_some_and(|(from, to)| is_keyword(from) || is_keyword(to))
        || declared.any(|own| own.eq_ignore_ascii_case(&name))
        || ["test_", "rule_", "first_rule", "use_timer", "tick_"].iter().any(|own| name.starts_with(own))
}

pub(crate) fn name(wanted: &str) -> String {
    program_name(wanted, is_reserved)
}

fn syntax() -> Syntax {
    Syntax {
        prefix: String::new(),
        comment: ["(*", "*)"],
        truths: ["FALSE", "TRUE"],
        not: "NOT ",
        assign: ":=",
        sign: |sign| match sign {
            Sign::And => "AND",
            Sign::Or => "OR",
            Sign::Equal => "=",
            Sign::Unequal => "<>",
            Sign::Less => "<",
            Sign::AtMost => "<=",
            Sign::Plus => "+",
            Sign::Minus => "-",
            Sign::Times => "*",
            Sign::Over => "/",
            Sign::Modulo => "MOD",
        },
        arm: ["IF ", "ELSIF ", " THEN"],
        otherwise: "ELSE",
        end: "END_IF;",
    }
}

/// The input, the variables and the code that make ticks, if a `TON` can measure one.
fn clock(Controller { model, .. }: &Controller) -> [String; 3] {
    let fits = |length: &u64| {
        length.is_multiple_of(1000) && length / 1000 <= LONGEST_TICK && model.kind() != Kind::Untimed
    };
    let Some(length) = model.tick_microseconds.filter(fits) else { return Default::default() };
    let length = format!("T#{}ms", length / 1000);
    [
        format!("    use_timer : BOOL; (* Also make a tick every {length}. *)\n"),
        format!("    tick_timer : TON;\n    tick_due : TIME := {length};\n"),
        fill(include_str!("templates/clock.st"), "", &[("length", length)]),
    ]
}

/// The lines that there are for each event, or for each of a kind.
fn wiring(controller: &Controller, syntax: &Syntax) -> Vec<(&'static str, String)> {
    let Controller { model, names, goals, .. } = controller;
    let lines = |events: &[EventId], line: &str| -> String {
        let parts = |event| [("about", syntax.comment(&controller.describe(event)))];
        events.iter().map(|&event| fill(line, &names.events[event], &parts(event))).collect()
    };
    let all = Vec::from_iter(model.event_ids());
    let prohibitible = Vec::from_iter(model.event_ids().filter(|&event| model.events[event].prohibitible));
    let forcible = Vec::from_iter(model.event_ids().filter(|&event| model.events[event].forcible));
    let mut by_preference = forcible.clone();
    by_preference.sort_by_key(|event| goals.contains(event));
    vec![
        ("inputs", lines(&all[1..], "    ev_$ : BOOL; @about@")),
        ("allow outputs", lines(&all, "    allow_$ : BOOL;")),
        ("enable outputs", lines(&prohibitible, "    enable_$ : BOOL;")),
        ("force outputs", lines(&forcible, "    force_$ : BOOL;")),
        ("read inputs", lines(&all[1..], "reported[EVENT_$] := ev_$;")),
        (
            "force the goal",
            lines(&forcible, "ELSIF must_force AND advised = EVENT_$ THEN\n    forced := EVENT_$;"),
        ),
        (
            "force any",
            lines(&by_preference, "ELSIF must_force AND allowed[EVENT_$] THEN\n    forced := EVENT_$;"),
        ),
        ("write allow", lines(&all, "allow_$ := allowed[EVENT_$];")),
        (
            "write enable",
            lines(
                &prohibitible,
                "enable_$ := allow_$ AND (advice = NO_GUARANTEE OR advised = EVENT_$ OR forced = EVENT_$);",
            ),
        ),
        ("write force", lines(&forcible, "force_$ := forced = EVENT_$;")),
    ]
}

/// The one file, with its name.
pub(crate) fn files(controller: &Controller, name: &str) -> Vec<(String, String)> {
    let (Controller { model, names, rules, tables, .. }, syntax) = (controller, syntax());
    let value = if rules.needs.is_wide { "LINT" } else { "DINT" };
    let constant = |name: &str, kind: &str, number: usize, meaning: &str| {
        format!("    {name} : {kind} := {number}; {}\n", syntax.comment(meaning))
    };
    let event = |event: EventId| {
        constant(&format!("EVENT_{}", names.events[event]), "DINT", event.index(), &model.name(event))
    };
    let states = names.states.iter().zip(&model.blocks).flat_map(|(own, block)| {
        own.iter().enumerate().map(|(state, own)| {
            constant(own, value, state, &format!("{} is {}", block.name, block.states[state]))
        })
    });
    let cells = names
        .cells
        .iter()
        .enumerate()
        .map(|(place, cell)| constant(&cell.name, "DINT", place, &cell.meaning));
    let table = |Column { name, numbers, has_values }: &Column| {
        let kind = if *has_values { value } else { "DINT" };
        format!("    {name} : ARRAY[0..{}] OF {kind} := [\n{}    ];\n", numbers.len() - 1, list(numbers, 2))
    };
    // Not every compiler takes a named constant as a label.
    let case = |event: EventId| {
        format!(
            "    {}: {}\n{}",
            event.index(),
            syntax.comment(&model.name(event)),
            syntax.statements(&rules.events[event], 2)
        )
    };
    // Some compilers skip a `FOR` whose bounds are equal.
    let length = controller.cells().max(2);
    let sweep = model.events.len() * (controller.steps_of_an_event() - controller.cells() + 2 * length);
    let ([clock_input, clock_variables, clock], mut parts) = (clock(controller), wiring(controller, &syntax));
    parts.extend([
        ("heading", syntax.comments(&controller.heading())),
        ("steps of a sweep", sweep.to_string()),
        ("steps of advice", (tables.steps_of_advice(1) + steps(&rules.plant_can_tick)).to_string()),
        ("value", value.into()),
        ("events", model.event_ids().map(event).collect()),
        ("event count", model.events.len().to_string()),
        ("last event", (model.events.len() - 1).to_string()),
        ("cells", cells.collect()),
        ("states", states.collect()),
        ("last cell", (length - 1).to_string()),
        ("last scratch", rules.needs.scratch.saturating_sub(1).to_string()),
        ("tables", tables.columns().iter().map(table).collect()),
        ("supervisor", tables.supervisor.to_string()),
        ("clock input", clock_input),
        ("clock variables", clock_variables),
        ("clock", clock),
        ("start", syntax.statements(&rules.start, 1)),
        ("cases", model.event_ids().map(case).collect()),
        ("timers", syntax.statements(&rules.timers, 2)),
        ("plant can tick", syntax.statements(&rules.plant_can_tick, 0)),
    ]);
    vec![(format!("{name}.st"), fill(BLOCK, name, &parts))]
}

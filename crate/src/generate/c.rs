//! A controller as C99.

use super::Controller;
use super::code::{Sign, steps};
use super::names::program_name;
use super::syntax::{Syntax, fill, list};
use super::tables::Column;
use crate::model::{EventId, TICK};

/// `NAME_t` or `NAME.h` would be one of the standard library's.
fn is_reserved(name: &str) -> bool {
    const STEMS: &str = "int int_least int_fast intptr intmax";
    const WHOLE: &str = "size ssize off fpos ptrdiff wchar stdbool stddef stdint stdio stdarg features";
    let stem = name.strip_prefix('u').unwrap_or(name).trim_end_matches(|c: char| c.is_ascii_digit());
    STEMS.split(' ').any(|word| word == stem) || WHOLE.split(' ').any(|word| word.eq_ignore_ascii_case(name))
}

pub(crate) fn name(wanted: &str) -> String {
    program_name(wanted, is_reserved)
}

fn syntax(name: &str) -> Syntax {
    Syntax {
        prefix: format!("{name}_"),
        comment: ["/*", "*/"],
        truths: ["false", "true"],
        not: "!",
        assign: "=",
        sign: |sign| match sign {
            Sign::And => "&&",
            Sign::Or => "||",
            Sign::Equal => "==",
            Sign::Unequal => "!=",
            Sign::Less => "<",
            Sign::AtMost => "<=",
            Sign::Plus => "+",
            Sign::Minus => "-",
            Sign::Times => "*",
            Sign::Over => "/",
            Sign::Modulo => "%",
        },
        arm: ["if (", "} else if (", ") {"],
        otherwise: "} else {",
        end: "}",
    }
}

/// In the smallest type that holds it.
fn table(Column { name, numbers, .. }: &Column) -> String {
    let fits = |bits: &u32| numbers.iter().all(|number| number.abs() < 1 << (bits - 1));
    let bits = [8, 16].into_iter().find(fits).unwrap_or(32);
    format!("static const int{bits}_t {name}[{}] = {{\n{}}};\n", numbers.len(), list(numbers, 1))
}

/// The header, the source and the example, each with its file's name.
pub(crate) fn files(controller: &Controller, name: &str) -> Vec<(String, String)> {
    let (Controller { model, names, rules, tables, .. }, syntax) = (controller, syntax(name));
    let constant = |own: &str, number: usize, meaning: &str| {
        format!("    {name}_{own} = {number}, {}\n", syntax.comment(meaning))
    };
    let event = |event| format!("EVENT_{}", names.events[event]);
    let states = names.states.iter().zip(&model.blocks).flat_map(|(own, block)| {
        own.iter()
            .enumerate()
            .map(|(state, own)| constant(own, state, &format!("{} is {}", block.name, block.states[state])))
    });
    let case = |each: EventId| {
        format!(
            "    case {name}_{}:\n{}        break;\n",
            event(each),
            syntax.statements(&rules.events[each], 2)
        )
    };
    let scratch = match rules.needs.scratch {
        0 => String::new(),
        cells => format!("    {name}_value scratch[{cells}];\n    (void)scratch;\n"),
    };
    let allows = controller.steps_of_an_event();
    let parts = [
        ("heading", syntax.comments(&controller.heading())),
        ("bits", if rules.needs.is_wide { "64" } else { "32" }.into()),
        (
            "events",
            model
                .event_ids()
                .map(|each| constant(&event(each), each.index(), &controller.describe(each)))
                .collect(),
        ),
        ("event count", model.events.len().to_string()),
        (
            "cells",
            names
                .cells
                .iter()
                .enumerate()
                .map(|(place, cell)| constant(&cell.name, place, &cell.meaning))
                .collect(),
        ),
        ("states", states.collect()),
        ("cell count", controller.cells().to_string()),
        ("steps of init", steps(&rules.start).to_string()),
        ("steps of allows", allows.to_string()),
        ("steps of step", (allows + controller.cells()).to_string()),
        ("steps of must_force", (allows + steps(&rules.plant_can_tick)).to_string()),
        ("steps of advise", tables.steps_of_advice(allows).to_string()),
        ("tables", tables.columns().iter().map(table).collect()),
        ("supervisor", tables.supervisor.to_string()),
        ("scratch", scratch),
        ("start", syntax.statements(&rules.start, 1)),
        ("cases", model.event_ids().map(case).collect()),
        ("timers", syntax.statements(&rules.timers, 1)),
        ("plant can tick", syntax.statements(&rules.plant_can_tick, 1)),
        ("names", list(names.events.iter().map(|name| format!("\"{name}\"")), 1)),
        ("prohibitible", list(model.events.iter().map(|event| event.prohibitible), 1)),
        ("goal", event(controller.goals.first().copied().unwrap_or(TICK))),
    ];
    let templates = [
        (".h", include_str!("templates/controller.h")),
        (".c", include_str!("templates/controller.c")),
        ("_example.c", include_str!("templates/example.c")),
    ];
    templates.map(|(ending, template)| (format!("{name}{ending}"), fill(template, name, &parts))).into()
}

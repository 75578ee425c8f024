//! The `retick` command.

mod archive;
mod arguments;
mod coarser;
mod commands;
mod design;
mod examples;
mod files;
mod generate;
mod input;
mod job;
mod json;
#[path = "../../numbers.rs"]
mod numbers;
mod output;
mod progress;
mod questions;
mod report;
mod supervisor;

use arguments::Arguments;
use clap::Parser;
use coarser::Adviser;
use output::Failure;
use retick::Error;
use std::io::ErrorKind;
use std::process::ExitCode;
use std::rc::Rc;
use std::sync::Arc;

const YES: u8 = 0;
const NO: u8 = 1;
const BAD_INPUT: u8 = 2;
const LIMIT_REACHED: u8 = 3;

fn main() -> ExitCode {
    let arguments = Arc::new(Arguments::parse());
    let adviser = Rc::new(Adviser::new(arguments.clone()));
    let status = match commands::run(&arguments, &adviser) {
        Ok(true) => YES,
        Ok(false) => NO,
        // The reader, such as `head`, has all that it wants.
        Err(Failure::Engine(Error::Write(ErrorKind::BrokenPipe, _))) => YES,
        Err(failure) => {
            failure.print(arguments.json, |error| adviser.after(error));
            if failure.is_limit() { LIMIT_REACHED } else { BAD_INPUT }
        }
    };
    ExitCode::from(status)
}

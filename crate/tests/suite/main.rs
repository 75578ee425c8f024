//! Tests of the public interface and the command line, in one binary so that they link once.

mod cases;
mod cli;
mod language;
mod naive;
mod paths;
mod random;
mod support;
mod synthesis;

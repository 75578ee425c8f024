//! Tests of the public interface and the command line, in one binary so that they link once.

mod cases;
mod cli;
mod editing;
mod explanations;
mod formats;
mod guarantee;
mod language;
mod localization;
mod manual;
mod naive;
mod paths;
mod pinned;
mod projection;
mod random;
mod support;
mod synthesis;
mod timing;

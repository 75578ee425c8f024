//! Tests of the public interface and the command line, in one binary so that they link once.

mod bounded;
mod cases;
mod cli;
mod conditions;
mod editing;
mod editing_templates;
mod explanations;
mod extended;
mod formats;
mod guarantee;
mod language;
mod layers;
mod localization;
mod manual;
mod naive;
mod paths;
mod pinned;
mod projection;
mod random;
mod random_extended;
mod support;
mod synthesis;
mod timing;
mod variables;

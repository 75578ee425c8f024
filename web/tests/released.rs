//! The boundary's constructor was released as a Rust function too. The test is that this compiles.

use retick_web::Workspace;

const _: fn(&str) -> Option<Workspace> = |text| Workspace::new(text, None, None).ok();

//! A progress bar on standard error. It shows only in a terminal, and only once work has lasted a while.

use indicatif::{ProgressBar, ProgressStyle};
use retick::Progress;
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_millis(300);

#[derive(Clone)]
pub struct Bar {
    bar: Option<ProgressBar>,
    started: Instant,
}

impl Bar {
    pub fn new() -> Self {
        Bar { bar: io::stderr().is_terminal().then(ProgressBar::no_length), started: Instant::now() }
    }

    pub fn show(&self, progress: Progress) {
        let Some(bar) = self.bar.as_ref().filter(|_| self.started.elapsed() >= PATIENCE) else { return };
        if bar.message() != progress.phase || bar.is_finished() {
            let template = match progress.total {
                Some(_) => "{spinner} {msg} [{bar:30}] {percent}%",
                None if progress.phase == "exploring" => "{spinner} {msg}: {human_pos} states",
                None => "{spinner} {msg}: {human_pos}",
            };
            bar.reset();
            bar.set_style(
                ProgressStyle::with_template(template).expect("the template is valid").progress_chars("=> "),
            );
            bar.set_message(progress.phase);
        }
        bar.update(|state| {
            state.set_len(progress.total.unwrap_or(progress.done) as u64);
            state.set_pos(progress.done as u64);
        });
    }

    /// A line that stays, above the bar.
    pub fn note(&self, line: &str) {
        self.bar.iter().filter(|_| self.started.elapsed() >= PATIENCE).for_each(|bar| bar.println(line));
    }

    pub fn clear(&self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

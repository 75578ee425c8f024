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
        let bar = io::stderr().is_terminal().then(ProgressBar::no_length);
        Bar { bar, started: Instant::now() }
    }

    pub fn show(&self, progress: Progress) {
        let Some(bar) = self.visible() else { return };
        if bar.message() != progress.phase || bar.is_finished() {
            bar.reset();
            bar.set_style(style(progress));
            bar.set_message(progress.phase);
        }
        bar.update(|state| {
            state.set_len(progress.total.unwrap_or(progress.done) as u64);
            state.set_pos(progress.done as u64);
        });
    }

    /// A line that stays, above the bar.
    pub fn note(&self, line: &str) {
        if let Some(bar) = self.visible() {
            bar.println(line);
        }
    }

    /// The same, for a line that must be seen without a terminal too.
    pub fn tell(&self, line: &str) {
        match &self.bar {
            Some(bar) => bar.suspend(|| eprintln!("{line}")),
            None => eprintln!("{line}"),
        }
    }

    pub fn clear(&self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }

    fn visible(&self) -> Option<&ProgressBar> {
        self.bar.as_ref().filter(|_| self.started.elapsed() >= PATIENCE)
    }
}

fn style(progress: Progress) -> ProgressStyle {
    let template = match progress.total {
        Some(_) => "{spinner} {msg} [{bar:30}] {percent}%",
        None if progress.phase == "exploring" => "{spinner} {msg}: {human_pos} states",
        None => "{spinner} {msg}: {human_pos}",
    };
    ProgressStyle::with_template(template).expect("the template is valid").progress_chars("=> ")
}

//! A monitor that records a search, and stops it once a budget of counted work is spent.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use starshift::{Monitor, Options, Progress, Stage};

#[derive(Default)]
pub struct Log {
    budget: u64,
    stages: Mutex<String>,
    furthest: Mutex<Option<Progress>>,
}

impl Log {
    pub fn attach(options: Options, budget: u64) -> (Options, Arc<Self>) {
        let log = Arc::new(Self { budget, ..Self::default() });
        (options.monitor(log.clone()), log)
    }

    /// A line for each stage, as `name: detail`.
    pub fn stages(&self) -> String {
        self.stages.lock().unwrap().clone()
    }

    pub fn progress(&self) -> Progress {
        self.furthest.lock().unwrap().clone().unwrap()
    }

    #[track_caller]
    pub fn assert_saw(&self, phrase: &str) {
        assert!(self.stages().contains(phrase), "wanted {phrase:?} in\n{}", self.stages());
    }
}

impl Monitor for Log {
    fn progress(&self, progress: &Progress) -> ControlFlow<()> {
        let mut furthest = self.furthest.lock().unwrap();
        if furthest.as_ref().is_none_or(|known| known.work <= progress.work) {
            *furthest = Some(progress.clone());
        }
        if progress.work > self.budget { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn stage(&self, stage: &Stage) {
        *self.stages.lock().unwrap() += &format!("{}: {}\n", stage.name, stage.detail);
    }
}

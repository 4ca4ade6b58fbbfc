//! What each heuristic of the search within a tolerance is worth.
//!
//! Every workload of the `geometry` benchmark runs with one heuristic off. The counted work picks the workload that
//! suffers most, since it does not vary from run to run, and that one is then timed. Arguments name the heuristics
//! to try, and by default all are.

mod scenes;

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use scenes::Workload;
use starshift::{Heuristic, Monitor, Options, Progress, Setting};

/// A run is stopped at this many times the work that it takes with every heuristic on.
const PATIENCE: u64 = 5;

struct Budget {
    most: u64,
    spent: AtomicU64,
}

impl Monitor for Budget {
    fn progress(&self, progress: &Progress) -> ControlFlow<()> {
        self.spent.fetch_max(progress.work, Ordering::Relaxed);
        if progress.work > self.most { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// The counted work and the seconds of one run.
fn measure(workload: &Workload, options: &Options, most: u64) -> (u64, f64) {
    let (budget, start) = (Arc::new(Budget { most, spent: AtomicU64::new(0) }), Instant::now());
    let outcome = workload.run(&options.clone().monitor(budget.clone()));
    let spent = budget.spent.load(Ordering::Relaxed);
    assert!(outcome.is_ok() || spent > most, "{}: {outcome:?}", workload.name);
    (spent, start.elapsed().as_secs_f64())
}

fn main() {
    let (mut workloads, on) = (scenes::all(), Options::new());
    workloads
        .retain(|workload| !["folded/", "scaling/"].iter().any(|engine| workload.name.starts_with(engine)));
    let usual: Vec<_> = workloads.iter().map(|workload| measure(workload, &on, u64::MAX).0).collect();
    println!("| Off | Workload | Work | Time |\n|---|---|---|---|");
    let names: Vec<_> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for &heuristic in Heuristic::ALL
        .iter()
        .filter(|heuristic| names.is_empty() || names.contains(&format!("{heuristic:?}")))
    {
        let off = on.clone().switch(heuristic, Setting::Off);
        let ratio =
            |at: usize| (measure(&workloads[at], &off, PATIENCE * usual[at]).0 as f64 / usual[at] as f64, at);
        let (work, worst) = (0..workloads.len()).map(ratio).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        let seconds = |options| measure(&workloads[worst], options, PATIENCE * usual[worst]).1;
        let mut times = [(); 5].map(|()| seconds(&off) / seconds(&on));
        times.sort_by(f64::total_cmp);
        let over = if work > PATIENCE as f64 { "over " } else { "" };
        println!("| {heuristic:?} | `{}` | {over}{work:.1} | {over}{:.1} |", workloads[worst].name, times[2]);
    }
}

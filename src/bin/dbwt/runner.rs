//! The flags that say how the library runs, and the progress bar.

use std::cell::Cell;
use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use anyhow::{Context, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use dbwt::formats::Record;
use dbwt::{Engine, Event, Numbering, Options};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::output::note;

static VERBOSE: AtomicBool = AtomicBool::new(false);

const ENGINES: [(&str, Engine); 5] = [
    ("auto", Engine::Auto),
    ("contraction", Engine::Contraction),
    ("runs", Engine::Runs),
    ("splay", Engine::Splay),
    ("naive", Engine::Naive),
];

#[derive(clap::Args)]
#[command(next_help_heading = "Running")]
pub struct RunArgs {
    #[command(flatten)]
    threads: ThreadArgs,
    /// The algorithm that finds nice positions; all give the same answers
    #[arg(long, default_value = "auto", value_parser = engine_parser())]
    engine: Engine,
    /// Cap the scratch memory, as in 512M or 4G; less memory costs passes
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    memory: Option<u64>,
    /// Take up to this much scratch memory, beyond the default, where that saves passes
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    memory_budget: Option<u64>,
    /// Count positions from 0, which makes them primary indexes
    #[arg(long)]
    zero_based: bool,
}

#[derive(clap::Args)]
pub struct ThreadArgs {
    /// The most threads to use [default: all cores]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    threads: Option<u32>,
}

fn engine_parser() -> impl TypedValueParser<Value = Engine> {
    PossibleValuesParser::new(ENGINES.map(|(name, _)| name)).map(|name| named(&ENGINES, &name))
}

pub fn named<T: Copy>(choices: &[(&str, T)], name: &str) -> T {
    let choice = choices.iter().find(|choice| choice.0 == name);
    choice.expect("clap accepts only these names").1
}

/// Bytes, or with K, M, G or T their multiples of 1024.
pub fn parse_size(text: &str) -> Result<u64> {
    let text = text.to_ascii_uppercase();
    let text = text.trim_end_matches(['I', 'B']);
    let (number, unit) = text.split_at(text.find(['K', 'M', 'G', 'T']).unwrap_or(text.len()));
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|&known| known == unit);
    let number = number
        .trim()
        .parse::<f64>()
        .ok()
        .filter(|number| number.is_finite() && *number >= 0.0);
    let (number, power) = number
        .zip(power)
        .context("a size is a number of bytes, or like 512M or 1.5G")?;
    Ok((number * 1024f64.powi(power as i32)) as u64)
}

pub fn set_verbose(verbose: bool) {
    VERBOSE.store(verbose, Relaxed);
}

pub fn is_verbose() -> bool {
    VERBOSE.load(Relaxed)
}

/// Prints a call's events. It can make millions of small passes, so the later ones are only counted.
fn event_printer(bar: &ProgressBar) -> impl Fn(Event) {
    const MOST_LINES: u64 = 60;
    let (lines, passes) = (Cell::new(0), Cell::new(0u64));
    move |event| {
        lines.set(lines.get() + 1);
        passes.set(passes.get() + u64::from(matches!(event, Event::Pass { .. })));
        if let Event::Scratch { .. } = event {
            lines.set(0);
            if let passes @ 1.. = passes.take() {
                bar.suspend(|| note(format_args!("passes in all: {passes}")));
            }
        }
        match lines.get() {
            ..MOST_LINES => bar.suspend(|| note(event)),
            MOST_LINES => bar.suspend(|| note("further passes are only counted")),
            _ => {}
        }
    }
}

impl ThreadArgs {
    /// Runs `work` under a progress bar, which shows only on a terminal and after a moment.
    pub fn with_bar<R>(&self, work: impl FnOnce(Options<'_>, &ProgressBar) -> R) -> R {
        const TICKS: u64 = 1000;
        const QUIET: Duration = Duration::from_millis(400);
        let bar = ProgressBar::new(TICKS).with_finish(ProgressFinish::AndClear);
        bar.set_style(
            ProgressStyle::with_template("{wide_bar} {percent:>3}% {elapsed}")
                .expect("the template is valid"),
        );
        // A log gets a line for each tenth.
        let (is_logged, mut tenths) = (is_verbose() && !std::io::stderr().is_terminal(), 0);
        let mut show = |fraction: f64| {
            if is_logged && (fraction * 10.0) as u32 > tenths {
                tenths = (fraction * 10.0) as u32;
                note(format_args!(
                    "{}% done after {:.1} s",
                    10 * tenths,
                    bar.elapsed().as_secs_f64()
                ));
            }
            if bar.elapsed() > QUIET {
                bar.set_position((fraction * TICKS as f64) as u64);
            }
            ControlFlow::Continue(())
        };
        let print = event_printer(&bar);
        let mut options = Options::new()
            .threads(self.count())
            .progress_interval(Duration::from_millis(100));
        if is_verbose() {
            options = options.observer(&print);
        }
        work(options.progress(&mut show), &bar)
    }

    fn count(&self) -> usize {
        static CORES: std::sync::LazyLock<usize> = std::sync::LazyLock::new(|| {
            std::thread::available_parallelism().map_or(1, usize::from)
        });
        self.threads
            .map_or_else(|| *CORES, |threads| threads as usize)
    }
}

impl RunArgs {
    pub fn numbering(&self) -> Numbering {
        if self.zero_based {
            Numbering::PrimaryIndex
        } else {
            Numbering::Position
        }
    }

    /// What a number in this numbering is called.
    pub fn noun(&self) -> &'static str {
        if self.zero_based {
            "primary index"
        } else {
            "position"
        }
    }

    pub fn with_options<R>(
        &self,
        record: &Record,
        work: impl FnOnce(Options<'_>, &ProgressBar) -> R,
    ) -> R {
        self.with_bar(|options, bar| work(options.sentinel(record.sentinel), bar))
    }

    pub fn with_bar<R>(&self, work: impl FnOnce(Options<'_>, &ProgressBar) -> R) -> R {
        self.threads.with_bar(|options, bar| {
            let options = options
                .engine(self.engine)
                .numbering(self.numbering())
                .memory_limit(self.memory.unwrap_or(u64::MAX))
                .memory_budget(self.memory_budget.unwrap_or(0));
            work(options, bar)
        })
    }
}

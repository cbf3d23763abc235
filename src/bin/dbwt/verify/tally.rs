//! The count of the verdicts, for the summary and the exit status.

use std::fmt;

use dbwt::{CheckedIndex, FindingCode, Severity, Soundness};

use crate::Answer;

#[derive(Default)]
pub struct Tally {
    is_quick: bool,
    is_strict: bool,
    ignores_unsupported: bool,
    passed: usize,
    /// Of those that passed.
    warned: usize,
    not_sound: usize,
    not_judged: usize,
    pub skipped: usize,
}

impl Tally {
    pub fn new(is_quick: bool, is_strict: bool, ignores_unsupported: bool) -> Self {
        Self {
            is_quick,
            is_strict,
            ignores_unsupported,
            ..Self::default()
        }
    }

    /// Whether it fails.
    pub fn count(&mut self, index: &CheckedIndex) -> bool {
        let of = |severity| {
            index
                .findings
                .iter()
                .filter(move |finding| finding.severity() == severity)
        };
        match index.soundness() {
            Soundness::NotSound => self.not_sound += 1,
            Soundness::NotJudged
                if self.ignores_unsupported
                    && of(Severity::Obstacle).all(|one| one.code == FindingCode::Unsupported) =>
            {
                self.skipped += 1;
                return false;
            }
            Soundness::NotJudged => self.not_judged += 1,
            Soundness::Sound => {
                let is_warned = of(Severity::Warning).next().is_some();
                (self.passed, self.warned) =
                    (self.passed + 1, self.warned + usize::from(is_warned));
                return is_warned && self.is_strict;
            }
        }
        true
    }

    pub fn fails_on_warnings(&self) -> bool {
        self.is_strict && self.warned > 0
    }

    pub fn answer(&self) -> Answer {
        match (
            self.not_sound > 0 || self.fails_on_warnings(),
            self.not_judged,
        ) {
            (true, _) => Answer::No,
            (false, 1..) => Answer::Unknown,
            (false, 0) => Answer::Yes,
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (passed, failed) = if self.is_quick {
            ("complete", "faulty")
        } else {
            ("sound", "not sound")
        };
        write!(f, "{} {passed}", self.passed)?;
        if self.warned > 0 {
            write!(
                f,
                " ({} with warnings{})",
                self.warned,
                if self.is_strict {
                    ", which --strict fails"
                } else {
                    ""
                }
            )?;
        }
        write!(
            f,
            ", {} {failed}, {} not judged, {} skipped",
            self.not_sound, self.not_judged, self.skipped
        )
    }
}

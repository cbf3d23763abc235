//! How much scratch memory a call needs.

use crate::error::Result;
use crate::options::Options;
use crate::runtime::WorkspaceSize;
use crate::word::{Window, Word};
use crate::{collection, inverse, nice, paper, transform};

/// A group of calls that need the same scratch memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Task {
    /// [`nice_positions`](crate::nice_positions), in all its forms.
    NicePositions,
    /// [`is_nice`](crate::is_nice), at any position, and [`rotation_power`](crate::rotation_power).
    TestPosition,
    /// [`invert`](crate::invert), [`with_text`](crate::with_text),
    /// [`invert_rotations`](crate::invert_rotations) and [`rotation_preimage`](crate::rotation_preimage).
    Invert,
    /// [`transform`](crate::transform()) and [`transform_rotations`](crate::transform_rotations),
    /// in place or not.
    Transform,
    /// The standard permutation, its cycles, the bounds and everything about pseudo-cycles.
    Cycles,
    /// [`trace`](crate::trace) and [`cycle_counts`](crate::cycle_counts).
    Trace,
    /// [`check_collection`](crate::check_collection) and [`string_lengths`](crate::string_lengths).
    CheckCollection,
    /// [`invert_collection`](crate::invert_collection) and [`with_strings`](crate::with_strings).
    InvertCollection,
    /// [`sample_suffix_array`](crate::sample_suffix_array) and
    /// [`sample_inverse_suffix_array`](crate::sample_inverse_suffix_array), at any interval.
    Sample,
    /// [`invert_in_place`](crate::invert_in_place) and
    /// [`invert_rotations_in_place`](crate::invert_rotations_in_place).
    InvertInPlace,
    /// [`collection_nice_positions`](crate::collection_nice_positions), in both its forms.
    CollectionPositions,
}

/// The scratch memory of `task` on this word with these options, whose own workspace and memory
/// limit are ignored. The answer depends on the word's symbols, so this reads them once.
///
/// ```
/// # use dbwt_core as dbwt;
/// use dbwt::{Options, Task};
///
/// let word = b"ab".repeat(500);
/// let size = dbwt::workspace_size(Task::NicePositions, &word, &mut Options::new())?;
/// let mut workspace = vec![0; size.minimum as usize];
/// dbwt::nice_positions_into(&word, &mut [], &mut Options::new().workspace(&mut workspace))?;
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn workspace_size<'w>(
    task: Task,
    word: impl Into<Word<'w>>,
    options: &mut Options<'_>,
) -> Result<WorkspaceSize> {
    let word = word.into();
    options.call(|settings, control, memory| {
        let need = match task {
            Task::NicePositions => {
                nice::need(word, settings.rows(word.elements())?, settings, control)
            }
            Task::TestPosition => nice::need(word, Some(Window::single(0)), settings, control),
            Task::Invert => inverse::need(word, control),
            Task::Transform => (word.expanded_len())
                .map(|len| transform::need(len, word.symbol_bytes(), control.tuning)),
            Task::Cycles => paper::need(word),
            Task::Trace => paper::trace::need(word, settings, control.tuning),
            Task::CheckCollection => collection::check_need(word, settings, control),
            Task::InvertCollection => collection::invert_need(word, settings, control),
            Task::CollectionPositions => collection::positions::need(word, control.tuning),
            Task::Sample => inverse::samples::need(word, control),
            Task::InvertInPlace => inverse::in_place::need(word, control),
        }?;
        Ok(need.workspace_size(memory.budget))
    })
}

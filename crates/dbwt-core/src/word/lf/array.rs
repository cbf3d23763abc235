//! The plainest LF table: each element's row, stored.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::{Batch, LfTable, Mapped};
use crate::error::Result;
use crate::runtime::{Arena, Control};
use crate::sys::{Cpu, prefetch};
use crate::word::permutation::{Index, fill_rows};
use crate::word::{SymbolStats, Word};

impl<I: Index> LfTable for &[I] {
    #[inline(always)]
    fn len(&self) -> usize {
        <[I]>::len(self)
    }

    #[inline(always)]
    fn row(&self, element: usize) -> usize {
        self[element].get()
    }

    #[inline(always)]
    fn prefetch(&self, element: usize) {
        prefetch(self, element);
    }

    fn rows(&self, _: Cpu, batch: &Batch<'_>, mapped: &mut Mapped) {
        // A copy stays in registers.
        batch.one_by_one(&{ *self }, mapped);
    }

    fn as_array(&self) -> Option<&[u32]> {
        (size_of::<I>() == size_of::<u32>()).then(|| bytemuck::cast_slice(self))
    }
}

/// An array that walks may overwrite behind them.
impl LfTable for &[AtomicU32] {
    #[inline(always)]
    fn len(&self) -> usize {
        <[_]>::len(self)
    }

    #[inline(always)]
    fn row(&self, element: usize) -> usize {
        self[element].load(Relaxed) as usize
    }

    #[inline(always)]
    fn prefetch(&self, element: usize) {
        prefetch(self, element);
    }

    fn rows(&self, _: Cpu, batch: &Batch<'_>, mapped: &mut Mapped) {
        batch.one_by_one(&{ *self }, mapped);
    }
}

/// The standard permutation plus `first_row`, taken from `arena`.
pub(crate) fn build_array<'a, I: Index>(
    word: Word<'_>,
    stats: &SymbolStats,
    first_row: usize,
    arena: &mut Arena<'a>,
    control: &mut Control<'_>,
) -> Result<&'a [I]> {
    let rows = arena.take(word.elements());
    fill_rows(word, stats, first_row, rows, arena.scope(), control)?;
    Ok(rows)
}

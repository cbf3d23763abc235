//! The quadratic engine: for each row, follow the sentinel's cycle and see whether it is everything.

use super::search::Sink;
use crate::error::Result;
use crate::runtime::Control;
use crate::word::Window;
use crate::word::permutation::Index;

pub(super) fn search<I: Index>(
    targets: &[I],
    sentinel_row: usize,
    rows: Window,
    control: &mut Control<'_>,
    sink: &mut Sink<'_, '_>,
) -> Result<()> {
    for candidate in rows.first..=rows.last {
        sink.flush_before(targets.len())?;
        let (mut row, mut steps) = (sentinel_row, 0);
        while row != candidate {
            row = targets[Window::single(candidate).element_in(row)].get();
            steps += 1;
            control.advance(1, candidate - rows.first, rows.elements())?;
        }
        if steps == targets.len() {
            sink.push(candidate)?;
        }
    }
    Ok(())
}

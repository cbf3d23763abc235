//! The memory of a contraction. One plan both sizes the arena and carves it.
//!
//! A window's first returns live as long as the search inside it. Behind them the pass has its
//! scratch, and when the pass is over the same room holds the plans of the levels below.

use super::pass;
use crate::runtime::{Arena, Control, Need};
use crate::strategy::{
    self, Engine, INNER_WINDOW_DIVISOR, LEAST_WINDOW_DIVISOR, SHORT_WORD_ROOM, Tuning, WindowLimit,
};
use crate::word::Window;
use crate::word::lf::Offer;
use crate::word::permutation::SHORT_LEN;

/// Where the first returns of a window go if there are so few that they need no arena.
pub(super) type ShortReturns = [u32; SHORT_LEN + 1];

/// A window of an instance, and all that is contracted from it.
#[derive(Clone, Copy)]
pub(super) struct WindowPlan {
    /// The elements of the instance.
    pub(super) len: usize,
    /// The elements of the window.
    pub(super) elements: usize,
}

impl WindowPlan {
    /// The widest window, up to half the instance, whose plan fits `arena`.
    pub(super) fn limit(len: usize, arena: &Arena<'_>, tuning: &Tuning) -> WindowLimit {
        let fits = |elements| Self { len, elements }.bytes() <= arena.free_bytes();
        let most = (len / 2).min(pass::MOST_ELEMENTS);
        let (mut elements, mut too_many) = (most.min(tuning.leaf_len), most);
        if fits(most) {
            elements = most;
        }
        while too_many - elements > 1 {
            let middle = elements.midpoint(too_many);
            *if fits(middle) {
                &mut elements
            } else {
                &mut too_many
            } = middle;
        }
        WindowLimit {
            len,
            widest: elements,
        }
    }

    #[inline]
    pub(super) fn bytes(self) -> usize {
        let pass = pass::least_bytes(self.len);
        match self.stored_returns() {
            // What is below is shorter, and so needs no more.
            0 => pass,
            first_returns => {
                let inner = Self {
                    len: self.elements,
                    elements: self.elements / INNER_WINDOW_DIVISOR,
                };
                Arena::bytes_for::<u32>(first_returns) + inner.bytes().max(pass)
            }
        }
    }

    /// A first return for each element of the window, and one for the sentinel.
    pub(super) fn carve<'l, 'a: 'l>(
        self,
        short: &'l mut ShortReturns,
        arena: &mut Arena<'a>,
    ) -> &'l mut [u32] {
        match self.stored_returns() {
            0 => &mut short[..=self.elements],
            first_returns => arena.take(first_returns),
        }
    }

    fn stored_returns(self) -> usize {
        match self.elements {
            ..=SHORT_LEN => 0,
            elements => elements + 1,
        }
    }
}

/// The room to search `rows` of `len` elements, beside the LF table, preferably within its `offer`.
pub(super) fn need(
    len: usize,
    rows: Window,
    offer: Offer,
    engine: Engine,
    control: &Control<'_>,
) -> Need {
    let bytes = |elements| WindowPlan { len, elements }.bytes();
    let widest = rows.elements().min(len / 2);
    let minimum = bytes(widest.min(len / LEAST_WINDOW_DIVISOR));
    let fast_pass = bytes(widest) + pass::preferred_bytes(len, widest, offer.can_bucket, control);
    // As much again lets every level below take halves too.
    let most = (2 * bytes(widest))
        .max(fast_pass)
        .max((32 * widest).min(SHORT_WORD_ROOM));
    let budget =
        offer.budget + usize::from(offer.is_compact) * strategy::extra_search_bytes(engine, len);
    Need {
        minimum,
        preferred: most.min(budget.max(SHORT_WORD_ROOM)).max(minimum),
        most,
    }
}

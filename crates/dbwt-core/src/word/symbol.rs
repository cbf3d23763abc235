//! The integer types that symbols are written as.

use std::sync::atomic::{AtomicU8, AtomicU16, AtomicU32, Ordering::Relaxed};

use crate::error::{Error, Result};
use crate::sys::Shareable;
use crate::word::Word;

/// `u8`, `u16` or `u32`. An output's type must be at least [`Word::symbol_bytes`] wide.
pub trait Symbol: Copy + Sealed {}

// Public in name only: nothing outside the crate can reach these three.
pub trait Sealed: Sized {
    fn output(symbols: &mut [Self]) -> Output<'_>;
}

/// An output of any symbol type.
pub enum Output<'a> {
    U8(&'a mut [u8]),
    U16(&'a mut [u16]),
    U32(&'a mut [u32]),
}

/// An output of any symbol type that several threads may write.
#[derive(Clone, Copy)]
pub enum SharedSymbols<'a> {
    U8(&'a [AtomicU8]),
    U16(&'a [AtomicU16]),
    U32(&'a [AtomicU32]),
}

macro_rules! symbol {
    ($($integer:ty => $variant:ident),*) => {
        $(
            impl Symbol for $integer {}
            impl Sealed for $integer {
                fn output(symbols: &mut [Self]) -> Output<'_> {
                    Output::$variant(symbols)
                }
            }
        )*

        impl<'a> Output<'a> {
            pub(crate) fn len(&self) -> usize {
                match self {
                    $(Self::$variant(slots) => slots.len(),)*
                }
            }

            pub(crate) fn as_word(&self) -> Word<'_> {
                match self {
                    $(Self::$variant(slots) => Word::from(&**slots),)*
                }
            }

            pub(crate) fn bytes(&mut self) -> &mut [u8] {
                match self {
                    $(Self::$variant(slots) => bytemuck::cast_slice_mut(slots),)*
                }
            }

            pub(crate) fn shared(self) -> SharedSymbols<'a> {
                match self {
                    $(Self::$variant(slots) => SharedSymbols::$variant(<$integer>::share(slots)),)*
                }
            }
        }

        impl SharedSymbols<'_> {
            #[inline(always)]
            pub(crate) fn len(self) -> usize {
                match self {
                    $(Self::$variant(slots) => slots.len(),)*
                }
            }

            /// Does nothing if `index` is out of range.
            #[inline(always)]
            pub(crate) fn set(self, index: usize, symbol: u32) {
                match self {
                    $(Self::$variant(slots) => {
                        if let Some(slot) = slots.get(index) {
                            slot.store(symbol as $integer, Relaxed);
                        }
                    })*
                }
            }
        }
    };
}
symbol!(u8 => U8, u16 => U16, u32 => U32);

/// The first `len` items of an output buffer.
#[doc(hidden)]
pub fn prefix<T>(output: &mut [T], len: usize) -> Result<&mut [T]> {
    let needed = len as u64;
    output
        .get_mut(..len)
        .ok_or(Error::OutputTooSmall { needed })
}

impl Word<'_> {
    /// The first `len` items of `output`, as a place for this word's symbols.
    pub(crate) fn room_in<'o, S: Symbol>(
        &self,
        output: &'o mut [S],
        len: usize,
    ) -> Result<&'o mut [S]> {
        if size_of::<S>() < self.symbol_bytes() {
            return Err(Error::InvalidArgument(
                "the output's symbols are narrower than the word's",
            ));
        }
        prefix(output, len)
    }

    /// Like [`Self::room_in`], for several threads to write.
    pub(crate) fn output<'o, S: Symbol>(
        &self,
        output: &'o mut [S],
        len: usize,
    ) -> Result<SharedSymbols<'o>> {
        Ok(S::output(self.room_in(output, len)?).shared())
    }
}

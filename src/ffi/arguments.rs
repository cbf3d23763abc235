//! Turns a call's pointers into references, after checking all that can be checked.
//!
//! Every buffer is registered before its reference is made, so no two references that a call uses
//! alias unless both are shared.

use std::ffi::c_void;
use std::ops::Range;

use dbwt_core::internal::{Layout, Symbols};

use super::types::*;
use crate::{Error, MAX_LEN, Result, Word};

/// More than any function takes.
const MOST_BUFFERS: usize = 10;
/// The smallest sizes that are accepted. Both catch the size of a pointer, given by mistake.
pub(super) const LEAST_OPTIONS: usize = 16;
const LEAST_WORD: usize = 40;
/// A larger `struct_size` is garbage, not the future.
const LARGEST_STRUCT: usize = 4096;

#[derive(Default)]
pub(super) struct Arguments {
    /// The addresses of each buffer, and whether it is written.
    buffers: [(Range<usize>, bool); MOST_BUFFERS],
    count: usize,
    /// The symbols of a word that its output replaces, which may be shorter.
    replaced: Range<usize>,
    /// The options' flags.
    pub(super) flags: u32,
}

impl Arguments {
    /// The pointer to make a slice from, which is dangling if the slice is empty.
    fn register<T>(&mut self, start: *const T, len: usize, written: bool) -> Result<*mut T> {
        if start.is_null() && len > 0 {
            return Err(Error::InvalidArgument("a pointer that is needed is NULL"));
        }
        if len == 0 {
            return Ok(std::ptr::dangling_mut());
        }
        if !start.is_aligned() {
            return Err(Error::InvalidArgument(
                "a pointer is not aligned for its type",
            ));
        }
        let end = (len.checked_mul(size_of::<T>()))
            .filter(|&bytes| bytes <= isize::MAX as usize)
            .and_then(|bytes| start.addr().checked_add(bytes))
            .ok_or(Error::InvalidArgument(
                "a buffer's size exceeds the address space",
            ))?;
        let clashes = self.clashes(start.addr()..end, written);
        self.buffers[self.count] = (start.addr()..end, written);
        self.count += 1;
        if clashes {
            return Err(Error::InvalidArgument(
                "a buffer that is written overlaps another argument",
            ));
        }
        Ok(start.cast_mut())
    }

    /// Whether these addresses overlap an argument so far, with either of the two written.
    fn clashes(&self, addresses: Range<usize>, written: bool) -> bool {
        self.buffers[..self.count]
            .iter()
            .any(|(other, other_written)| {
                (written || *other_written)
                    && addresses.start < other.end
                    && other.start < addresses.end
            })
    }

    /// Whether writing to these addresses would change any argument.
    pub(super) fn overlap(&self, addresses: Range<usize>) -> bool {
        addresses.start < self.replaced.end && self.replaced.start < addresses.end
            || self.clashes(addresses, true)
    }

    /// Whether `output` is to replace `word`, which was the last argument so far. If so, its symbols
    /// no longer count as an input, and the caller must not read them through `word`.
    pub(super) fn replaces(&mut self, word: Word<'_>, output: *mut c_void) -> bool {
        let is_plain = matches!(
            word.symbols,
            Symbols::Bytes(_) | Symbols::U16(_) | Symbols::U32(_)
        );
        let replaces = self.flags & DBWT_IN_PLACE != 0
            && is_plain
            && !word.is_empty()
            && self.buffers[self.count - 1].0.start == output.addr();
        if replaces {
            self.count -= 1;
            self.replaced = self.buffers[self.count].0.clone();
        }
        replaces
    }

    /// Safety: unless it is NULL, `start` points to `len` items that stay unchanged for `'a`.
    pub(super) unsafe fn input<'a, T>(&mut self, start: *const T, len: usize) -> Result<&'a [T]> {
        let start = self.register(start, len, false)?;
        // SAFETY: `register` checked the pointer and the size, and the caller vouches for the rest.
        Ok(unsafe { std::slice::from_raw_parts(start, len) })
    }

    /// Safety: unless it is NULL, `start` points to `len` items that only this call uses for `'a`.
    /// `T` consists of integers. The library writes an item before it relies on its value.
    pub(super) unsafe fn output<'a, T>(
        &mut self,
        start: *mut T,
        len: usize,
    ) -> Result<&'a mut [T]> {
        let start = self.register(start, len, true)?;
        dbwt_core::internal::assume_written(start);
        // SAFETY: as in `input`; and `register` found no other argument in these bytes.
        Ok(unsafe { std::slice::from_raw_parts_mut(start, len) })
    }

    /// Safety: as [`Self::output`], for one item.
    pub(super) unsafe fn result<'a, T>(&mut self, item: *mut T) -> Result<&'a mut T> {
        // SAFETY: the caller's contract is the same.
        Ok(&mut unsafe { self.output(item, 1) }?[0])
    }

    /// A copy of a struct that starts with its size, filled up with zeros, and an error if it
    /// sets fields past the end of `T`.
    ///
    /// Safety: unless it is NULL, `start` points to that many bytes. Any bytes make a valid `T`.
    pub(super) unsafe fn sized<T>(
        &mut self,
        start: *const T,
        least: usize,
    ) -> Result<(T, Result<()>)> {
        if start.is_null() || !start.is_aligned() {
            return Err(Error::InvalidArgument(
                "a struct's pointer is NULL or misaligned",
            ));
        }
        // SAFETY: the struct starts with its size, and the pointer was checked.
        let size = unsafe { start.cast::<u32>().read() } as usize;
        if size < least || !size.is_multiple_of(8) || size > LARGEST_STRUCT {
            return Err(Error::InvalidArgument(
                "struct_size is not set to the size of the struct",
            ));
        }
        // SAFETY: the caller vouches for `size` bytes.
        let bytes = unsafe { self.input(start.cast::<u8>(), size) }?;
        let (known, unknown) = bytes.split_at(size.min(size_of::<T>()));
        let all_known = match unknown.iter().all(|&byte| byte == 0) {
            true => Ok(()),
            false => Err(Error::InvalidArgument(
                "a struct sets fields that this version of dbwt lacks",
            )),
        };
        let mut copy = std::mem::MaybeUninit::<T>::zeroed();
        // SAFETY: `known` is no longer than `T`, and any bytes make a valid `T`.
        unsafe {
            known
                .as_ptr()
                .copy_to_nonoverlapping(copy.as_mut_ptr().cast(), known.len());
            Ok((copy.assume_init(), all_known))
        }
    }

    /// Safety: unless it is NULL, `word` is a descriptor whose buffers are as long as it says.
    pub(super) unsafe fn word<'a>(&mut self, word: *const dbwt_word) -> Result<Word<'a>> {
        // SAFETY: the caller vouches for the descriptor, which holds only integers and pointers.
        let (word, all_known) = unsafe { self.sized(word, LEAST_WORD) }?;
        all_known?;
        if word.encoding == DBWT_ENCODING_RUNS {
            let count = word.run_count as usize;
            // SAFETY: the caller vouches for both buffers.
            let (heads, lengths) = unsafe {
                (
                    self.input(word.symbols.cast(), count)?,
                    self.input(word.run_lengths, count)?,
                )
            };
            let runs = Word::runs(heads, lengths)?;
            if word.length != 0 && word.length != runs.len() {
                return Err(Error::InvalidWord(
                    "the run lengths do not sum to the word's length",
                ));
            }
            return Ok(runs);
        }
        if word.run_count != 0 || !word.run_lengths.is_null() {
            return Err(Error::InvalidArgument(
                "run lengths are given, but the encoding is not runs",
            ));
        }
        let (bytes, len) = (
            encoded_size(word.encoding, word.length)?,
            word.length as usize,
        );
        // SAFETY: the caller vouches for `encoded_size` bytes, and each arm takes exactly those.
        unsafe {
            Ok(match word.encoding {
                DBWT_ENCODING_U16 => self.input(word.symbols.cast::<u16>(), len)?.into(),
                DBWT_ENCODING_U32 => self.input(word.symbols.cast::<u32>(), len)?.into(),
                encoding => {
                    let data = self.input(word.symbols.cast::<u8>(), bytes)?;
                    match layout(encoding) {
                        Some(layout) => Word::two_bit(layout, data, word.length)?,
                        None => data.into(),
                    }
                }
            })
        }
    }
}

fn layout(encoding: u32) -> Option<Layout> {
    match encoding {
        DBWT_ENCODING_PACKED => Some(Layout::LowBitsFirst),
        DBWT_ENCODING_BWA_PACKED => Some(Layout::BwaPacked),
        DBWT_ENCODING_BWA_BLOCKS => Some(Layout::BwaBlocks),
        _ => None,
    }
}

pub(super) fn encoded_size(encoding: u32, length: u64) -> Result<usize> {
    if length > MAX_LEN {
        return Err(Error::TooLarge(
            "a word of more than 2^40 symbols must be given as runs",
        ));
    }
    let len = length as usize;
    match (encoding, layout(encoding)) {
        (_, Some(layout)) => Ok(layout.bytes(len)),
        (DBWT_ENCODING_BYTES, _) => Ok(len),
        (DBWT_ENCODING_U16, _) => Ok(2 * len),
        (DBWT_ENCODING_U32, _) => Ok(4 * len),
        _ => Err(Error::InvalidArgument("unknown encoding")),
    }
}

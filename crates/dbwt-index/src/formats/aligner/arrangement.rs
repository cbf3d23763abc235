//! How the text of a BWT is made from a genome, and the genome from the text.

use dbwt_core::Result;

use super::bases::{BaseChange, Bases, LOW_BITS, first_difference, mask, pieces, reversed};

pub(crate) enum Arrangement {
    Forward,
    /// The genome, then its reverse complement.
    BothStrands,
    /// Each stretch backwards. These are their starts, ascending from 0.
    Reversed(Vec<usize>),
    /// The genome with C read as T, then with G read as A, then the reverse complement of the two.
    Bisulfite,
    /// The genome with one base read as another, from which it cannot be had back.
    Converted(BaseChange),
}

/// A text, of which a second strand is not stored.
pub(crate) struct IndexedText<'a> {
    genome: &'a Bases,
    /// The first strand, where that is not the genome itself.
    rearranged: Option<Bases>,
    has_both_strands: bool,
}

impl Arrangement {
    /// Symbols of the text for each base of the genome.
    pub(crate) fn copies(&self) -> usize {
        match self {
            Self::Forward | Self::Reversed(_) | Self::Converted(_) => 1,
            Self::BothStrands => 2,
            Self::Bisulfite => 4,
        }
    }

    /// Whether the text is its own reverse complement, which no damage leaves it by chance.
    pub(crate) fn has_both_strands(&self) -> bool {
        self.copies() > 1
    }

    pub(crate) fn text_of<'a>(&self, genome: &'a Bases) -> Result<IndexedText<'a>> {
        let rearranged = match self {
            Self::Forward | Self::BothStrands => None,
            Self::Reversed(starts) => Some(reverse_stretches(genome, starts)?),
            Self::Bisulfite => {
                let (len, mut copies) = (genome.len(), Bases::zeroed(2 * genome.len())?);
                copies.put_changed(0, genome, 0..len, BaseChange::C_TO_T);
                copies.put_changed(len, genome, 0..len, BaseChange::G_TO_A);
                Some(copies)
            }
            &Self::Converted(change) => {
                let mut converted = Bases::zeroed(genome.len())?;
                converted.put_changed(0, genome, 0..genome.len(), change);
                Some(converted)
            }
        };
        Ok(IndexedText {
            genome,
            rearranged,
            has_both_strands: self.has_both_strands(),
        })
    }

    /// The genome, or the first offset at which `text` is the arrangement of none. Of a converted
    /// text, it is that text.
    pub(crate) fn genome_of(&self, text: Bases) -> Result<std::result::Result<Bases, usize>> {
        let genome_len = text.len() / self.copies();
        let mut genome = match self {
            Self::Forward | Self::Converted(_) => return Ok(Ok(text)),
            Self::Reversed(starts) => return Ok(Ok(reverse_stretches(&text, starts)?)),
            _ => Bases::zeroed(genome_len)?,
        };
        for (start, len) in pieces(genome_len) {
            let mut piece = text.piece(start, len);
            if let Self::Bisulfite = self {
                let low = piece & LOW_BITS;
                piece &= !(low << 1) | text.piece(genome_len + start, len);
            }
            genome.put(start, piece);
        }
        let departure = self.text_of(&genome)?.departure_from(&text);
        Ok(departure.map_or(Ok(genome), Err))
    }
}

fn reverse_stretches(bases: &Bases, starts: &[usize]) -> Result<Bases> {
    let mut mirror = Bases::zeroed(bases.len())?;
    let ends = starts.iter().skip(1).copied().chain([bases.len()]);
    for (&first, end) in starts.iter().zip(ends) {
        let end = end.min(bases.len());
        for (offset, len) in pieces(end.saturating_sub(first)) {
            let piece = bases.piece(end - offset - len, len);
            mirror.put(first + offset, reversed(piece, len));
        }
    }
    Ok(mirror)
}

impl IndexedText<'_> {
    #[inline(always)]
    fn strand(&self) -> &Bases {
        self.rearranged.as_ref().unwrap_or(self.genome)
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.strand().len() << u32::from(self.has_both_strands)
    }

    #[inline(always)]
    pub(crate) fn piece(&self, start: usize, len: usize) -> u64 {
        let (strand, end) = (self.strand(), start + len);
        let is_second = end > strand.len();
        if is_second & (start < strand.len()) {
            return self.piece_of_both(start, len);
        }
        // Either strand is as likely, so a branch would be mispredicted half of the time.
        let piece = strand.piece(self.stored_at(start, end), len);
        std::hint::select_unpredictable(is_second, reversed(piece, len) ^ mask(len), piece)
    }

    /// The first offset at which a decoded text differs, or at which the shorter one ends.
    pub(crate) fn departure_from(&self, text: &Bases) -> Option<usize> {
        let common = self.len().min(text.len());
        first_difference(common, |start, len| {
            self.piece(start, len) ^ text.piece(start, len)
        })
        .or((self.len() != text.len()).then_some(common))
    }

    #[inline(always)]
    fn stored_at(&self, start: usize, end: usize) -> usize {
        let half = self.strand().len();
        std::hint::select_unpredictable(start >= half, (2 * half).saturating_sub(end), start)
    }

    #[cold]
    fn piece_of_both(&self, start: usize, len: usize) -> u64 {
        let first = self.strand().len() - start;
        self.piece(start, first) | self.piece(start + first, len - first) << (2 * first)
    }

    /// For a whole piece from `start`, which may be out of range.
    #[inline(always)]
    pub(crate) fn prefetch(&self, start: usize) {
        let end = start.wrapping_add(dbwt_core::internal::MOST_BASES);
        self.strand().prefetch(self.stored_at(start, end));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn packed(codes: &[u8]) -> Bases {
        let mut bases = Bases::empty();
        codes
            .chunks(37)
            .for_each(|part| bases.extend(part).unwrap());
        bases
    }

    #[test]
    fn each_arrangement_is_its_definition_and_is_undone() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in 3..130 {
            let genome: Vec<u8> = (0..len).map(|_| rng.u8(0..4)).collect();
            let both = |strand: &[u8]| {
                Vec::from_iter(
                    strand
                        .iter()
                        .copied()
                        .chain(strand.iter().rev().map(|base| 3 - base)),
                )
            };
            let backwards = |part: &[u8]| part.iter().rev().copied().collect::<Vec<u8>>();
            let read_as = |from, to| genome.iter().map(move |&b| if b == from { to } else { b });
            let (head, tail) = genome.split_at(len / 3);
            for (arrangement, expected) in [
                (Arrangement::Forward, genome.clone()),
                (Arrangement::BothStrands, both(&genome)),
                (
                    Arrangement::Reversed(vec![0, len / 3]),
                    [backwards(head), backwards(tail)].concat(),
                ),
                (
                    Arrangement::Bisulfite,
                    both(&Vec::from_iter(read_as(1, 3).chain(read_as(2, 0)))),
                ),
            ] {
                let bases = packed(&genome);
                let (text, plain) = (arrangement.text_of(&bases).unwrap(), packed(&expected));
                assert_eq!(text.len(), expected.len());
                for start in 0..expected.len() {
                    let len = rng.usize(1..=28).min(expected.len() - start);
                    assert_eq!(text.piece(start, len), plain.piece(start, len));
                    assert_eq!(plain.base(start), expected[start]);
                }
                let undone = arrangement.genome_of(plain).unwrap().ok().unwrap();
                assert_eq!(undone.departure_from(&bases), None);
                let mut wrong = expected.clone();
                wrong[rng.usize(..expected.len())] ^= rng.u8(1..4);
                let outcome = arrangement.genome_of(packed(&wrong)).unwrap();
                assert_eq!(outcome.is_err(), arrangement.has_both_strands());
            }
        }
    }
}

//! The files that all these tools have, by their place in the list of parts.

use crate::formats::aligner::PartId;

/// The samples of a .1 file are the next part.
pub(super) const FORWARD: PartId = 0;
pub(super) const STRETCHES: PartId = 2;
pub(super) const GENOME: PartId = 3;
pub(super) const MIRROR: PartId = 4;

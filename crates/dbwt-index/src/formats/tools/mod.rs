//! A module for each tool, which declares its formats.

pub(super) mod be32_rotations;
pub(crate) mod bisulfite;
pub(super) mod bowtie;
pub(super) mod bwa;
pub(super) mod bwa_mem2;
pub(super) mod divsufsort;
pub(super) mod foreign;
pub(super) mod gatk;
pub(super) mod grlbwt;
pub(super) mod minibwa;
pub(super) mod msbwt;
pub(super) mod raw;
pub(crate) mod relatives;
pub(super) mod rle;
pub(super) mod ropebwt;
pub(super) mod sdsl;
pub(super) mod sga;
pub(super) mod text;

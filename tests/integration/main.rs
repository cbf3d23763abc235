//! The tests from outside the library, in one program, so that it is linked once.

#[path = "../common/mod.rs"]
mod common;
mod support;

mod abi;
mod batches;
mod c_programs;
mod census;
mod collection_command;
mod collection_files;
mod collection_positions;
mod command;
mod conventions;
mod destination;
mod embedding;
mod header;
mod hisat2;
mod index_damage;
mod index_fixtures;
mod index_library;
mod index_restoring;
mod index_variants;
mod inverse;
mod manual;
mod mixed_indexes;
mod nice_positions;
mod released;
mod released_workspaces;
mod remedies;
mod rotations;
mod samples;
mod saved_text;
mod study_command;
mod theorems;
mod transform;
mod tree;
mod vectors;
mod whole_index;

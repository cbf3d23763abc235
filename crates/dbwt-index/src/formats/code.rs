//! The kinds of finding about an index, and how much each weighs.

/// What a finding means for its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// The index is not sound.
    Fault,
    /// The index could not be judged. It may well be sound.
    Obstacle,
    /// Worth knowing, but no fault.
    Warning,
    /// What was checked, or what was not.
    Note,
}

impl Severity {
    /// The variant's name in lower case.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Fault => "fault",
            Self::Obstacle => "obstacle",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

macro_rules! codes {
    ($($(#[$doc:meta])* $code:ident = $name:literal, $severity:ident;)*) => {
        /// The kind of a finding. Its [name](Self::as_str) and its severity never change.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum FindingCode {
            $($(#[$doc])* $code,)*
        }

        impl FindingCode {
            /// Every code of this version.
            pub const ALL: &[Self] = &[$(Self::$code),*];

            /// The name that the command's JSON, the C interface and the bindings give.
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$code => $name,)*
                }
            }

            /// What such a finding means for its index.
            pub fn severity(self) -> Severity {
                match self {
                    $(Self::$code => Severity::$severity,)*
                }
            }
        }
    };
}

codes! {
    /// A part is not there.
    Missing = "missing", Fault;
    /// A part has no bytes.
    Empty = "empty", Fault;
    /// A part ends too early.
    Truncated = "truncated", Fault;
    /// A part does not follow its format.
    Malformed = "malformed", Fault;
    /// A part is as a build leaves it before its last step.
    Unfinished = "unfinished", Fault;
    /// A part's size or header does not fit the other parts.
    Mismatch = "mismatch", Fault;
    /// A BWT's stored counts are not those of its symbols.
    WrongCounts = "wrong-counts", Fault;
    /// The symbols and the primary index make no BWT.
    InvalidBwt = "invalid-bwt", Fault;
    /// A part holds another genome than the rest.
    WrongGenome = "wrong-genome", Fault;
    /// Suffix array samples are not those of their BWT.
    WrongSamples = "wrong-samples", Fault;
    /// A lookup table is not that of its BWT.
    WrongLookupTable = "wrong-lookup-table", Fault;
    /// The names, lengths, fragments or gaps of the records contradict each other.
    WrongRecords = "wrong-records", Fault;
    /// The FASTA had white space among its bases, which the tool stored and cannot read back.
    WhiteSpace = "white-space", Fault;
    /// The index is not of the reference.
    ReferenceDiffers = "reference-differs", Fault;
    /// There is no index at the path.
    NoIndex = "no-index", Obstacle;
    /// The index is of a tool, version or variant that is not read.
    Unsupported = "unsupported", Obstacle;
    /// A file could not be read, or changed meanwhile.
    Unreadable = "unreadable", Obstacle;
    /// The reference could not be read as FASTA.
    BadReference = "bad-reference", Obstacle;
    /// One file was named, and another part of its index is missing or unfinished.
    Incomplete = "incomplete", Warning;
    /// Two records have one name.
    DuplicateName = "duplicate-name", Warning;
    /// The index is of the reference, but lacks or alters something that is no base.
    ReferenceAltered = "reference-altered", Warning;
    /// A list of alternate records names one that the index lacks.
    UnknownRecord = "unknown-record", Warning;
    /// Something was checked, and is right.
    Checked = "checked", Note;
    /// Something was not checked.
    NotChecked = "not-checked", Note;
    /// What a remedy does and leaves to do, or what else to try.
    Advice = "advice", Note;
    /// A part is there only in gzip.
    Compressed = "compressed", Obstacle;
    /// A part is a pointer of Git LFS, whose contents were not fetched.
    LfsPointer = "lfs-pointer", Obstacle;
    /// The genome has U, which no aligner reads as T.
    Uracil = "uracil", Warning;
    /// The aligner will give a record another length than it has.
    WrongLength = "wrong-length", Warning;
    /// A FASTA of a like name has other records, and was not taken as the reference.
    OtherRecords = "other-records", Warning;
    /// The index is a graph, whose paths were not checked.
    PathsNotChecked = "paths-not-checked", Note;
    /// The check was a quick one, of presence, sizes and headers.
    Quick = "quick", Note;
    /// The FASTA is a link that leads nowhere.
    BrokenLink = "broken-link", Warning;
    /// The aligner will not find the index under the name of its FASTA.
    OtherPrefix = "other-prefix", Warning;
    /// bwa will use no ALT contig, though there is a list of them.
    UnusedAlt = "unused-alt", Warning;
    /// A .fai or .dict file beside the FASTA is not of it.
    StaleList = "stale-list", Warning;
    /// A build that did not finish left a file beside a whole part.
    Leftover = "leftover", Warning;
}

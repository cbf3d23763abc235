//! `dbwt census`

mod listing;

use std::collections::BTreeMap;
use std::io::Write;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use dbwt::formats::read_text;
use dbwt::{Census, CensusRow};

use crate::Answer;
use crate::output::{join, to_stdout};
use crate::runner::ThreadArgs;

const HEADER: &str = "alphabet\tlength\th\twords\tnot_bwt\tbwt\tprimitive\tpower";
const SHARD_COLUMN: &str = "\tshard";

const EXAMPLES: &str = "\
Examples:
  dbwt census --alphabet 2 --length 20
  dbwt census --alphabet 2-3 --length 3-20     all the tables of the paper
  dbwt census --alphabet 2 --length 4 --words
  dbwt census --alphabet 2 --length 20 --words --h 10
  parallel dbwt census --alphabet 3 --length 18 --threads 1 --shard {}/8 '>' {}.tsv ::: $(seq 8)
  dbwt census --merge [1-8].tsv";

/// Counts all words of a length by their number h of nice positions
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The number of letters, or a range such as 2-3
    #[arg(long, short, value_name = "K", value_parser = parse_range, required_unless_present = "merge")]
    alphabet: Option<RangeInclusive<u32>>,
    /// The words' length, or a range such as 3-20
    #[arg(long, short, value_name = "N", value_parser = parse_range, required_unless_present = "merge")]
    length: Option<RangeInclusive<u32>>,
    /// List each word, with its cycles, nice positions and their texts
    #[arg(long)]
    words: bool,
    /// List only the words with this many nice positions, or a range such as 8-10
    #[arg(long = "h", value_name = "H", value_parser = parse_range, requires = "words")]
    h: Option<RangeInclusive<u32>>,
    /// Count only part I, from 1, of N
    #[arg(long, value_name = "I/N", value_parser = parse_shard)]
    shard: Option<Shard>,
    /// Add up the outputs of all shards; - is standard input
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["alphabet", "length", "words", "shard"])]
    merge: Vec<PathBuf>,
    #[command(flatten)]
    threads: ThreadArgs,
}

/// Part `.0`, from 1, of `.1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Shard(u64, u64);

/// An alphabet's size and a length.
type Size = (u32, u32);

fn parse_range(text: &str) -> Result<RangeInclusive<u32>> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let range = first.parse()?..=last.parse()?;
    ensure!(!range.is_empty(), "the range is empty");
    Ok(range)
}

fn parse_shard(text: &str) -> Result<Shard> {
    let (index, count) = text
        .split_once('/')
        .context("a shard is written like 3/8")?;
    let shard = Shard(index.parse()?, count.parse()?);
    ensure!(
        (1..=shard.1).contains(&shard.0),
        "shards are numbered from 1 to {count}"
    );
    Ok(shard)
}

fn words_of((alphabet, length): Size, shard: Shard) -> Result<Census> {
    let checked = Census::new(alphabet, length)
        .and_then(|all| all.shard(shard.0 - 1, shard.1))
        .and_then(|words| words.check_size().map(|()| words));
    let digits = f64::from(length) * f64::from(alphabet.max(1)).log10();
    checked.with_context(|| {
        format!(
            "{alphabet}^{length} is about {:.1}e{} words",
            10f64.powf(digits.fract()),
            digits.floor()
        )
    })
}

impl Args {
    pub fn run(&self) -> Result<Answer> {
        let (Some(alphabets), Some(lengths)) = (&self.alphabet, &self.length) else {
            return self.merge();
        };
        let sizes = alphabets
            .clone()
            .flat_map(|alphabet| lengths.clone().map(move |length| (alphabet, length)));
        let plan = sizes.map(|size| Ok((size, words_of(size, self.shard.unwrap_or(Shard(1, 1)))?)));
        let plan: Vec<(Size, Census)> = plan.collect::<Result<_>>()?;
        if self.words {
            ensure!(
                *alphabets.end() as usize <= listing::LETTERS.len(),
                "--words spells with at most 26 letters"
            );
            let wanted = self.h.clone().unwrap_or(0..=u32::MAX);
            to_stdout(|out| {
                writeln!(out, "{}", listing::HEADER)?;
                (plan.iter())
                    .try_for_each(|(_, words)| listing::list(words, &wanted, &self.threads, out))
            })?;
            return Ok(Answer::Yes);
        }
        to_stdout(|out| {
            writeln!(out, "{HEADER}{}", self.shard.map_or("", |_| SHARD_COLUMN))?;
            for (size, words) in &plan {
                out.flush()?;
                let table = self
                    .threads
                    .with_bar(|mut options, _| dbwt::census(words, &mut options))?;
                print_table(*size, &table, self.shard, out)?;
            }
            Ok(())
        })?;
        Ok(Answer::Yes)
    }

    fn merge(&self) -> Result<Answer> {
        let mut parts: BTreeMap<Size, Parts> = BTreeMap::new();
        for path in &self.merge {
            let text = read_text(path).with_context(|| path.display().to_string())?;
            let lines = text.iter().filter(|(_, line)| !line.starts_with(HEADER));
            for (number, line) in lines {
                add_row(line, &mut parts).with_context(|| {
                    format!(
                        "{}, line {number}, is not a new row as `dbwt census --shard` writes them",
                        path.display()
                    )
                })?;
            }
        }
        ensure!(!parts.is_empty(), "there are no rows to merge");
        let sum = |(&size, parts)| {
            Ok((
                size,
                add_up(size, parts)
                    .with_context(|| format!("alphabet {}, length {}", size.0, size.1))?,
            ))
        };
        let tables: Vec<(Size, Vec<CensusRow>)> = parts.iter().map(sum).collect::<Result<_>>()?;
        to_stdout(|out| {
            writeln!(out, "{HEADER}")?;
            tables
                .iter()
                .try_for_each(|(size, table)| print_table(*size, table, None, out))
        })?;
        Ok(Answer::Yes)
    }
}

fn print_table(
    (alphabet, length): Size,
    table: &[CensusRow],
    shard: Option<Shard>,
    out: &mut dyn Write,
) -> Result<()> {
    let shard = shard.map_or_else(String::new, |Shard(index, count)| {
        format!("\t{index}/{count}")
    });
    for (h, row) in table.iter().enumerate() {
        let counts = [
            row.words(),
            row.not_bwt,
            row.primitive + row.power,
            row.primitive,
            row.power,
        ];
        writeln!(
            out,
            "{alphabet}\t{length}\t{h}\t{}{shard}",
            join(counts, "\t")
        )?;
    }
    Ok(())
}

/// The rows of one table, by shard and h.
type Parts = BTreeMap<Shard, BTreeMap<u64, CensusRow>>;

fn add_row(line: &str, parts: &mut BTreeMap<Size, Parts>) -> Result<()> {
    let fields: Vec<&str> = line.split_whitespace().collect();
    let [alphabet, length, h, _, not_bwt, _, primitive, power, shard] = fields[..] else {
        bail!("it has {} columns, not 9", fields.len());
    };
    let row = CensusRow {
        not_bwt: not_bwt.parse()?,
        primitive: primitive.parse()?,
        power: power.parse()?,
    };
    let table = parts
        .entry((alphabet.parse()?, length.parse()?))
        .or_default();
    let earlier = table
        .entry(parse_shard(shard)?)
        .or_default()
        .insert(h.parse()?, row);
    ensure!(earlier.is_none(), "shard {shard} is given twice");
    Ok(())
}

/// Fails unless the parts are all the shards of one division, each whole.
fn add_up(size: Size, parts: &Parts) -> Result<Vec<CensusRow>> {
    let count = parts.keys().map(|shard| shard.1).max().unwrap_or(1);
    ensure!(
        parts.keys().all(|shard| shard.1 == count),
        "the shards come from different divisions"
    );
    let mut table = Vec::new();
    for index in 1..=count {
        let words = words_of(size, Shard(index, count))?.words();
        table.resize(
            dbwt::max_nice_positions(size.1.into()) as usize + 1,
            CensusRow::default(),
        );
        let rows = parts
            .get(&Shard(index, count))
            .with_context(|| format!("shard {index}/{count} is missing"))?;
        let counted: u128 = rows
            .values()
            .flat_map(|row| [row.not_bwt, row.primitive, row.power])
            .map(u128::from)
            .sum();
        ensure!(
            rows.keys().copied().eq(0..table.len() as u64) && counted == words.into(),
            "shard {index}/{count} is not whole: it has {} rows of {}, and {counted} words of {words}",
            rows.len(),
            table.len()
        );
        table
            .iter_mut()
            .zip(rows.values())
            .for_each(|(sum, &row)| *sum += row);
    }
    Ok(table)
}

//! The strings of a file that is no part of an aligner's index.

use anyhow::{Result, bail, ensure};
use dbwt::formats::{Framing, ReadError, Record};
use dbwt::index::words::Question;
use dbwt::index::words::conventions::Order;

use super::Args;
use crate::Answer;
use crate::choices::explained;
use crate::destination::deliver;
use crate::hints::refuse_other_reading;
use crate::input::Form;
use crate::output::{NoText, note};
use crate::strings::Layout;

pub fn extract(args: &Args) -> Result<Answer> {
    let Err(error) = write(args) else {
        return Ok(Answer::Yes);
    };
    let is_damaged = error.downcast_ref().is_some_and(ReadError::is_damage);
    ensure!(is_damaged || error.is::<NoText>(), error);
    note(explained(&error));
    Ok(Answer::No)
}

fn write(args: &Args) -> Result<()> {
    let (input, name) = (&args.input, args.input.name());
    let is_missing =
        |path: &std::path::Path| path.as_os_str() != "-" && (path.is_dir() || !path.exists());
    if input.path().is_some_and(is_missing) && input.format.is_none() {
        bail!("{name}: there is no aligner's index here, and no file");
    }
    let destination = args.output.destination(input.path())?;
    let file = input.load(Form::Stored, &args.run)?;
    let has_sentinel = |record: &Record| {
        record.strings().or(record.primary_index).is_some() && record.framing != Framing::Rotations
    };
    ensure!(
        file.records.iter().all(has_sentinel) && input.order() != Some(Order::Code),
        "{name}: there is no aligner's index here, nor a BWT with its sentinels; `dbwt invert` prints the text of any other"
    );
    deliver(destination.as_ref(), |out| {
        let layout = Layout::Fasta(args.line_width());
        for record in &file.records {
            let printed = args.strings.print(record, layout, &args.run, out);
            if printed.as_ref().is_err_and(|error| error.is::<NoText>()) {
                let question = Question::new(input.request(None), &file);
                refuse_other_reading(&question, record, &args.run)?;
            }
            printed?;
        }
        Ok(())
    })
}

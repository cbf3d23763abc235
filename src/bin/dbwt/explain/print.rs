//! A report as text and as JSON.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use serde_json::{Value, json};

use super::cycle_notation;
use super::report::{Report, SHORT_LEN, Witness};
use crate::output::{join, visible};

pub fn span(positions: &RangeInclusive<u64>) -> String {
    match (positions.start(), positions.end()) {
        (first, last) if first == last => first.to_string(),
        (first, last) => format!("{first}-{last}"),
    }
}

pub fn reason(witness: &Witness) -> String {
    let part = |elements: &[u64]| match elements.len() as u64 {
        ..=SHORT_LEN => format!("{{{}}}", join(elements, ",")),
        count => format!("of {count} elements"),
    };
    format!(
        "pseudo-cycle left {}, right {}, critical interval {}",
        part(&witness.left),
        part(&witness.right),
        span(&witness.interval)
    )
}

pub fn text(report: &Report, label: Option<&str>, out: &mut dyn Write) -> io::Result<()> {
    let more = if report.len > SHORT_LEN { "..." } else { "" };
    if let Some(label) = label {
        writeln!(out, "\n{label}")?;
    }
    let mut line = |heading: &str, value: String| writeln!(out, "{heading:<14}{value}");
    line(
        "word",
        format!("{}{more} (n = {})", visible(&report.word), report.len),
    )?;
    if let Some(detail) = &report.detail {
        line("permutation", join(&detail.permutation, " "))?;
        line(
            "cycles",
            format!("{}, sign {:+}", cycle_notation(&detail.cycles), detail.sign),
        )?;
    }
    let preimage = report
        .detail
        .as_ref()
        .and_then(|detail| detail.preimage.as_ref());
    let preimage = preimage.map_or_else(String::new, |text| {
        format!("; smallest preimage {}", visible(text))
    });
    line(
        "rotation BWT",
        match report.power {
            None => "no".into(),
            Some(1) => format!("of a primitive word{preimage}"),
            Some(power) => format!("of a word to the power {power}{preimage}"),
        },
    )?;
    line(
        "bounds",
        match &report.bounds {
            Ok(bounds) => format!(
                "c = {}, L = {}, bad pairs = {}: nice positions are {}, from {} on, at most {}",
                bounds.cycles,
                bounds.largest_minimum,
                bounds.bad_pairs,
                ["even", "odd"][bounds.parity as usize],
                bounds.lowest_position,
                bounds.max_nice_positions
            ),
            Err(why) => format!("not computed: {why}"),
        },
    )?;
    if let Some(detail) = &report.detail {
        line("cycle counts", join(&detail.cycle_counts, " "))?;
    }
    line("nice", format!("h = {}", report.nice_count))?;
    let nice = report.nice.iter().map(|(position, text)| {
        (
            *position..=*position,
            format!("nice: the text is {}{more}", visible(text)),
        )
    });
    let gaps = report.detail.iter().flat_map(|detail| &detail.gaps);
    let mut stretches: Vec<_> = nice
        .chain(gaps.map(|(gap, witness)| (gap.clone(), format!("not nice: {}", reason(witness)))))
        .collect();
    stretches.sort_by_key(|(positions, _)| *positions.start());
    for (positions, verdict) in stretches {
        line(&format!("  {} ", span(&positions)), verdict)?;
    }
    if let unlisted @ 1.. = report.nice_count - report.nice.len() as u64 {
        line("", format!("and {unlisted} more; `dbwt nice` lists them"))?;
    }
    if let Some(focus) = &report.focus {
        let verdict = focus.witness.as_ref().map_or("nice".into(), |witness| {
            format!("not nice: {}", reason(witness))
        });
        line(&format!("at {} ", focus.position), verdict)?;
        if !focus.bad_cycles.is_empty() {
            line("  bad cycles", cycle_notation(&focus.bad_cycles))?;
        }
    }
    Ok(())
}

pub fn json(report: &Report) -> Value {
    let witness = |w: &Witness| json!({"left": w.left, "right": w.right, "critical_interval": [w.interval.start(), w.interval.end()]});
    let nice = report
        .nice
        .iter()
        .map(|(position, text)| json!({"position": position, "text": text}));
    let mut object = json!({
        "length": report.len,
        "zero_based": report.first == 0,
        "abridged": report.detail.is_none(),
        "word": report.word,
        "rotation_power": report.power,
        "bounds": report.bounds.ok().map(|bounds| json!({
            "cycles": bounds.cycles,
            "largest_minimum": bounds.largest_minimum,
            "bad_pairs": bounds.bad_pairs,
            "parity": bounds.parity,
            "lowest_position": bounds.lowest_position,
            "max_nice_positions": bounds.max_nice_positions,
        })),
        "count": report.nice_count,
        "nice": Vec::from_iter(nice),
    });
    if let Some(detail) = &report.detail {
        let gaps = detail.gaps.iter().map(
            |(gap, w)| json!({"first": gap.start(), "last": gap.end(), "witness": witness(w)}),
        );
        object["permutation"] = json!(detail.permutation);
        object["cycles"] = json!(detail.cycles);
        object["sign"] = json!(detail.sign);
        object["smallest_preimage"] = json!(detail.preimage);
        object["cycle_counts"] = json!(detail.cycle_counts);
        object["gaps"] = gaps.collect();
    }
    if let Some(focus) = &report.focus {
        let bad_cycles = report.detail.as_ref().map(|_| &focus.bad_cycles);
        object["at"] = json!({"position": focus.position, "witness": focus.witness.as_ref().map(witness), "bad_cycles": bad_cycles});
    }
    object
}

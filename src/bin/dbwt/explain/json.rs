//! A report as JSON.

use dbwt::explain::{Report, Witness};
use serde_json::{Value, json};

use crate::output::spell;

pub fn json(report: &Report) -> Value {
    let witness = |w: &Witness| json!({"left": w.left, "right": w.right, "critical_interval": [w.interval.start(), w.interval.end()]});
    let spelled = |symbols: &Vec<u32>| spell(report.alphabet, symbols.iter().copied());
    let nice = report
        .nice
        .iter()
        .map(|(position, text)| json!({"position": position, "text": spelled(text)}));
    let mut object = json!({
        "length": report.len,
        "zero_based": report.first == 0,
        "abridged": report.detail.is_none(),
        "word": spelled(&report.word),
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
        object["smallest_preimage"] = json!(detail.preimage.as_ref().map(spelled));
        object["cycle_counts"] = json!(detail.cycle_counts);
        object["gaps"] = gaps.collect();
    }
    if let Some(focus) = &report.focus {
        let bad_cycles = report.detail.as_ref().map(|_| &focus.bad_cycles);
        object["at"] = json!({"position": focus.position, "witness": focus.witness.as_ref().map(witness), "bad_cycles": bad_cycles});
    }
    object
}

//! The transform and the inverse in place, and the samples, against sorted suffixes. A workspace
//! is what the bound gives, and holds arbitrary bytes.
#![no_main]

use dbwt::{Encoding, Options, Sentinel, Task};

#[allow(dead_code)]
#[path = "../../tests/common/oracle.rs"]
mod oracle;

libfuzzer_sys::fuzz_target!(|case: (u8, bool, u8, u8, &[u8])| {
    let (variant, is_last, interval, mask, bytes) = case;
    let text = Vec::from_iter(bytes.iter().take(400).map(|byte| byte & mask));
    let sentinel = [Sentinel::First, Sentinel::Last][usize::from(is_last)];
    let options = &mut Options::new().miniature(variant).sentinel(sentinel);

    let bound = dbwt::workspace_bound(Task::Transform, Encoding::Bytes, text.len() as u64);
    let (mut block, mut workspace) = (text.clone(), vec![variant; bound.unwrap() as usize]);
    let bounded = &mut Options::new().sentinel(sentinel).workspace(&mut workspace);
    let position = dbwt::transform_in_place(&mut block, bounded).unwrap();
    assert_eq!(
        (block.clone(), position),
        oracle::transform(&text, sentinel)
    );

    let interval = usize::from(interval) + 1;
    let functions = [dbwt::sample_suffix_array, dbwt::sample_inverse_suffix_array];
    for (sample, expected) in functions
        .iter()
        .zip(oracle::samples(&text, sentinel, interval))
    {
        let mut samples = vec![u64::MAX; expected.len()];
        sample(&block, position, interval as u64, &mut samples, options).unwrap();
        assert_eq!(samples, expected);
        // The text itself serves as a word that need not be a BWT.
        let outcome = sample(&text, position, interval as u64, &mut samples, options);
        assert_eq!(Ok(outcome.is_ok()), dbwt::is_nice(&text, position, options));
    }

    let bound = dbwt::workspace_bound(Task::InvertInPlace, Encoding::Bytes, text.len() as u64);
    let (mut copy, mut workspace) = (block.clone(), vec![variant; bound.unwrap() as usize]);
    let bounded = &mut Options::new().sentinel(sentinel).workspace(&mut workspace);
    dbwt::invert_in_place(&mut copy, position, bounded).unwrap();
    assert_eq!(copy, text);
    dbwt::invert_in_place(&mut block, position, options).unwrap();
    assert_eq!(block, text);
    let position = dbwt::transform_rotations_in_place(&mut block, options).unwrap();
    assert_eq!(block, oracle::rotation_transform(&text));
    dbwt::invert_rotations_in_place(&mut block, position, options).unwrap();
    assert_eq!(block, text);
});

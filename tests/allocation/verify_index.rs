//! `dbwt_verify_index` inside a host: each allocation fails in turn, and the stack is small.
#![cfg(all(feature = "cli", target_os = "linux"))]

use std::ffi::{CStr, CString, c_void};
use std::ptr::null;

use dbwt::ffi::*;
use dbwt_needs::needs;

use crate::allocator;
use crate::common::indexes::{fixtures, genome};
use crate::support::indexed::indexed;
use crate::support::sandbox::Sandbox;

/// The status, and the bytes in all messages and remedies.
fn verify(path: &CStr, reference: Option<&CStr>) -> (dbwt_status, usize) {
    unsafe extern "C" fn add(total: *mut c_void, finding: *const dbwt_finding) -> i32 {
        // SAFETY: the context is the total below, and the finding's strings are valid.
        unsafe {
            let lengths = [(*finding).message, (*finding).remedy]
                .map(|text| CStr::from_ptr(text).count_bytes());
            *total.cast::<usize>() += lengths[0] + lengths[1];
        }
        0
    }
    let (mut total, reference) = (0usize, reference.map_or(null(), CStr::as_ptr));
    // SAFETY: the strings end in a NUL, and the context outlives the call.
    let status = unsafe {
        dbwt_verify_index(
            path.as_ptr(),
            reference,
            Some(add),
            (&raw mut total).cast(),
            null(),
        )
    };
    (status, total)
}

fn c_path(sandbox: &Sandbox, name: &str) -> CString {
    CString::new(sandbox.path(name).to_str().unwrap()).unwrap()
}

/// A failure gives that status, or else costs only time.
#[track_caller]
fn fail_each(sandbox: &Sandbox, path: &str, reference: Option<&str>, status: dbwt_status) {
    let (path, reference) = (
        c_path(sandbox, path),
        reference.map(|name| c_path(sandbox, name)),
    );
    let call = || verify(&path, reference.as_deref());
    let (usage, expected) = allocator::measure(call);
    assert_eq!(expected.0, status, "{path:?}");
    for spared in 0..usage.allocations {
        let (usage, answer) = allocator::failing_once(spared, call);
        assert_eq!(usage.failures, 1);
        assert!(
            answer.0 == DBWT_OUT_OF_MEMORY || answer == expected,
            "{path:?} after {spared}: {answer:?}"
        );
    }
    assert_eq!(
        allocator::failing(0, usage.allocations / 2, call).1.0,
        DBWT_OUT_OF_MEMORY
    );
}

#[needs("bwa", "bowtie-build", "bowtie2-build", "hisat2-build")]
#[test]
fn each_failed_allocation_is_a_status() {
    let sandbox = indexed(&genome(1));
    sandbox.ok(
        r"mkdir d && mv ref.*.ebwt d && ln -s gone d/x.1.bt2 && echo nine > ref.fa.alt && echo one > ref.fa.fai && cp ref.fa d && ln -s . d/loop
        sed -e 's/>two/>2/' -e '2s/^./U/' ref.fa | gzip > other.gz && gzip -k ref.fa.bwt",
    );
    fail_each(&sandbox, "ref.fa.bwt.gz", Some("ref.fa"), DBWT_OK);
    fail_each(&sandbox, "ref.1.ht2", Some("ref.fa"), DBWT_OK);
    fail_each(&sandbox, "ref.1.bt2", Some("other.gz"), DBWT_NOT_SOUND);
    fail_each(&sandbox, "d", None, DBWT_NOT_SOUND);
    fail_each(&sandbox, "none", None, DBWT_NOT_JUDGED);
    fail_each(&sandbox, "ref.1.bt2", Some("none"), DBWT_NOT_JUDGED);
    sandbox.ok("rm ref.*.?t2 ref.fa.sa; head -c 8 /dev/zero | dd of=ref.fa.bwt conv=notrunc");
    fail_each(&sandbox, "ref.fa", None, DBWT_NOT_SOUND);
    sandbox.ok("rm ref.fa.bwt ref.fa.bwt.gz");
    fail_each(&sandbox, "ref.fa", None, DBWT_NOT_SOUND);
}

#[needs("$DBWT_FIXTURES")]
#[test]
fn so_it_is_for_the_other_tools() {
    let sandbox = Sandbox::new();
    std::os::unix::fs::symlink(fixtures(), sandbox.path("F")).unwrap();
    sandbox.ok("mkdir reads && cp F/msbwt2/tiny.npy reads/comp_msbwt.npy");
    for path in [
        "F/gatk/ref.fa",
        "F/bwa-mem2/single.fa",
        "F/minibwa/tiny.bs",
        "F/hisat-3n/tiny.3n.CT",
        "F/hisat2/tiny.graph",
        "reads",
        "F/sga",
        "F/grlbwt",
        "F/ropebwt2",
    ] {
        fail_each(&sandbox, path, None, DBWT_OK);
    }
    fail_each(&sandbox, "F/paladin", None, DBWT_NOT_JUDGED);
}

#[needs("bwa")]
#[test]
fn folders_of_any_depth_need_little_stack() {
    let sandbox = Sandbox::new();
    sandbox.write("ref.fa", genome(1));
    sandbox.ok(&format!(
        "d=near{}; mkdir -p $d && bwa index -p x ref.fa && mv x.* $d",
        "/d".repeat(1000)
    ));
    sandbox.ok(&format!("mkdir -p far{}", "/d".repeat(2100)));
    for (name, status) in [("near", DBWT_OK), ("far", DBWT_NOT_JUDGED)] {
        let path = c_path(&sandbox, name);
        let thread = std::thread::Builder::new()
            .stack_size(128 << 10)
            .spawn(move || verify(&path, None).0);
        assert_eq!(thread.unwrap().join().unwrap(), status);
    }
    sandbox.ok("rm -r near far");
}

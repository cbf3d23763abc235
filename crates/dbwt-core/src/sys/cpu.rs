//! Run-time choice of instruction set, and prefetching.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64 as x86;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
enum Level {
    Portable,
    #[cfg(target_arch = "aarch64")]
    Neon,
    /// With BMI1, BMI2 and POPCNT.
    Avx2,
    /// With BW, DQ, VL, VBMI and VPOPCNTDQ. The last two leave out the processors that slow down for it.
    Avx512,
}

/// The instructions that may be used. Only [`Cpu::detect`] can claim more than the baseline.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Cpu(Level);

impl Cpu {
    pub(crate) const PORTABLE: Self = Self(Level::Portable);

    pub fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        {
            macro_rules! has {
                ($($feature:tt),*) => { $(is_x86_feature_detected!($feature))&&* };
            }
            if has!("avx2", "bmi1", "bmi2", "popcnt") {
                let is_wide = has!(
                    "avx512f",
                    "avx512bw",
                    "avx512dq",
                    "avx512vl",
                    "avx512vbmi",
                    "avx512vpopcntdq"
                );
                return Self(if is_wide { Level::Avx512 } else { Level::Avx2 });
            }
        }
        #[cfg(target_arch = "aarch64")]
        if cfg!(all(target_feature = "neon", target_endian = "little")) {
            return Self(Level::Neon);
        }
        Self::PORTABLE
    }

    /// Each instruction set that this processor has, once, from the baseline up.
    #[cfg(any(test, fuzzing))]
    pub(crate) fn all() -> Vec<Self> {
        let best = Self::detect().0;
        let mut levels = vec![Level::Portable, Level::Avx2.min(best), best];
        levels.dedup();
        levels.into_iter().map(Self).collect()
    }

    /// Whether the leaf kernel runs in vector registers.
    pub(crate) fn has_vector_leaf(self) -> bool {
        self.0 > Level::Portable
    }

    #[cfg(target_arch = "aarch64")]
    #[inline(always)]
    pub(crate) fn has_neon(self) -> bool {
        self.0 == Level::Neon
    }

    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(crate) fn has_avx2(self) -> bool {
        self.0 >= Level::Avx2
    }

    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(crate) fn has_avx512(self) -> bool {
        self.0 >= Level::Avx512
    }

    /// Runs `kernel` compiled for the best instruction set. Only what is inlined into it gains, so
    /// mark the closure and its callees `#[inline(always)]`.
    #[inline(always)]
    pub fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        self.run_with(
            #[inline(always)]
            |_| kernel(),
        )
    }

    /// Like [`Self::run`], and tells `kernel` its instruction set as a constant, so that the choices
    /// inside it cost nothing.
    #[inline(always)]
    pub(crate) fn run_with<R>(self, kernel: impl FnOnce(Self) -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        {
            #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
            fn avx2<R>(kernel: impl FnOnce(Cpu) -> R) -> R {
                kernel(Cpu(Level::Avx2))
            }
            #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
            #[target_feature(
                enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vpopcntdq"
            )]
            fn avx512<R>(kernel: impl FnOnce(Cpu) -> R) -> R {
                kernel(Cpu(Level::Avx512))
            }
            match self.0 {
                // SAFETY: a level is set only after all its features were detected.
                Level::Avx512 => return unsafe { avx512(kernel) },
                // SAFETY: likewise.
                Level::Avx2 => return unsafe { avx2(kernel) },
                Level::Portable => {}
            }
        }
        #[cfg(target_arch = "aarch64")]
        if self.has_neon() {
            #[inline(never)]
            fn neon<R>(kernel: impl FnOnce(Cpu) -> R) -> R {
                kernel(Cpu(Level::Neon))
            }
            return neon(kernel);
        }
        // Not inlined, so that the stack never holds the frames of two versions.
        #[inline(never)]
        fn baseline<R>(kernel: impl FnOnce(Cpu) -> R) -> R {
            kernel(Cpu::PORTABLE)
        }
        baseline(kernel)
    }
}

/// Hints that `items[index]` will be read soon. The index may be out of bounds.
///
/// It asks for the second-level cache, which can wait for several times as many lines as the first.
#[inline(always)]
#[doc(hidden)]
pub fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, and SSE is part of x86-64.
    unsafe {
        x86::_mm_prefetch::<{ x86::_MM_HINT_T1 }>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch never faults and changes no register.
    unsafe {
        std::arch::asm!("prfm pldl2keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    let _ = address;
}

/// Makes tests of a `fn(Cpu)`. Whether a test is ignored is settled when it is compiled, so the one
/// for AVX-512 runs with `-C target-cpu=native` on such a processor, or with `--ignored`.
#[cfg(test)]
macro_rules! test_on_each_cpu {
    ($check:ident) => {
        mod $check {
            use $crate::sys::Cpu;

            #[test]
            fn on_the_instruction_sets_at_hand() {
                Cpu::all().into_iter().for_each(super::$check);
            }

            #[test]
            #[cfg(target_arch = "x86_64")]
            #[cfg_attr(not(target_feature = "avx512vpopcntdq"), ignore = "needs AVX-512")]
            fn on_avx512() {
                assert!(Cpu::detect().has_avx512(), "this processor lacks AVX-512");
                super::$check(Cpu::detect());
            }
        }
    };
}
#[cfg(test)]
pub(crate) use test_on_each_cpu;

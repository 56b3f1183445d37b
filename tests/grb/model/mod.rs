//! Seeded random programs of calls, compared step by step with a plain dense model.
//!
//! A program keeps a pool of arrays of random types and storage, so each step meets what the earlier
//! ones left behind. These variables change the run:
//!
//! | Variable | Meaning |
//! | --- | --- |
//! | `GRB_MODEL_SEEDS=A..B` | The programs to run |
//! | `GRB_MODEL_TRACE=1` | Prints each step before it runs, for a crash or a hang |

mod expressions;
mod functions;
mod grid;
mod operators;
mod pool;
mod subject;
mod value;
mod writes;

use std::ffi::c_int;
use std::ops::Range;

use topoblas::grb;

use crate::host::alone;
use pool::Pool;

const STEPS: usize = 40;

fn seeds(default: Range<u64>) -> Range<u64> {
    let Ok(text) = std::env::var("GRB_MODEL_SEEDS") else { return default };
    let (start, end) = text.split_once("..").expect("GRB_MODEL_SEEDS is A..B");
    start.parse().unwrap()..end.parse().unwrap()
}

fn run(seeds: Range<u64>) {
    for seed in seeds {
        let mut pool = Pool::new(seed);
        for _ in 0..STEPS {
            match pool.rng.u8(..10) {
                0..=3 => writes::expression::<2>(&mut pool),
                4..=5 => writes::expression::<1>(&mut pool),
                6 => writes::assignment::<2>(&mut pool),
                7 => writes::assignment::<1>(&mut pool),
                _ => functions::any(&mut pool),
            }
        }
        pool.verify_all();
    }
}

#[test]
fn random_programs_agree_with_the_model() {
    run(seeds(0..600));
}

/// The library gives work to threads in chunks. With the least chunk, it cuts up even these arrays.
#[test]
#[allow(unsafe_code)]
fn so_they_do_when_every_call_is_cut_into_tasks() {
    unsafe extern "C" {
        fn GxB_Global_Option_set_FP64(option: c_int, value: f64) -> c_int;
    }
    alone(|| {
        let chunk = if grb::version().unwrap().major < 8 { 7 } else { 7087 };
        // SAFETY: the option is one number, and no other call is running in this process.
        assert_eq!(unsafe { GxB_Global_Option_set_FP64(chunk, 1.0) }, 0);
        grb::set_threads(3).unwrap();
        run(seeds(600..640));
    });
}

//! A host program that starts GraphBLAS itself, with an allocator whose every call fails in turn.
//!
//! The library starts once in a process, so each test here runs again as a process of its own.

#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};
use std::process::Command;
use std::sync::atomic::{AtomicIsize, Ordering::SeqCst};

use topoblas::grb::{
    self, BinaryOp, Buffer, Error, Frozen, Matrix, Monoid, Predicate, Semiring, Vector,
};

use crate::compressed::arrays;

type Malloc = extern "C" fn(usize) -> *mut c_void;
type Free = unsafe extern "C" fn(*mut c_void);

unsafe extern "C" {
    fn GxB_init(
        mode: c_int,
        malloc: Malloc,
        calloc: *const c_void,
        realloc: *const c_void,
        free: Free,
    ) -> c_int;
    fn GxB_Global_Option_set_INT64_ARRAY(option: c_int, values: *const i64) -> c_int;
}

/// How many more allocations succeed.
static ALLOWED: AtomicIsize = AtomicIsize::new(isize::MAX);

/// Its blocks start `OFFSET` bytes into the C library's, so that mixing the two up is a crash.
extern "C" fn malloc<const OFFSET: usize>(bytes: usize) -> *mut c_void {
    if ALLOWED.fetch_sub(1, SeqCst) <= 0 {
        return std::ptr::null_mut();
    }
    // SAFETY: the sizes in these tests are small, so the block is there and the offset within it.
    unsafe { libc::malloc(bytes + OFFSET).byte_add(OFFSET) }
}

unsafe extern "C" fn free_shifted(block: *mut c_void) {
    // SAFETY: the library frees only what `malloc::<16>` gave it.
    unsafe { libc::free(block.byte_sub(16)) }
}

/// Runs the calling test alone in a new process, unless this is that process.
pub fn alone(test: impl FnOnce()) {
    const MARK: &str = "GRB_TEST_ALONE";
    if std::env::var_os(MARK).is_some() {
        return test();
    }
    let mut again = Command::new(std::env::current_exe().unwrap());
    // With a JIT, the host's start would otherwise write into the home directory.
    let cache = tempfile::tempdir().unwrap();
    again.env(MARK, "1").env("GRAPHBLAS_CACHE_PATH", cache.path());
    let output = again.args(["--exact", std::thread::current().name().unwrap()]).output().unwrap();
    let report = String::from_utf8_lossy(&output.stdout) + String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && report.contains("1 passed"), "{}\n{report}", output.status);
}

/// Version 7 keeps small blocks for reuse. That hides most allocations, and looks like a race to a
/// detector that cannot see the lock on them.
pub fn stop_reusing_blocks() {
    const MEMORY_POOL: c_int = 103;
    if grb::version().unwrap().major == 7 {
        // SAFETY: the option is a limit for each of 64 sizes.
        assert_eq!(unsafe { GxB_Global_Option_set_INT64_ARRAY(MEMORY_POOL, [0; 64].as_ptr()) }, 0);
    }
}

/// Every kind of call that allocates, with all that it computed.
fn workload() -> grb::Result<Vec<i64>> {
    let mut a =
        Matrix::from_tuples((9, 9), &[0, 4, 4, 8], &[4, 8, 1, 0], &[1, 2, 3, 4], BinaryOp::PLUS)?;
    a.set(1, 1, 5)?;
    a.remove(4, 1)?;
    let b = Frozen::from_compressed(arrays(
        9,
        &[0, 1, 1, 1, 1, 3, 3, 3, 3, 4],
        &[4, 0, 8, 8],
        &[1, 2, 3, 4],
    ))?;
    let mut c = grb::mxm(Semiring::PLUS_TIMES, &a, b.t()).evaluate_within(!b.structure())?;
    c.update().accumulate(BinaryOp::PLUS).set(grb::ewise_add(BinaryOp::MAX, &a, &b))?;
    c.update().assign(&[7, 2], .., &grb::extract(&a, 0..2, ..).evaluate()?)?;
    let kept = grb::select(Predicate::greater(1), &c.try_clone()?).evaluate()?;
    let d = grb::kronecker(BinaryOp::TIMES, &kept, b.t()).evaluate()?.freeze()?.thaw()?;
    let sums =
        grb::with_dense(&[1; 81], |ones| grb::mxv(Semiring::PLUS_TIMES, &d, ones).evaluate())?;
    let (indices, values) = sums.into_compressed()?;
    let sums = Vector::from_compressed(81, indices, values)?;
    let dense = Vector::from_dense(Buffer::from_slice(&sums.into_dense(-1)?)?)?;

    let mut results =
        Vec::from_iter(Matrix::from_diagonal(&dense, 1)?.iter()?.map(|entry| entry.2));
    results.extend([grb::reduce(Monoid::PLUS, &kept)?, grb::reduce(Monoid::PLUS, &d)?]);

    let mut e = grb::concat(&[[&a, &c]])?;
    e.update().mask(b.structure()).subassign(.., 3..12, &kept)?;
    e.update().set_with(|e| grb::ewise_union(BinaryOp::MINUS, e, 1, e, 2))?;
    let e = grb::reshape(&grb::map(|x, i, j| x + (i * j) as i64, &e).evaluate()?, (18, 9))?;
    let e = Matrix::from_bytes(&grb::sort(&grb::split(&e, &[9, 9], &[9])?[1][0])?.0.to_bytes()?)?;
    let least = Semiring::new(Monoid::from_fn(i64::MAX, i64::min), BinaryOp::FIRSTI);
    results.extend(grb::mxm(least, &e, &a).evaluate()?.iter()?.map(|entry| entry.2));
    Ok(results)
}

fn fail_each_allocation(malloc: Malloc, free: Free) {
    // SAFETY: the two functions are one allocator, and the other two may be null.
    assert_eq!(unsafe { GxB_init(0, malloc, std::ptr::null(), std::ptr::null(), free) }, 0);
    stop_reusing_blocks();
    let expected = workload().unwrap();
    // The entries of a Kronecker product sum to the product of the sums.
    assert_eq!(expected[82], expected[81] * 10);
    let failures = (0..).take_while(|&allowed| {
        ALLOWED.store(allowed, SeqCst);
        match workload() {
            Ok(results) => assert_eq!(results, expected),
            Err(error) => assert_eq!(error, Error::OutOfMemory, "after {allowed} allocations"),
        }
        ALLOWED.swap(isize::MAX, SeqCst) < 0
    });
    assert!(failures.count() > 100);

    // An output is lost, and an input with deferred work is either lost or whole.
    let lost = (0..60).filter(|&allowed| {
        let (mut a, mut c) = (Matrix::new(50, 50).unwrap(), Matrix::new(50, 50).unwrap());
        a.set(3, 4, 5).and(a.set(4, 3, 6)).unwrap();
        ALLOWED.store(allowed, SeqCst);
        let outcome = c.update().set(grb::mxm(Semiring::PLUS_TIMES, &a, &a));
        ALLOWED.store(isize::MAX, SeqCst);
        assert!(matches!(a.get(3, 4), Ok(Some(5)) | Err(Error::Unusable)));
        assert_eq!(c.get(3, 3), if outcome.is_ok() { Ok(Some(30)) } else { Err(Error::Unusable) });
        assert_eq!(grb::copy(&c).evaluate().is_ok(), outcome.is_ok());
        outcome.is_err()
    });
    assert!(lost.count() > 3);
}

#[test]
fn with_the_allocator_of_the_c_library() {
    alone(|| fail_each_allocation(malloc::<0>, libc::free));
}

#[test]
fn with_an_allocator_of_its_own() {
    alone(|| fail_each_allocation(malloc::<16>, free_shifted));
}

#[test]
fn with_storage_by_column_and_a_compiler_that_fails() {
    unsafe extern "C" {
        fn GrB_init(mode: c_int) -> c_int;
        fn GxB_Global_Option_set_INT32(option: c_int, value: c_int) -> c_int;
        fn GxB_Global_Option_set(option: c_int, ...) -> c_int;
    }
    const BY_COLUMN: c_int = 1;
    const JIT: [c_int; 3] = [7024, 7029, 4];
    alone(|| {
        // SAFETY: the options have these types, and no other call is running in this process.
        unsafe {
            assert_eq!(GrB_init(0), 0);
            let recent = grb::version().unwrap().major >= 8;
            assert_eq!(GxB_Global_Option_set_INT32(if recent { 7002 } else { 1 }, BY_COLUMN), 0);
            if recent {
                let [compiler, control, on] = JIT;
                assert_eq!(GxB_Global_Option_set(compiler, c"false".as_ptr()), 0);
                assert_eq!(GxB_Global_Option_set_INT32(control, on), 0);
            }
        }
        let a = Matrix::from_tuples((2, 2), &[1, 0], &[0, 1], &[2i64, 3], BinaryOp::PLUS).unwrap();
        assert_eq!(Vec::from_iter(a.iter().unwrap()), [(0, 1, 3), (1, 0, 2)]);
        let unusual = Semiring::new(Monoid::TIMES, BinaryOp::BIT_XOR);
        match grb::mxm(unusual, &a, &a).evaluate() {
            Ok(c) => assert_eq!(Vec::from_iter(c.iter().unwrap()), [(0, 0, 1), (1, 1, 1)]),
            Err(error) => assert!(error.to_string().starts_with("the JIT"), "{error}"),
        }
    });
}

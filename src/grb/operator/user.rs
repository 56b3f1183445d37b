//! Rust functions that the library calls back.
//!
//! No panic crosses into C: it is caught, the library is given a zero, and the call that was running
//! fails afterwards. No function calls the library in turn: it could reach an operand of the running
//! call, or wait for that call to end.

use std::any::{Any, TypeId};
use std::collections::BTreeMap;
use std::ffi::c_void;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::{self, NonNull};
use std::sync::atomic::{AtomicPtr, AtomicU64, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::grb::element::Typed;
use crate::grb::error::{SUCCESS, check};
use crate::grb::library::{Library, called_back};
use crate::grb::{Element, Error, Result};
use crate::sys::{self, GrB_IndexUnaryOp, GrB_Info};

/// A function that the library knows, and its panics.
#[derive(Default)]
pub(in crate::grb) struct UserFunction {
    raw: AtomicPtr<c_void>,
    panics: AtomicU64,
    last_message: Mutex<String>,
}

impl UserFunction {
    /// The library's operator, which is never freed: there is one for each function in the program.
    pub fn raw(&self) -> *mut c_void {
        self.raw.load(SeqCst)
    }

    /// Runs `call`, and fails if any of these functions panics meanwhile.
    pub fn watch(functions: &[Option<&Self>], call: impl FnOnce() -> Result<()>) -> Result<()> {
        let before = Vec::from_iter(functions.iter().flatten().map(|f| f.panics.load(SeqCst)));
        let outcome = call();
        for (function, before) in functions.iter().flatten().zip(before) {
            if function.panics.load(SeqCst) != before {
                return Err(Error::Panicked(lock(&function.last_message).clone()));
            }
        }
        outcome
    }

    fn record(&self, payload: Box<dyn Any + Send>) {
        let text = payload.downcast_ref::<&str>().copied();
        let text = text.or_else(|| payload.downcast_ref::<String>().map(String::as_str));
        *lock(&self.last_message) = text.unwrap_or("no message").to_owned();
        self.panics.fetch_add(1, SeqCst);
        // A payload of the user's own type may panic again as it is dropped.
        if let Err(second) = catch_unwind(AssertUnwindSafe(|| drop(payload))) {
            std::mem::forget(second);
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The record of the function that `key` stands for.
fn function(key: TypeId) -> &'static UserFunction {
    static FUNCTIONS: Mutex<BTreeMap<TypeId, &UserFunction>> = Mutex::new(BTreeMap::new());
    lock(&FUNCTIONS).entry(key).or_insert_with(|| Box::leak(Box::default()))
}

/// The same, with the operator that `create` makes on first use.
fn register(
    key: TypeId,
    create: &dyn Fn(*mut *mut c_void) -> GrB_Info,
) -> Result<&'static UserFunction> {
    static CREATING: Mutex<()> = Mutex::new(());
    let function = function(key);
    if function.raw().is_null() {
        let library = Library::get()?;
        let mut raw = ptr::null_mut();
        check(library.call(|| {
            let _alone = lock(&CREATING);
            if !function.raw().is_null() {
                return SUCCESS;
            }
            let status = create(&mut raw);
            function.raw.store(raw, SeqCst);
            status
        }))?;
    }
    Ok(function)
}

/// Reads an argument, which the library may have put in a plain array of bytes.
///
/// # Safety
///
/// `value` points to `size_of::<T>()` readable bytes.
#[inline]
unsafe fn load<T: Element>(value: *const c_void) -> T {
    // SAFETY: the caller vouches for the bytes.
    let bytes = unsafe { std::slice::from_raw_parts(value.cast::<u8>(), size_of::<T>()) };
    bytemuck::checked::try_pod_read_unaligned(bytes).unwrap_or_default()
}

/// Writes the result of `f` to `z`, or a zero if it panics.
///
/// # Safety
///
/// `z` has room for a `Z`.
#[inline]
unsafe fn store<'a, Z: Element>(
    z: *mut c_void,
    f: impl FnOnce() -> Z,
    record: impl FnOnce() -> &'a UserFunction,
) {
    let value = called_back(|| {
        catch_unwind(AssertUnwindSafe(f)).unwrap_or_else(|payload| {
            record().record(payload);
            Z::default()
        })
    });
    // SAFETY: the caller vouches for the room.
    unsafe { z.cast::<Z>().write_unaligned(value) }
}

/// The one value of a function's type.
///
/// # Safety
///
/// A value of `F` has existed.
#[inline]
unsafe fn the<F: Copy>() -> F {
    const { assert!(size_of::<F>() == 0, "give a function, or a closure that captures nothing") };
    // SAFETY: the type has no bytes and is `Copy`, so this is a copy of the value that existed.
    unsafe { NonNull::<F>::dangling().read() }
}

type Register = fn() -> Result<&'static UserFunction>;

/// Registers z = f(x) when it is first called.
pub(super) fn unary<T: Element, F: Fn(T) -> T + Copy + Send + Sync + 'static>(_: F) -> Register {
    unsafe extern "C" fn call<T: Element, F: Fn(T) -> T + Copy + 'static>(
        z: *mut c_void,
        x: *const c_void,
    ) {
        // SAFETY: the library passes the types that the operator was made with.
        unsafe {
            let x = load(x);
            store(z, || the::<F>()(x), || function(TypeId::of::<(F, T)>()));
        }
    }
    || {
        let element = (T::TABLE.element.raw)();
        // SAFETY: `call` has these types, and an `F` was given.
        register(TypeId::of::<(F, T)>(), &|raw| unsafe {
            sys::GrB_UnaryOp_new(raw.cast(), Some(call::<T, F>), element, element)
        })
    }
}

/// Registers z = f(x, y) when it is first called.
pub(super) fn binary<X, Z, F>(_: F) -> Register
where
    X: Element,
    Z: Element,
    F: Fn(X, X) -> Z + Copy + Send + Sync + 'static,
{
    unsafe extern "C" fn call<X: Element, Z: Element, F: Fn(X, X) -> Z + Copy + 'static>(
        z: *mut c_void,
        x: *const c_void,
        y: *const c_void,
    ) {
        // SAFETY: the library passes the types that the operator was made with. The result may be
        // one of the arguments, so they are read first.
        unsafe {
            let x = load(x);
            let y = load(y);
            store(z, || the::<F>()(x, y), || function(TypeId::of::<(F, X, Z)>()));
        }
    }
    || {
        let x = (X::TABLE.element.raw)();
        let z = (Z::TABLE.element.raw)();
        // SAFETY: `call` has these types, and an `F` was given.
        register(TypeId::of::<(F, X, Z)>(), &|raw| unsafe {
            sys::GrB_BinaryOp_new(raw.cast(), Some(call::<X, Z, F>), z, x, x)
        })
    }
}

/// A closure z = f(x, i, j) and its panics. The library hands its address back as the operator's
/// last argument.
struct Closure<'a, X, Z> {
    f: &'a (dyn Fn(X, usize, usize) -> Z + Sync),
    record: UserFunction,
}

/// Lends `run` an operator for `f`, the argument that must go with it, and the record to watch.
/// `run` leaves no deferred work that refers to them.
pub(in crate::grb) fn with_closure<X: Element, Z: Element>(
    f: &(dyn Fn(X, usize, usize) -> Z + Sync),
    run: impl FnOnce(GrB_IndexUnaryOp, u64, &UserFunction) -> Result<()>,
) -> Result<()> {
    unsafe extern "C" fn call<X: Element, Z: Element>(
        z: *mut c_void,
        x: *const c_void,
        i: usize,
        j: usize,
        address: *const c_void,
    ) {
        // SAFETY: the library passes the types that the operator was made with, and the address is
        // that of the `Closure` below, which outlives `run`.
        unsafe {
            let closure: &Closure<'_, X, Z> =
                &*ptr::with_exposed_provenance(load::<u64>(address) as usize);
            let x = load(x);
            store(z, || (closure.f)(x, i, j), || &closure.record);
        }
    }
    let closure = Closure { f, record: UserFunction::default() };
    let [z, x, address] = [Z::TABLE.element, X::TABLE.element, <u64 as Typed>::TABLE.element];
    let mut op = ptr::null_mut();
    // SAFETY: `call` has these types.
    check(Library::get()?.call(|| unsafe {
        sys::GrB_IndexUnaryOp_new(
            &mut op,
            Some(call::<X, Z>),
            (z.raw)(),
            (x.raw)(),
            (address.raw)(),
        )
    }))?;
    let outcome = run(op, ptr::from_ref(&closure).expose_provenance() as u64, &closure.record);
    // SAFETY: the operator is ours, and no longer in use.
    unsafe { sys::GrB_IndexUnaryOp_free(&mut op) };
    outcome
}

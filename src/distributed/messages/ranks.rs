//! The processes that work together: the one place that calls MPI.
//!
//! Every message goes through [`Ranks::exchange`], which opens by telling each rank how much to
//! expect. A rank that has failed takes part in that same step, and says so in place of a size. So
//! wherever the others wait, they learn of the failure, and none waits for ever.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use bytemuck::Pod;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Root, Source};

use super::failure::{self, Failure};
use crate::primitives::arrays;
use crate::{Error, Result};

const FAILED: u64 = u64::MAX;
/// Set in every size that a rank tells if one of its messages is not small. All ranks then confirm
/// that they have room before anything is sent.
const SENDS_MUCH: u64 = 1 << 62;
const SMALL_MESSAGE_BYTES: usize = 1 << 16;
/// As for any Rust program that panics.
const PANIC_STATUS: i32 = 101;
const MESSAGE_BYTES: usize = 64 << 20;

/// The ranks of a communicator. Cloning shares them.
///
/// Every function that takes `Ranks`, and every method of a distributed object that returns a
/// `Result`, is *collective*: all ranks call it, in the same order. If it fails on one rank, it
/// fails on all with that rank's error, of the same kind. Drop all of them before MPI is finalised.
#[derive(Clone)]
pub struct Ranks(Rc<Connection>);

struct Connection {
    communicator: SimpleCommunicator,
    message_bytes: Cell<usize>,
    sent: Cell<u64>,
    /// Whether a call of `together` is under way, and the failure that all have agreed on in it.
    busy: Cell<bool>,
    failure: RefCell<Option<Failure>>,
}

impl Ranks {
    /// Works on a duplicate of the caller's communicator, so that no message can meet theirs. MPI is
    /// called only from the calling thread, which `Threading::Funneled` allows.
    pub fn new(communicator: &impl Communicator) -> Self {
        Self(Rc::new(Connection {
            communicator: communicator.duplicate(),
            message_bytes: Cell::new(MESSAGE_BYTES),
            sent: Cell::new(0),
            busy: Cell::new(false),
            failure: RefCell::new(None),
        }))
    }

    /// The number of this rank, from 0.
    pub fn rank(&self) -> usize {
        self.0.communicator.rank() as usize
    }

    /// The number of ranks.
    pub fn size(&self) -> usize {
        self.0.communicator.size() as usize
    }

    /// Cuts longer messages into rounds of this many bytes, in place of 64 MiB. The least of the
    /// ranks' values counts, and at most 1 GiB.
    pub fn limit_messages(&self, bytes: usize) -> Result<()> {
        let least = self.together(|| self.each(bytes))?.into_iter().min().unwrap_or(bytes);
        self.0.message_bytes.set(least.clamp(1, 1 << 30));
        Ok(())
    }

    /// The bytes that all ranks have sent to other ranks so far.
    pub fn bytes_sent(&self) -> Result<u64> {
        self.together(|| self.sum(self.0.sent.get()))
    }

    /// The threads for this rank, so that the ranks of a host together use each of its cores once.
    pub(crate) fn share_of_cores(&self) -> Result<usize> {
        self.barrier()?;
        let neighbours = self.0.communicator.split_shared(0).size() as usize;
        let allowed = std::thread::available_parallelism().map_or(1, usize::from);
        // A rank that mpirun has bound is allowed fewer cores than the host has.
        let cores = std::fs::read_to_string("/proc/cpuinfo")
            .map_or(0, |info| info.lines().filter(|line| line.starts_with("processor")).count());
        Ok((cores.max(allowed) / neighbours).clamp(1, allowed))
    }

    /// Runs `work` on every rank. If it fails on one, even outside any collective call, it fails on
    /// all, with the error of the lowest such rank. `work` must return the errors that it meets.
    ///
    /// A panic in `work` becomes an error of the kind [`Internal`](crate::ErrorKind::Internal). One
    /// outside it aborts the job, as soon as it drops the ranks.
    pub fn together<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        if self.0.busy.replace(true) {
            return work();
        }
        let outcome = catch_unwind(AssertUnwindSafe(work))
            .unwrap_or_else(|panic| Err(failure::of_panic(self.rank(), &*panic)));
        if self.0.failure.borrow().is_none() {
            self.handshake(&vec![0; self.size()], outcome.as_ref().err());
        }
        self.0.busy.set(false);
        match self.0.failure.take() {
            Some(failure) if failure.rank != self.rank() || outcome.is_ok() => Err(failure.error()),
            _ => outcome,
        }
    }

    /// Tells each rank a size, or that this one has failed, and hears the same from each.
    fn handshake(&self, sizes: &[u64], fault: Option<&Error>) -> Vec<u64> {
        let failed = vec![FAILED; self.size()];
        let told = if fault.is_some() { &failed[..] } else { sizes };
        let mut heard = vec![0; self.size()];
        self.0.communicator.all_to_all_into(told, &mut heard[..]);
        self.count_sent(8 * (self.size() - 1));
        if let Some(rank) = heard.iter().position(|&size| size == FAILED) {
            let root = self.0.communicator.process_at_rank(rank as i32);
            let mut encoded = fault.map(failure::encode).unwrap_or_default();
            let mut length = encoded.len() as u64;
            root.broadcast_into(&mut length);
            encoded.resize(length as usize, 0);
            root.broadcast_into(&mut encoded[..]);
            self.0.failure.replace(Some(Failure { rank, encoded }));
        }
        heard
    }

    fn count_sent(&self, bytes: usize) {
        self.0.sent.set(self.0.sent.get() + bytes as u64);
    }

    fn check(&self) -> Result<()> {
        self.0.failure.borrow().as_ref().map_or(Ok(()), |failure| Err(failure.error()))
    }

    /// Sends `outgoing[r]` to rank r, and returns what each rank sent here.
    pub(crate) fn exchange<T: Pod>(&self, mut outgoing: Vec<Vec<T>>) -> Result<Vec<Vec<T>>> {
        debug_assert!(self.0.busy.get() && outgoing.len() == self.size());
        self.check()?;
        let own = std::mem::take(&mut outgoing[self.rank()]);
        let sends_much = outgoing.iter().any(|items| size_of_val(&items[..]) > SMALL_MESSAGE_BYTES);
        let flag = if sends_much { SENDS_MUCH } else { 0 };
        let sizes = Vec::from_iter(outgoing.iter().map(|items| items.len() as u64 | flag));
        let sizes = self.handshake(&sizes, None);
        self.check()?;

        let lengths = sizes.iter().map(|size| (size & !SENDS_MUCH) as usize);
        let mut incoming: Vec<Vec<T>> = if sizes.iter().any(|size| size & SENDS_MUCH != 0) {
            // A rank that has no room returns here, and its failure meets the others' handshake.
            let incoming = lengths.map(arrays::zeroed).collect::<Result<_>>()?;
            self.handshake(&vec![0; self.size()], None);
            self.check()?;
            incoming
        } else {
            lengths.map(bytemuck::zeroed_vec).collect()
        };
        self.transfer(
            outgoing.iter().map(|items| bytemuck::cast_slice(items)).collect(),
            incoming.iter_mut().map(|items| bytemuck::cast_slice_mut(items)).collect(),
        );
        incoming[self.rank()] = own;
        Ok(incoming)
    }

    /// Moves the bytes in rounds, with at most one bounded message each way between two ranks.
    fn transfer(&self, outgoing: Vec<&[u8]>, incoming: Vec<&mut [u8]>) {
        let limit = self.0.message_bytes.get();
        self.count_sent(outgoing.iter().map(|bytes| bytes.len()).sum());
        let rounds = outgoing
            .iter()
            .map(|bytes| bytes.len())
            .chain(incoming.iter().map(|bytes| bytes.len()));
        let rounds = rounds.max().unwrap_or(0).div_ceil(limit);
        let mut outgoing: Vec<_> = outgoing.into_iter().map(|bytes| bytes.chunks(limit)).collect();
        let mut incoming: Vec<_> =
            incoming.into_iter().map(|bytes| bytes.chunks_mut(limit)).collect();
        let peer = |rank: usize| self.0.communicator.process_at_rank(rank as i32);
        for _ in 0..rounds {
            mpi::request::scope(|scope| {
                let mut requests = Vec::new();
                for (rank, pieces) in incoming.iter_mut().enumerate() {
                    requests.extend(
                        pieces.next().map(|piece| peer(rank).immediate_receive_into(scope, piece)),
                    );
                }
                for (rank, pieces) in outgoing.iter_mut().enumerate() {
                    requests
                        .extend(pieces.next().map(|piece| peer(rank).immediate_send(scope, piece)));
                }
                requests.into_iter().for_each(|request| request.wait_without_status());
            });
        }
    }
}

impl Drop for Connection {
    /// A panic outside [`Ranks::together`] would go on to finalise MPI, and wait there for ranks
    /// that wait for this one. Its message has been printed by now.
    fn drop(&mut self) {
        if std::thread::panicking() && self.communicator.size() > 1 {
            self.communicator.abort(PANIC_STATUS);
        }
    }
}

impl fmt::Debug for Ranks {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "rank {} of {}", self.rank(), self.size())
    }
}

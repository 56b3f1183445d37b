//! The processes that work together: the one place that calls MPI.
//!
//! Every message goes through [`Ranks::exchange`], which opens by telling each rank how much to
//! expect. A rank that has failed takes part in that same step, and says so in place of a size. So
//! wherever the others wait, they learn of the failure, and none waits for ever.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::rc::Rc;

use bytemuck::Pod;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Source};

use crate::{Error, Result};

const FAILED: u64 = u64::MAX;
const MESSAGE_BYTES: usize = 64 << 20;

/// The ranks of a communicator. Cloning shares them.
///
/// Every function that takes `Ranks`, and every method of a distributed object that returns a
/// `Result`, is *collective*: all ranks call it, in the same order. If it fails on one rank, it
/// fails on all with that rank's message. Drop all of them before MPI is finalised.
#[derive(Clone)]
pub struct Ranks(Rc<Inner>);

struct Inner {
    communicator: SimpleCommunicator,
    message_bytes: Cell<usize>,
    sent: Cell<u64>,
    /// Whether a call of `together` is under way, and the failure that all have agreed on in it.
    busy: Cell<bool>,
    failure: RefCell<Option<String>>,
}

impl Ranks {
    /// Works on a duplicate of the caller's communicator, so that no message can meet theirs. MPI is
    /// called only from the calling thread, which `Threading::Funneled` allows.
    pub fn new(communicator: &impl Communicator) -> Self {
        Self(Rc::new(Inner {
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
    pub fn share_of_cores(&self) -> Result<usize> {
        self.barrier()?;
        let neighbours = self.0.communicator.split_shared(0).size() as usize;
        let allowed = std::thread::available_parallelism().map_or(1, usize::from);
        // A rank that mpirun has bound is allowed fewer cores than the host has.
        let cores = std::fs::read_to_string("/proc/cpuinfo")
            .map_or(0, |info| info.lines().filter(|line| line.starts_with("processor")).count());
        Ok((cores.max(allowed) / neighbours).clamp(1, allowed))
    }

    /// Runs `work` on every rank. If it fails on one, even outside any collective call, it fails on
    /// all, with the message of the lowest such rank. `work` must return the errors that it meets.
    pub fn together<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        if self.0.busy.replace(true) {
            return work();
        }
        let outcome = work();
        let known = self.0.failure.borrow().is_some();
        if !known {
            self.handshake(&vec![0; self.size()], outcome.as_ref().err());
        }
        self.0.busy.set(false);
        match (outcome, self.0.failure.take()) {
            (Err(error), Some(message)) if error.to_string() == message => Err(error),
            (_, Some(message)) => Err(agreed(message)),
            (outcome, None) => outcome,
        }
    }

    /// Tells each rank a size, or that this one has failed, and hears the same from each.
    fn handshake(&self, sizes: &[u64], fault: Option<&Error>) -> Vec<u64> {
        let failed = vec![FAILED; self.size()];
        let mut heard = vec![0; self.size()];
        self.0
            .communicator
            .all_to_all_into(if fault.is_some() { &failed[..] } else { sizes }, &mut heard[..]);
        self.count_sent(8 * (self.size() - 1));
        if let Some(first) = heard.iter().position(|&size| size == FAILED) {
            let root = self.0.communicator.process_at_rank(first as i32);
            let mut message = fault.map(Error::to_string).unwrap_or_default().into_bytes();
            let mut length = message.len() as u64;
            mpi::traits::Root::broadcast_into(&root, &mut length);
            message.resize(length as usize, 0);
            mpi::traits::Root::broadcast_into(&root, &mut message[..]);
            self.0.failure.replace(Some(String::from_utf8_lossy(&message).into_owned()));
        }
        heard
    }

    fn count_sent(&self, bytes: usize) {
        self.0.sent.set(self.0.sent.get() + bytes as u64);
    }

    fn check(&self) -> Result<()> {
        self.0.failure.borrow().clone().map_or(Ok(()), |message| Err(agreed(message)))
    }

    /// Sends `outgoing[r]` to rank r, and returns what each rank sent here.
    pub(super) fn exchange<T: Pod>(&self, mut outgoing: Vec<Vec<T>>) -> Result<Vec<Vec<T>>> {
        debug_assert!(self.0.busy.get() && outgoing.len() == self.size());
        self.check()?;
        let own = std::mem::take(&mut outgoing[self.rank()]);
        let sizes =
            self.handshake(&Vec::from_iter(outgoing.iter().map(|items| items.len() as u64)), None);
        self.check()?;
        let mut incoming: Vec<Vec<T>> =
            sizes.iter().map(|&size| bytemuck::zeroed_vec(size as usize)).collect();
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

    /// An empty list for each rank.
    pub(super) fn boxes<T>(&self) -> Vec<Vec<T>> {
        (0..self.size()).map(|_| Vec::new()).collect()
    }

    /// The items of every rank, one rank after another. For small lists.
    pub(super) fn concat<T: Pod>(&self, items: &[T]) -> Result<Vec<T>> {
        Ok(self.exchange(vec![items.to_vec(); self.size()])?.concat())
    }

    /// The value of each rank.
    pub(super) fn each<T: Pod>(&self, value: T) -> Result<Vec<T>> {
        self.concat(&[value])
    }

    pub(super) fn sum(&self, value: u64) -> Result<u64> {
        Ok(self.each(value)?.into_iter().sum())
    }

    pub(super) fn max<T: Pod + Ord>(&self, value: T) -> Result<T> {
        Ok(self.each(value)?.into_iter().fold(value, T::max))
    }

    /// Whether the value is true on any rank.
    pub fn any(&self, value: bool) -> Result<bool> {
        self.together(|| Ok(self.max(u8::from(value))? == 1))
    }

    /// Waits until every rank has come this far without failing.
    pub fn barrier(&self) -> Result<()> {
        self.any(false).map(drop)
    }

    /// The first text that any rank has.
    pub(super) fn first_text(&self, text: Option<String>) -> Result<Option<String>> {
        let texts = self.exchange(vec![text.unwrap_or_default().into_bytes(); self.size()])?;
        Ok(texts
            .iter()
            .find(|text| !text.is_empty())
            .map(|text| String::from_utf8_lossy(text).into_owned()))
    }

    /// Consecutive ranges of numbers, with `count` of them for this rank.
    pub(super) fn blocks(&self, count: usize) -> Result<Blocks> {
        let ends = self.each(count as u64)?.into_iter().scan(0, |end, count| {
            *end += count;
            Some(*end)
        });
        Ok(Blocks([0].into_iter().chain(ends).collect()))
    }

    /// `0..total` in nearly equal ranges.
    pub(super) fn even_blocks(&self, total: u64) -> Blocks {
        let size = self.size() as u128;
        Blocks((0..=size).map(|rank| (u128::from(total) * rank / size) as u64).collect())
    }

    /// The rank that keeps whatever has this key. Keys spread evenly, whatever their pattern.
    pub(super) fn home(&self) -> impl Fn(u64) -> usize + use<> {
        use crate::primitives::hashing::{mix, scaled};
        let size = self.size();
        move |key| scaled(mix(mix(0, key), 1) as u32, size)
    }
}

fn agreed(message: String) -> Error {
    if message == Error::Cancelled.to_string() { Error::Cancelled } else { Error::Invalid(message) }
}

impl fmt::Debug for Ranks {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "rank {} of {}", self.rank(), self.size())
    }
}

/// A range of numbers for each rank: where each starts, and where the last ends.
#[derive(Clone, Debug)]
pub(super) struct Blocks(Vec<u64>);

impl Blocks {
    pub(super) fn of(&self, rank: usize) -> std::ops::Range<u64> {
        self.0[rank]..self.0[rank + 1]
    }

    pub(super) fn total(&self) -> u64 {
        self.0[self.0.len() - 1]
    }

    /// The rank that has a number below the total.
    pub(super) fn rank_of(&self, number: u64) -> usize {
        self.0.partition_point(|&start| start <= number) - 1
    }
}

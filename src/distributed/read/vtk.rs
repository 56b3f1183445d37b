//! Binary legacy VTK in shares: each rank reads a run of the cells and a run of the points, and asks
//! the other ranks for the points that its cells use.

use std::ops::Range;

use super::ranged_file::{RangedFile, at_byte};
use crate::distributed::build::Share;
use crate::distributed::build::fetch_points;
use crate::distributed::messages::Ranks;
use crate::distributed::numbering::SortedIds;
use crate::io::cause::Cause;
use crate::io::mesh::elements::Elements;
use crate::io::mesh::vtk::cell_list::CellList;
use crate::io::mesh::vtk::outline::{CellTypes, Extent, Outline};
use crate::io::mesh::vtk::piece::{POLYHEDRON, Piece};
use crate::io::text::{Endian, Scalar, convert, out_of_range};
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::{Error, Points, Result};

const RECENT_NODES: usize = 1 << 13;

/// This rank's share, and whether any rank has a curved cell.
pub(super) fn read(ranks: &Ranks, file: &RangedFile, outline: &Outline) -> Result<(Share, bool)> {
    let count = outline.coordinates.len / 3;
    let blocks = ranks.even_blocks(count);
    let mut runs = Vec::new();
    let block = blocks.of(ranks.rank());
    let own = points(file, outline.coordinates, block.clone())?;
    for &(list, types) in &outline.lists {
        runs.push(Run::read(ranks, file, list, types)?);
    }
    // Neighbouring cells share most of their nodes, so a short memory drops most repeats.
    let mut recent = vec![u64::MAX; RECENT_NODES];
    let mut used = Vec::new();
    for run in &mut runs {
        run.for_each_node(|&mut node| {
            if node >= count {
                return Err(out_of_range(node as i64, count as usize, 0).into());
            }
            if std::mem::replace(&mut recent[node as usize % RECENT_NODES], node) != node {
                used.try_push(node)?;
            }
            Ok(())
        })?;
    }
    let ids = SortedIds::new(used.iter().copied())?;
    drop(used);
    let mut wanted = arrays::zeroed::<bool>(own.len())?;
    let points = fetch_points(
        ranks,
        &ids.sorted,
        |id| blocks.rank_of(id),
        &own,
        |id| {
            wanted[(id - block.start) as usize] = true;
            (id - block.start) as usize
        },
    )?;

    let mut elements = Elements::default();
    let mut places = Vec::new();
    let mut before = 0;
    for mut run in runs {
        run.for_each_node(|node| {
            *node = ids.position(*node) as u64;
            Ok(())
        })?;
        run.add_to(&mut Piece::new(&mut elements, points.coordinates(), 0))?;
        let added = ranks.blocks(elements.len() - places.len())?;
        places.try_extend(added.of(ranks.rank()).map(|place| before + place))?;
        before += added.total();
    }

    // Nodes that only higher-order cells use are no vertices, but points that nothing uses are.
    let Elements { mut cells, mut inner, .. } = elements;
    let is_curved = ranks.any(!inner.is_empty())?;
    let mut ids = ids.sorted;
    let mut points = points;
    if !inner.is_empty() {
        inner.resize(ids.len(), false);
        cells.for_each_vertex_mut(|corner| inner[*corner as usize] = false);
        let kept: Vec<usize> = (0..ids.len()).filter(|&node| !inner[node]).collect();
        cells.for_each_vertex_mut(|corner| {
            *corner = kept.partition_point(|&node| node < *corner as usize) as u32
        });
        ids = kept.iter().map(|&node| ids[node]).collect();
        points = points.pick(&kept)?;
    }
    let lone: Vec<usize> = (0..own.len()).filter(|&point| !wanted[point]).collect();
    ids.extend(lone.iter().map(|&point| block.start + point as u64));
    let points = Points::new(
        3,
        points.coordinates().iter().chain(own.pick(&lone)?.coordinates()).copied().try_vec()?,
    )?;
    let share = Share { ranks: ranks.clone(), cells, ids, points: Some(points), places };
    Ok((share.sorted()?, is_curved))
}

fn bytes(file: &RangedFile, array: Extent, items: Range<u64>) -> Result<Vec<u8>> {
    file.read(array.offset(items.start)..array.offset(items.end))
}

/// Some integers. A negative one becomes too large for any use.
fn wholes(file: &RangedFile, array: Extent, items: Range<u64>) -> Result<Vec<u64>> {
    let bytes = bytes(file, array, items)?;
    match array.scalar {
        // The usual type gets a loop of its own.
        Scalar::I32 => convert(&bytes, 4, |item| Scalar::I32.whole(item, Endian::Big) as u64),
        scalar => convert(&bytes, scalar.size(), |item| scalar.whole(item, Endian::Big) as u64),
    }
}

fn points(file: &RangedFile, array: Extent, points: Range<u64>) -> Result<Points> {
    let coordinates =
        array.scalar.reals(&bytes(file, array, 3 * points.start..3 * points.end)?, Endian::Big)?;
    if let Some(bad) = coordinates.iter().position(|x| !x.is_finite()) {
        let cause = format!("the coordinate {} is not a finite number", coordinates[bad]);
        return Err(at_byte(array.offset(3 * points.start + bad as u64), cause));
    }
    Points::new(3, coordinates)
}

/// Some consecutive cells of one list.
struct Run {
    list: CellList<Extent>,
    types: CellTypes,
    /// The numbers in the list of the first cell and of the first value.
    first: Start,
    values: Vec<u64>,
    /// Where each cell ends in `values`. Without offsets, each starts with its length.
    ends: Vec<u64>,
    codes: Vec<u64>,
}

#[derive(Clone, Copy, Default)]
struct Start {
    cell: u64,
    value: u64,
}

impl Run {
    fn read(
        ranks: &Ranks,
        file: &RangedFile,
        list: CellList<Extent>,
        types: CellTypes,
    ) -> Result<Self> {
        let mut run = Self {
            list,
            types,
            first: Start::default(),
            values: Vec::new(),
            ends: Vec::new(),
            codes: Vec::new(),
        };
        let cells = ranks.even_blocks(list.cells as u64).of(ranks.rank());
        let reached = match list.offsets {
            Some(offsets) => run.by_offsets(file, offsets, cells)?,
            None if run.by_equal_lengths(ranks, file, cells)? => {
                Start { cell: list.cells as u64, value: list.values.len }
            }
            None => run.by_relay(ranks, file)?,
        };
        let Start { cell, value } = reached;
        if ranks.rank() + 1 == ranks.size() && (cell, value) != (list.cells as u64, list.values.len)
        {
            let cause = format!(
                "the header promises {} cells in {} values, but there are {cell} in {value}",
                list.cells, list.values.len
            );
            return Err(at_byte(list.values.offset(value), cause));
        }
        // No rank goes on to the types unless the cells are as many.
        ranks.barrier()?;
        if let CellTypes::Each(types) = types {
            run.codes =
                wholes(file, types, run.first.cell..run.first.cell + run.ends.len() as u64)?;
        }
        Ok(run)
    }

    fn by_offsets(
        &mut self,
        file: &RangedFile,
        offsets: Extent,
        cells: Range<u64>,
    ) -> Result<Start> {
        let bounds = wholes(file, offsets, cells.start..cells.end + 1)?;
        let len = self.list.values.len;
        if let Some(bad) =
            (0..bounds.len()).find(|&k| bounds[k] > len || bounds[k] < bounds[k.max(1) - 1])
        {
            let entry = cells.start + bad as u64;
            let offset = bounds[bad] as i64;
            return Err(at_byte(
                offsets.offset(entry),
                format!("the offset {offset} does not lie in order within {len} values"),
            ));
        }
        let end = bounds[bounds.len() - 1];
        self.first = Start { cell: cells.start, value: bounds[0] };
        self.values = wholes(file, self.list.values, bounds[0]..end)?;
        self.ends = bounds[1..].iter().map(|end| end - bounds[0]).try_vec()?;
        Ok(Start { cell: cells.end, value: end })
    }

    /// Reads the cells if all have one length, which then says where each starts.
    fn by_equal_lengths(
        &mut self,
        ranks: &Ranks,
        file: &RangedFile,
        cells: Range<u64>,
    ) -> Result<bool> {
        let len = self.list.values.len;
        let Some(size) = len
            .checked_div(self.list.cells as u64)
            .filter(|&size| size > 0 && size * self.list.cells as u64 == len)
        else {
            return Ok(false);
        };
        self.first = Start { cell: cells.start, value: cells.start * size };
        self.values = wholes(file, self.list.values, cells.start * size..cells.end * size)?;
        self.ends = (1..=cells.end - cells.start).map(|count| count * size).try_vec()?;
        Ok(!ranks
            .any(self.values.iter().step_by(size as usize).any(|&length| length != size - 1))?)
    }

    /// Each rank reads a run of the values. Then, in turn, it hops through the cells that start there,
    /// and tells the next rank where it came out.
    fn by_relay(&mut self, ranks: &Ranks, file: &RangedFile) -> Result<Start> {
        let array = self.list.values;
        let run = ranks.even_blocks(array.len).of(ranks.rank());
        let mut values = wholes(file, array, run.clone())?;
        let mut next = Start::default();
        self.ends.clear();
        for turn in 0..ranks.size() {
            if turn == ranks.rank() {
                self.first = next;
                while next.value < run.end {
                    let length = values[(next.value - run.start) as usize];
                    if length >= array.len - next.value {
                        let cause = format!(
                            "cell {} does not fit in the {} values that the header promises",
                            next.cell, array.len
                        );
                        return Err(at_byte(array.offset(next.value), cause));
                    }
                    next = Start { cell: next.cell + 1, value: next.value + 1 + length };
                    self.ends.try_push(next.value - self.first.value)?;
                }
            }
            let [cell, value] = ranks.each([next.cell, next.value])?[turn];
            next = Start { cell, value };
        }
        self.values.clear();
        if let Some(end) = self.ends.last() {
            values.extend(wholes(file, array, run.end..self.first.value + end)?);
            values.drain(..(self.first.value - run.start) as usize);
            self.values = values;
        }
        Ok(next)
    }

    /// The type of a cell, and where its nodes are in `values`.
    #[inline]
    fn cell(&self, cell: usize) -> (i64, Range<usize>) {
        let start = if cell == 0 { 0 } else { self.ends[cell - 1] }
            + u64::from(self.list.offsets.is_none());
        let code =
            if let CellTypes::All(code) = self.types { code } else { self.codes[cell] as i64 };
        (code, start as usize..self.ends[cell] as usize)
    }

    /// Where the nodes of a cell are in the file.
    fn offset(&self, cell: usize) -> u64 {
        self.list.values.offset(self.first.value + self.cell(cell).1.start as u64)
    }

    fn fault(&self, cell: usize, cause: &str) -> Error {
        at_byte(self.offset(cell), format!("cell {}: {cause}", self.first.cell + cell as u64))
    }

    /// Visits every number of a point. A polyhedron has counts among them.
    fn for_each_node(
        &mut self,
        mut visit: impl FnMut(&mut u64) -> Result<(), Cause>,
    ) -> Result<()> {
        for cell in 0..self.ends.len() {
            let (code, span) = self.cell(cell);
            let mut nodes = self.values[span].iter_mut();
            let mut visited = Ok(());
            if code == POLYHEDRON {
                nodes.next();
                while let Some(&mut size) = nodes.next().filter(|_| visited.is_ok()) {
                    visited = nodes.by_ref().take(size as usize).try_for_each(&mut visit);
                }
            } else {
                visited = nodes.try_for_each(&mut visit);
            }
            visited.map_err(|cause| cause.placed(|fault| self.fault(cell, &fault)))?;
        }
        Ok(())
    }

    fn add_to(&self, piece: &mut Piece) -> Result<()> {
        piece.first_cell = self.first.cell as usize;
        let mut nodes = Vec::new();
        for cell in 0..self.ends.len() {
            let (code, span) = self.cell(cell);
            nodes.clear();
            nodes.extend(self.values[span].iter().map(|&node| node as usize));
            piece
                .add(code, &mut nodes)
                .map_err(|cause| cause.placed(|fault| at_byte(self.offset(cell), fault)))?;
        }
        Ok(())
    }
}

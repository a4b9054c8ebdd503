//! Similarity tables: what was asked for, the rows, and what has changed since they were computed.

use bincode::{Decode, Encode};
use roaring::RoaringBitmap;

use super::codec::{Key, Space, decode, decode_bitmap, encode, encode_bitmap};
use super::read::Snapshot;
use super::view::View;
use super::writer::Writer;
use crate::error::Result;

/// A table that the user asked for. It is a fact: a rebuild of the derived data keeps it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub(crate) struct TableOrder {
    pub top: u32,
    /// How many pathways are aligned for each row, for the measures that align.
    pub shortlist: u32,
}

/// What writes have done to the graphs.
#[derive(Clone, Debug, Default)]
pub(crate) struct GraphChanges {
    pub born: RoaringBitmap,
    pub died: RoaringBitmap,
    /// Whether any has other features under the same id.
    pub is_reshaped: bool,
}

/// What has happened since a table's rows were computed.
#[derive(Clone, Debug, Default)]
pub(crate) struct TableAge {
    pub graphs: GraphChanges,
    /// Whether any pathway or lookup table has been written.
    pub is_touched: bool,
    /// Whether compounds that were stored have changed their identity, structure or names.
    pub is_shifted: bool,
}

type AgeRecord = (Vec<u8>, Vec<u8>, [bool; 3]);

fn read_orders(view: &View) -> Result<Vec<(String, TableOrder)>> {
    view.collect(&Space::TableOrder.key(), |mut key, order| {
        Ok((key.text()?.to_owned(), decode(order)?))
    })
}

fn read_age(view: &View, measure: &str) -> Result<Option<TableAge>> {
    view.read(&Space::TableState.key().text(measure), |bytes| {
        let (born, died, [is_reshaped, is_touched, is_shifted]): AgeRecord = decode(bytes)?;
        let (born, died) = (decode_bitmap(&born)?, decode_bitmap(&died)?);
        Ok(TableAge { graphs: GraphChanges { born, died, is_reshaped }, is_touched, is_shifted })
    })
}

/// The neighbours of one graph or, for the measures that align, of one body with its cast.
#[derive(Clone, Debug, Default, PartialEq, Encode, Decode)]
pub(crate) struct TableRow {
    /// The best first.
    pub neighbours: Vec<(u32, f64)>,
    /// Whether every graph that scores above 0 is listed. If not, those left out score below the last.
    pub is_complete: bool,
}

fn row_key(measure: &str, id: u32) -> Key {
    Space::TableRow.key().text(measure).u32(id)
}

impl Snapshot {
    pub fn table_orders(&self) -> Result<Vec<(String, TableOrder)>> {
        read_orders(&self.view)
    }

    /// False only if there is no table, which then need not be looked for.
    pub fn has_tables(&self) -> bool {
        self.totals.has_tables
    }

    /// `None` if the table has no rows.
    pub fn table_age(&self, measure: &str) -> Result<Option<TableAge>> {
        read_age(&self.view, measure)
    }

    pub fn table_row(&self, measure: &str, id: u32) -> Result<Option<TableRow>> {
        self.view.get(&row_key(measure, id))
    }

    pub fn table_rows(&self, measure: &str) -> Result<Vec<(u32, TableRow)>> {
        self.view.collect(&Space::TableRow.key().text(measure), |mut key, row| {
            Ok((key.u32()?, decode(row)?))
        })
    }
}

impl Writer {
    /// Writes or deletes some rows of a table, which is then fresh.
    pub fn put_table(
        &mut self,
        measure: &str,
        order: TableOrder,
        rows: Vec<(u32, Option<TableRow>)>,
    ) {
        for (id, row) in rows {
            match row {
                Some(row) => self.view.put_bytes(row_key(measure, id), encode(&row)),
                None => self.view.delete(row_key(measure, id)),
            }
        }
        self.view.put(Space::TableOrder.key().text(measure), &order);
        self.put_age(measure, TableAge::default());
        self.totals.has_tables = true;
        self.save_totals();
    }

    /// Says whether there was such a table.
    pub fn drop_table(&mut self, measure: &str) -> Result<bool> {
        self.view.delete_all(&Space::TableRow.key().text(measure))?;
        self.view.delete(Space::TableState.key().text(measure));
        Ok(self.view.delete_all(&Space::TableOrder.key().text(measure))? > 0)
    }

    fn put_age(&mut self, measure: &str, age: TableAge) {
        let TableAge { graphs, is_touched, is_shifted } = age;
        let flags = [graphs.is_reshaped, is_touched, is_shifted];
        let record: AgeRecord = (encode_bitmap(graphs.born), encode_bitmap(graphs.died), flags);
        self.view.put(Space::TableState.key().text(measure), &record);
    }

    /// Notes a write in every table, in the write's own transaction, so that none is served stale.
    pub(super) fn age_tables(&mut self, changes: &GraphChanges, is_shifted: bool) -> Result<()> {
        for (measure, _) in read_orders(&self.view)? {
            if let Some(TableAge { graphs, is_shifted: was_shifted, .. }) =
                read_age(&self.view, &measure)?
            {
                let (born, died) = (graphs.born | &changes.born, graphs.died | &changes.died);
                // A graph that came and went was never in the table.
                let passed = &born & &died;
                let is_reshaped = graphs.is_reshaped || changes.is_reshaped;
                let graphs =
                    GraphChanges { born: born - &passed, died: died - &passed, is_reshaped };
                let is_shifted = was_shifted || is_shifted;
                self.put_age(&measure, TableAge { graphs, is_touched: true, is_shifted });
            }
        }
        Ok(())
    }
}

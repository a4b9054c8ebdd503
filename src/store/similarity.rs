//! Similarity tables: what was asked for, the rows, and what has changed since they were computed.

use bincode::{Decode, Encode};
use roaring::RoaringBitmap;

use super::codec::{Key, Space, decode, decode_bitmap, encode, encode_bitmap};
use super::snapshot::Snapshot;
use crate::error::Result;

/// A table that the user asked for. It is a fact: a rebuild of the derived data keeps it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub(crate) struct TableOrder {
    pub top: u32,
    /// How many pathways are aligned for each row, for the measures that align.
    pub shortlist: u32,
}

/// What has happened since a table's rows were computed.
#[derive(Clone, Debug, Default)]
pub(crate) struct TableAge {
    pub born: RoaringBitmap,
    pub died: RoaringBitmap,
    /// Whether any pathway or lookup table has been written.
    pub is_touched: bool,
    /// Whether compounds that were stored have changed their identity, structure or names.
    pub is_shifted: bool,
}

type AgeRecord = (Vec<u8>, Vec<u8>, bool, bool);

/// The neighbours of one graph or, for the measures that align, of one body.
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
        self.view.collect(&Space::TableOrder.key(), |mut key, order| {
            Ok((key.text()?.to_owned(), decode(order)?))
        })
    }

    /// False only if there is no table, which then need not be looked for.
    pub fn has_tables(&self) -> bool {
        self.totals.has_tables
    }

    /// `None` if the table has no rows.
    pub fn table_age(&self, measure: &str) -> Result<Option<TableAge>> {
        let Some((born, died, is_touched, is_shifted)) =
            self.view.get::<AgeRecord>(&Space::TableState.key().text(measure))?
        else {
            return Ok(None);
        };
        Ok(Some(TableAge {
            born: decode_bitmap(&born)?,
            died: decode_bitmap(&died)?,
            is_touched,
            is_shifted,
        }))
    }

    pub fn table_row(&self, measure: &str, id: u32) -> Result<Option<TableRow>> {
        self.view.get(&row_key(measure, id))
    }

    pub fn table_rows(&self, measure: &str) -> Result<Vec<(u32, TableRow)>> {
        self.view.collect(&Space::TableRow.key().text(measure), |mut key, row| {
            Ok((key.u32()?, decode(row)?))
        })
    }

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
        self.view.put(Space::Totals.key(), &self.totals);
    }

    /// Says whether there was such a table.
    pub fn drop_table(&mut self, measure: &str) -> Result<bool> {
        self.view.delete_all(&Space::TableRow.key().text(measure))?;
        self.view.delete(Space::TableState.key().text(measure));
        Ok(self.view.delete_all(&Space::TableOrder.key().text(measure))? > 0)
    }

    fn put_age(&mut self, measure: &str, age: TableAge) {
        let record: AgeRecord =
            (encode_bitmap(age.born), encode_bitmap(age.died), age.is_touched, age.is_shifted);
        self.view.put(Space::TableState.key().text(measure), &record);
    }

    /// Notes a write in every table, in the write's own transaction, so that none is served stale.
    pub(super) fn age_tables(
        &mut self,
        born: &RoaringBitmap,
        died: &RoaringBitmap,
        is_shifted: bool,
    ) -> Result<()> {
        for (measure, _) in self.table_orders()? {
            if let Some(age) = self.table_age(&measure)? {
                let (born, died) = (age.born | born, age.died | died);
                // A graph that came and went was never in the table.
                let passed = &born & &died;
                let (born, died) = (born - &passed, died - &passed);
                self.put_age(
                    &measure,
                    TableAge {
                        born,
                        died,
                        is_touched: true,
                        is_shifted: age.is_shifted || is_shifted,
                    },
                );
            }
        }
        Ok(())
    }
}

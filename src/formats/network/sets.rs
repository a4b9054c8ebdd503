//! Alignments: one set a line, as most aligners write them, or our own JSON or TSV.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::name_of;
use super::table::{self, Preview};
use crate::error::{Error, Result};
use crate::formats::delimited::{Header, Rows, number};
use crate::formats::escape::unguard_tsv;
use crate::formats::input::Text;
use crate::model::network::{MatchSets, Member};

type Sets = Vec<Vec<Member>>;

pub fn read(text: &mut Text<'_>) -> Result<MatchSets> {
    let sets = if text.head().trim_start().starts_with('{') {
        read_json(text)?
    } else {
        let preview = Preview::new(text, "one set of matched proteins on each line")?;
        match preview.header(&[&["set"], &["protein"], &["network"]], 2) {
            Some(header) => read_members(preview.rows_below(text, header.line)?, &header)?,
            None => read_lines(preview.rows_below(text, 0)?)?,
        }
    };
    Ok(MatchSets { name: name_of(&text.origin), sets, warnings: Vec::new() })
}

fn read_json(text: &mut Text<'_>) -> Result<Sets> {
    #[derive(Deserialize)]
    struct Written {
        sets: Vec<Vec<String>>,
        #[serde(default)]
        networks: Vec<Vec<usize>>,
        #[serde(default)]
        network_names: Vec<String>,
    }

    let written: Written = serde_json::from_reader(text).map_err(|error| match error.is_io() {
        true => std::io::Error::from(error).into(),
        false => Error::input(format!("is not the JSON of one network alignment: {error}")),
    })?;
    let sets = written.sets.into_iter().enumerate().map(|(set, proteins)| {
        let network = |i: usize| written.network_names.get(*written.networks.get(set)?.get(i)?);
        let members = proteins.into_iter().enumerate();
        members.map(|(i, protein)| Member { protein, network: network(i).cloned() }).collect()
    });
    Ok(sets.collect())
}

/// One protein a row, with the label of its set.
fn read_members(mut rows: Rows<'_, '_>, header: &Header<3>) -> Result<Sets> {
    let (mut sets, mut places) = (Sets::new(), BTreeMap::new());
    while let Some(row) = rows.next_row()? {
        let [label, protein, network] = header.cells(row);
        let place = *places.entry(label.to_owned()).or_insert(sets.len());
        sets.resize_with(places.len(), Vec::new);
        sets[place].push(Member {
            protein: unguard_tsv(table::name(protein, row.line)?).to_owned(),
            network: Some(unguard_tsv(network).to_owned()),
        });
    }
    Ok(sets)
}

fn read_lines(mut rows: Rows<'_, '_>) -> Result<Sets> {
    let mut sets = Sets::new();
    while let Some(row) = rows.next_row()? {
        let mut cells = table::all_cells(row);
        // Some tools end each line with the set's score.
        if cells.len() > 2 {
            cells.pop_if(|cell| cell.contains(['.', ',']) && number(cell).is_some());
        }
        let name = |cell| if matches!(cell, "-" | "NA") { "" } else { cell };
        let member = |cell| Member { protein: name(cell).to_owned(), network: None };
        sets.push(cells.into_iter().map(member).collect());
    }
    Ok(sets)
}

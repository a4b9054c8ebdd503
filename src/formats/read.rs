//! Tells each file's format by its content, and hands it to that reader.

use std::collections::BTreeMap;

use super::assemble::some_of;
use super::input::{Found, Text, read_each};
use super::xml::{self, Xml};
use super::{
    Document, Format, Input, ReadOptions, biocyc, biopax, cobra, gmt, gpml, json, kegg, kgml,
    lookup, sbml, table,
};
use crate::error::{Error, Result, Warning};

enum Piece {
    Whole(Document),
    /// One of the flat files that make a database together with the others of its folder.
    Flat(biocyc::FlatFile),
}

/// Reads every file of `inputs` in parallel. The documents come in the order of the files.
pub(crate) fn read(inputs: &[Input], options: &ReadOptions) -> Result<Vec<Document>> {
    if let Some(source) = &options.source
        && (source.trim().is_empty() || source.contains(':'))
    {
        return Err(Error::option(format!("\"{source}\" cannot name a source"))
            .with_hint("a source is a short name without a colon, such as ecocyc"));
    }
    let inputs = biocyc::with_companions(inputs);
    let found = read_each(&inputs, &options.monitor, |text| read_file(text, options.format))?;

    // Each document with the source that it takes if it names none.
    let mut documents: Vec<(Document, String)> = Vec::new();
    let mut dumps: BTreeMap<String, (usize, Vec<biocyc::FlatFile>)> = BTreeMap::new();
    for (input, found) in inputs.iter().zip(found) {
        if found.items.is_empty() {
            return Err(nothing_found(&found, options.format).in_file(input));
        }
        let mut last = 0;
        for piece in found.items {
            last = documents.len();
            match piece {
                Piece::Whole(document) => documents.push((document, input.stem())),
                Piece::Flat(file) => {
                    let (place, files) =
                        dumps.entry(file.origin.folder().to_owned()).or_insert_with(|| {
                            let named = if file.origin.named { input.folder() } else { None };
                            documents.push((
                                Document::default(),
                                named.as_ref().unwrap_or(input).stem(),
                            ));
                            (last, Vec::new())
                        });
                    last = *place;
                    files.push(file);
                }
            }
        }
        let notes = &mut documents[last].0.notes;
        notes.extend(passed_over(input, &found.passed_over));
        notes.extend(found.notes);
    }
    for (place, files) in dumps.into_values() {
        options.monitor.check()?;
        biocyc::assemble(files, &mut documents[place].0)?;
    }
    Ok(documents.into_iter().map(|(document, stem)| finish(document, &stem, options)).collect())
}

fn read_file(text: &mut Text<'_>, wanted: Option<Format>) -> Result<Option<Piece>> {
    let format = match (detect(text), wanted) {
        (Some(found), Some(wanted)) if found != wanted && !text.origin.named => return Ok(None),
        (Some(found), Some(wanted))
            if found != wanted && !matches!(found, Format::Lookup | Format::Table) =>
        {
            return Err(Error::input(format!("this is a {found} file, not {wanted}"))
                .with_hint("leave the format out: it is told from the content"));
        }
        (_, Some(wanted)) if text.origin.named => wanted,
        (Some(found), _) => found,
        (None, _) => return unrecognised(text).map(|()| None),
    };
    let mut document = match format {
        Format::BioCyc => return Ok(Some(Piece::Flat(biocyc::FlatFile::read(text)?))),
        Format::BioPax => biopax::read(text)?,
        Format::Sbml => sbml::read(text)?,
        Format::Kgml => kgml::read(text)?,
        Format::Table => table::read(text)?,
        Format::Json => json::read(text)?,
        Format::Lookup => lookup::read(text)?,
        Format::Gpml => gpml::read(text)?,
        Format::Gmt => gmt::read(text)?,
        Format::Kegg => kegg::read(text)?,
        Format::Cobra => cobra::read(text)?,
    };
    document.origin.clone_from(&text.origin.name);
    Ok(Some(Piece::Whole(document)))
}

fn detect(text: &Text<'_>) -> Option<Format> {
    let head = text.head();
    match xml::root_name(head) {
        Some("sbml") => Some(Format::Sbml),
        Some("pathway") => Some(Format::Kgml),
        Some("Pathway") => Some(Format::Gpml),
        Some("RDF") if biopax::detect(head) => Some(Format::BioPax),
        Some(_) => None,
        None if json::detect(head) => Some(Format::Json),
        None if cobra::detect(text) => Some(Format::Cobra),
        None if biocyc::detect(text) => Some(Format::BioCyc),
        None if kegg::detect(text) => Some(Format::Kegg),
        None if gmt::detect(text) => Some(Format::Gmt),
        None if table::detect(text) => Some(Format::Table),
        None => lookup::detect(head).then_some(Format::Lookup),
    }
}

/// Says what a file seems to be instead, unless it is a stray one in a folder.
fn unrecognised(text: &mut Text<'_>) -> Result<()> {
    let head = text.head().trim_start();
    let root = xml::root_name(head).map(str::to_owned);
    // XML that is cut before it shows its format is still cut short.
    let is_suspect = text.origin.named || (root.is_none() && head.starts_with("<?xml"));
    if head.starts_with('<') && text.is_whole() && is_suspect {
        let mut xml = Xml::new(text);
        xml.root()?;
        xml.finish()?;
    }
    if !text.origin.named {
        return Ok(());
    }
    let cause = match (root, text.head().trim_start()) {
        (Some(root), _) => format!("this XML (<{root}>) is not BioPAX, SBML or KGML"),
        (_, head) if head.starts_with(['{', '[']) => {
            "this JSON is not a pathdb pathway file".into()
        }
        (_, head) if head.starts_with("```") => "the file starts with a code fence (```)".into(),
        (_, head) if head.starts_with("//") => "the file starts with a comment (//)".into(),
        (_, head) if head.contains("<?xml ") => "there is text before the start of the XML".into(),
        (_, head) if table::has_header(&head.replace(' ', "\t")) => {
            "the columns are separated by spaces, which names hold too; use tabs or commas".into()
        }
        _ => "the content is in no format that pathdb reads".into(),
    };
    Err(Error::input(cause).with_hint(FORMATS))
}

const FORMATS: &str = "pathdb reads Pathway Tools flat files, BioPAX, SBML, KGML, its own JSON, lookup tables,\n\
                       and tables with a header row that names pathway, substrate, enzyme and product";

fn nothing_found(found: &Found<Piece>, wanted: Option<Format>) -> Error {
    let kind = wanted.map_or("pathway".to_owned(), |format| format.to_string());
    let cause = match &found.passed_over[..] {
        [] => "there are no files in it".to_owned(),
        files => format!("there are no {kind} files in it, only {}", some_of(&file_names(files))),
    };
    Error::input(cause).with_hint(FORMATS)
}

fn file_names(paths: &[String]) -> Vec<&str> {
    paths.iter().filter_map(|path| path.rsplit(std::path::is_separator).next()).collect()
}

fn passed_over(input: &Input, files: &[String]) -> Option<Warning> {
    let message =
        || format!("passed over, as holding no pathways: {}", some_of(&file_names(files)));
    (!files.is_empty()).then(|| Warning::new(message()).in_file(input))
}

/// Applies what the user said. Readers leave a source empty where the file implies none.
fn finish(mut document: Document, stem: &str, options: &ReadOptions) -> Document {
    let sources = document.pathways.iter_mut().map(|pathway| &mut pathway.source);
    for source in sources.chain(document.loose.iter_mut().map(|(source, _)| source)) {
        match &options.source {
            Some(given) => source.clone_from(given),
            None if source.is_empty() => *source = stem.replace(':', "-"),
            None if source.contains(':') => *source = source.replace(':', "-"),
            None => {}
        }
    }
    if options.organism.is_some() {
        for pathway in &mut document.pathways {
            pathway.organism.clone_from(&options.organism);
        }
    }
    for warning in document.warnings.iter_mut().chain(&mut document.notes) {
        warning.file.get_or_insert_with(|| document.origin.clone());
    }
    document
}

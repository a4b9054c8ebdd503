//! Tells each file's format by its content, and hands it to that reader.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use super::assemble::some_of;
use super::download::{self, Form};
use super::input::{Found, Origin, Text, read_each, read_each_split};
use super::xml::{self, Xml};
use super::{
    Document, Format, Input, ReadOptions, biocyc, biopax, cobra, gmt, gpml, json, kegg, kgml,
    lookup, sbml, table,
};
use crate::error::{Error, Result, Warning};
use crate::monitor::Monitor;

enum Piece {
    Whole(Document),
    /// One of the flat files that make a database together with the others of its folder.
    Flat(biocyc::FlatFile),
    /// Another form of such a database. Its faults matter only if it is the best in its folder.
    Export(Origin, Form, Result<Document>),
}

/// A document, and the input that it came from.
struct Entry {
    document: Document,
    input: usize,
    /// The source that it takes if it names none.
    stem: String,
}

impl Format {
    /// The format of a file, as its start shows it; `None` if it has none or cannot be opened. For
    /// a folder or an archive it is that of any one file inside.
    ///
    /// ```
    /// use pathdb::{Format, Input};
    ///
    /// assert_eq!(Format::of(Input::bytes("model", "<sbml>")), Some(Format::Sbml));
    /// assert_eq!(Format::of(Input::bytes("letter", "Dear reader")), None);
    /// ```
    pub fn of(input: impl Into<Input>) -> Option<Self> {
        let found = OnceLock::new();
        let look = |text: &mut Text<'_>| {
            if let Some(format) = detect(text) {
                found.get_or_init(|| format);
            }
            Ok(None::<()>)
        };
        // What was seen before a fault still tells the format.
        let _ = read_each(&[input.into()], &Monitor::new(), look);
        found.into_inner()
    }
}

/// Reads every file of `inputs` in parallel. The documents come in the order of the files.
pub(crate) fn read(inputs: &[Input], options: &ReadOptions) -> Result<Vec<Document>> {
    if let Some(source) = &options.source
        && (source.trim().is_empty() || source.contains(':'))
    {
        return Err(Error::option(format!("\"{source}\" cannot name a source"))
            .with_hint("a source is a short name without a colon, such as ecocyc"));
    }
    let mut inputs = biocyc::with_companions(inputs);
    // `*.dat` also names the files that a small database leaves empty.
    let is_flat = |input: &Input| input.to_string().ends_with(".dat");
    let has_dump = inputs.iter().any(|input| is_flat(input) && !input.is_empty_file());
    let empty = inputs.extract_if(.., |input| has_dump && is_flat(input) && input.is_empty_file());
    let notes: Vec<Warning> =
        empty.map(|input| Warning::new("passed over, as it is empty").in_file(input)).collect();
    let sees_folders = options.format.is_none() && inputs.iter().all(Input::is_path);
    let found = read_each_split(&inputs, &options.monitor, options.splitting, |text| {
        let origin = text.origin.clone();
        let Some(form) = Form::of(&origin) else { return read_file(text, options.format) };
        if sees_folders && !origin.named && download::has_flat_files(origin.folder()) {
            return Ok(Some(Piece::Export(origin, form, Ok(Document::default()))));
        }
        Ok(match read_file(text, options.format) {
            Ok(Some(Piece::Whole(document))) => Some(Piece::Export(origin, form, Ok(document))),
            Ok(other) => other,
            Err(error) => Some(Piece::Export(origin, form, Err(error))),
        })
    })?;
    let entries = gather(&inputs, found, notes, options)?;
    let mut documents: Vec<Document> =
        entries.into_iter().map(|entry| finish(entry.document, &entry.stem, options)).collect();
    sbml::keep_models_apart(&mut documents);
    Ok(documents)
}

/// Makes one document of each folder's flat files, and leaves out what only repeats a database.
fn gather(
    inputs: &[Input],
    found: Vec<Found<Piece>>,
    mut notes: Vec<Warning>,
    options: &ReadOptions,
) -> Result<Vec<Entry>> {
    let best = best_forms(&found);
    let mut entries: Vec<Entry> = Vec::new();
    let mut dumps: BTreeMap<String, (usize, Vec<biocyc::FlatFile>)> = BTreeMap::new();
    let mut repeated: BTreeMap<Form, Vec<String>> = BTreeMap::new();
    for (place, (input, found)) in inputs.iter().zip(found).enumerate() {
        if found.items.is_empty() {
            return Err(nothing_found(&found, options.format).in_file(input));
        }
        let entry = |document, named: &Input| Entry { document, input: place, stem: named.stem() };
        for piece in found.items {
            match piece {
                Piece::Whole(document) => entries.push(entry(document, input)),
                Piece::Export(origin, form, _) if best[origin.folder()] < form => {
                    repeated.entry(best[origin.folder()]).or_default().push(origin.name);
                }
                Piece::Export(origin, _, document) => {
                    entries.push(entry(document.map_err(|e| e.in_file(origin.name))?, input));
                }
                Piece::Flat(file) => {
                    let dump = dumps.entry(file.origin.folder().to_owned()).or_insert_with(|| {
                        let folder = if file.origin.named { input.folder() } else { None };
                        entries.push(entry(Document::default(), folder.as_ref().unwrap_or(input)));
                        (entries.len() - 1, Vec::new())
                    });
                    dump.1.push(file);
                }
            }
        }
        notes.extend(passed_over(input, &found.passed_over));
        notes.extend(found.notes);
    }

    let dump_places: Vec<usize> = dumps.values().map(|dump| dump.0).collect();
    for (place, files) in dumps.into_values() {
        options.monitor.check()?;
        biocyc::assemble(files, &mut entries[place].document)?;
    }
    for place in (0..entries.len()).filter(|place| !dump_places.contains(place)) {
        let repeats = |dump: &Entry| {
            dump.input == entries[place].input
                && download::repeats(&dump.document, &entries[place].document)
        };
        if dump_places.iter().any(|&dump| repeats(&entries[dump])) {
            let origin = std::mem::take(&mut entries[place].document).origin;
            repeated.entry(Form::FlatFiles).or_default().push(origin);
        }
    }
    for (best, files) in repeated {
        let (best, names) = (best.name(), some_of(&file_names(&files)));
        let note =
            format!("the database is read from its {best}; passed over, as the same: {names}");
        let folder = files[0].rsplit_once(std::path::is_separator).map_or(".", |path| path.0);
        notes.push(Warning::new(note).in_file(folder));
    }
    if let Some(last) = entries.last_mut() {
        last.document.notes.append(&mut notes);
    }
    Ok(entries)
}

/// For each folder that has a Pathway Tools database, the best form that it has it in.
fn best_forms(found: &[Found<Piece>]) -> BTreeMap<String, Form> {
    let mut best = BTreeMap::new();
    for piece in found.iter().flat_map(|found| &found.items) {
        let (origin, form) = match piece {
            Piece::Whole(_) => continue,
            Piece::Flat(file) => (&file.origin, Form::FlatFiles),
            Piece::Export(origin, form, _) => (origin, *form),
        };
        let best = best.entry(origin.folder().to_owned()).or_insert(form);
        *best = form.min(*best);
    }
    best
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
    let head = text.head().trim_start();
    if let Some((what, way_round)) = foreign_format(root.as_deref(), head) {
        return Err(Error::input(format!("this is {what}, which is not loaded as pathways"))
            .with_hint(way_round));
    }
    let cause = match root {
        Some(root) => format!("this XML (<{root}>) is not BioPAX, SBML or KGML, nor GPML"),
        _ if head.starts_with(['{', '[']) => {
            "this JSON is not a pathdb pathway file or a cobrapy model".into()
        }
        _ if head.starts_with("```") => "the file starts with a code fence (```)".into(),
        _ if head.starts_with("//") => "the file starts with a comment (//)".into(),
        _ if head.contains("<?xml ") => "there is text before the start of the XML".into(),
        _ if table::has_header(&head.replace(' ', "\t")) => {
            "the columns are separated by spaces, which names hold too; use tabs or commas".into()
        }
        _ => "the content is in no format that pathdb reads".into(),
    };
    Err(Error::input(cause).with_hint(FORMATS))
}

/// A format of this field that holds no pathways for us, and what to do with it.
fn foreign_format(root: Option<&str>, head: &str) -> Option<(&'static str, &'static str)> {
    const EXPORT: &str = "download or export the same pathways as BioPAX, SBML or GPML";
    const NETWORK: &str = "if it is a network of proteins, load it as a network";
    Some(match root {
        Some("sbgn") => ("an SBGN-ML diagram", EXPORT),
        Some("model") if head.contains("cellml.org") => ("a CellML model", EXPORT),
        Some("COPASI") => ("a COPASI file", "export the model as SBML"),
        Some("Ontology") => ("OWL/XML", "save BioPAX as RDF/XML"),
        Some("Workbook") => ("an Excel 2003 XML spreadsheet", "save it as .xlsx, or as CSV"),
        Some("graphml") => ("GraphML", NETWORK),
        Some("entrySet") => ("PSI-MI XML", "download it as PSI-MITAB, and load that as a network"),
        Some(_) => return None,
        None if head.starts_with("@prefix ") => ("RDF in Turtle", "save BioPAX as RDF/XML"),
        None if head.starts_with("#ID(s) interactor") => ("PSI-MITAB", NETWORK),
        None if head.starts_with("format-version:") => ("an OBO ontology", FORMATS),
        None if head.contains("\nM  END") => {
            ("an SDF or MOL file", "list ids and SMILES in a table")
        }
        None if head.starts_with('>') => {
            ("FASTA", "annotate the sequences, and ask with the result")
        }
        None => return None,
    })
}

const FORMATS: &str = "pathdb reads Pathway Tools flat files, BioPAX, SBML, KGML, GPML, GMT, KEGG's flat entries,\n\
                       cobrapy's JSON and YAML, its own JSON, lookup tables, and tables with a header row\n\
                       that names pathway, substrate, enzyme and product, or pathway and equation;\n\
                       genome annotations and lists of genes are not loaded: `profile` and `enrich` take them";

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

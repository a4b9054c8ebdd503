//! Pathway Tools attribute-value flat files, of any version: MetaCyc and every BioCyc database.
//!
//! The files of one folder make one database. Each is read into records on its own; then the
//! records are joined.

mod entities;
mod records;

use std::collections::hash_map::Entry;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use self::entities::Entities;
use self::records::{FILES, Kind, Record, Slot, atoms, frame_id};
use super::assemble::{Member, StepLimits, coefficient, dedup, dedup_by, flatten, label, some_of};
use super::{Document, Input, plain_text};
use crate::error::{Error, Result, Warning};
use crate::model::{Direction, EcNumber, Effect, Participant, Pathway, Regulator, Step, Xref};

pub(super) use self::records::{FlatFile, detect};

/// `inputs`, and the rest of the database where pathways.dat is named without its reactions.
pub(super) fn with_companions(inputs: &[Input]) -> Vec<Input> {
    let mut all = inputs.to_vec();
    for input in inputs.iter().filter(|input| input.stem() == "pathways") {
        let named =
            |other: &Input| inputs.iter().any(|given| given.to_string() == other.to_string());
        let beside = |stem: &str| input.beside("pathways.dat", &format!("{stem}.dat"));
        if beside("reactions").is_some_and(|reactions| !named(&reactions)) {
            let stems = FILES.iter().map(|(stem, _)| *stem).chain(["version"]);
            all.extend(stems.filter_map(beside).filter(|other| !named(other)));
        }
    }
    all
}

/// The records of one database.
struct Frames<'a> {
    /// In the order of the kinds, then of the files.
    records: Vec<(Kind, Record<'a>)>,
    places: HashMap<(u8, &'a str), usize>,
}

impl<'a> Frames<'a> {
    fn new(files: &'a [FlatFile], warnings: &mut Vec<Warning>) -> Self {
        let mut all: Vec<_> = files.iter().flat_map(FlatFile::records).collect();
        all.sort_by_key(|(kind, _)| *kind);
        let mut frames =
            Self { records: Vec::with_capacity(all.len()), places: HashMap::default() };
        frames.places.reserve(all.len());
        for (kind, record) in all {
            match frames.places.entry((kind as u8, record.id())) {
                Entry::Vacant(place) => {
                    place.insert(frames.records.len());
                    frames.records.push((kind, record));
                }
                Entry::Occupied(_) if kind <= Kind::Compound => {
                    let message =
                        format!("{} is defined again; the first record is kept", record.id());
                    warnings.push(warning(record, message));
                }
                Entry::Occupied(_) => {}
            }
        }
        frames
    }

    /// Pathways come first, so a pathway's place is also its place among the pathways.
    fn place(&self, kind: Kind, id: &str) -> Option<usize> {
        self.places.get(&(kind as u8, id)).copied()
    }

    fn get(&self, kind: Kind, id: &str) -> Option<Record<'a>> {
        Some(self.records[self.place(kind, id)?].1)
    }

    fn entity(&self, id: &str) -> Option<(Kind, Record<'a>)> {
        let kinds = [Kind::Compound, Kind::Protein, Kind::Rna, Kind::Class, Kind::Gene];
        kinds.into_iter().find_map(|kind| Some((kind, self.get(kind, id)?)))
    }

    fn of_kind(&self, wanted: Kind) -> impl Iterator<Item = Record<'a>> {
        self.records.iter().filter(move |(kind, _)| *kind == wanted).map(|(_, record)| *record)
    }

    /// The name of a class, else its id.
    fn class_name(&self, id: &str) -> String {
        let name = self.get(Kind::Class, id).and_then(|class| class.first(Slot::Name));
        plain_text(label(name.unwrap_or(id)))
    }

    /// The classes of a pathway, the nearest first, up to the class of all pathways.
    fn categories(&self, pathway: Record<'a>) -> Vec<String> {
        const MOST: usize = 64;
        let (mut ids, mut next) = (Vec::new(), 0);
        let mut record = Some(pathway);
        loop {
            for id in record.iter().flat_map(|record| record.ids(Slot::Types).take(MOST)) {
                if id != "Pathways" && ids.len() < MOST && !ids.contains(&id) {
                    ids.push(id);
                }
            }
            let Some(id) = ids.get(next) else { break };
            (record, next) = (self.get(Kind::Class, id), next + 1);
        }
        let mut names = ids.into_iter().map(|id| self.class_name(id)).collect();
        dedup(&mut names);
        names
    }
}

fn name(record: Record<'_>) -> String {
    record.first(Slot::Name).map(plain_text).unwrap_or_default()
}

/// The record's own frame id, and its links to other databases.
fn xrefs(record: Record<'_>, fits: fn(&Xref) -> bool) -> Vec<Xref> {
    let links = record.all(Slot::Link).filter_map(|link| {
        let mut atoms = atoms(link);
        let xref = Xref::known(atoms.next()?, atoms.next()?)?;
        let only_related = atoms.next().is_some_and(|relation| relation != "NIL");
        (fits(&xref) && !only_related).then_some(xref)
    });
    let own = Xref { db: "biocyc".to_owned(), id: record.id().to_owned() };
    let mut xrefs = [own].into_iter().chain(links).collect();
    dedup(&mut xrefs);
    xrefs
}

fn warning(record: Record<'_>, message: String) -> Warning {
    Warning::new(message).in_file(&record.file.origin.name).at_line(record.line)
}

/// How a pathway draws one of its reactions.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Layout<'a> {
    direction: Option<Direction>,
    left: Vec<&'a str>,
    right: Vec<&'a str>,
}

impl<'a> Layout<'a> {
    /// Reads `(RXN (:LEFT-PRIMARIES A) (:DIRECTION :R2L) (:RIGHT-PRIMARIES B C))`.
    fn parse(list: &'a str) -> Option<(&'a str, Self)> {
        let (mut atoms, mut layout, mut section) = (atoms(list), Self::default(), "");
        let reaction = atoms.next()?;
        for atom in atoms {
            match (atom, section) {
                (":L2R", _) => layout.direction = Some(Direction::LeftToRight),
                (":R2L", _) => layout.direction = Some(Direction::RightToLeft),
                ("NIL", _) => {}
                _ if atom.starts_with(':') => section = atom,
                (_, ":LEFT-PRIMARIES") => layout.left.push(atom),
                (_, ":RIGHT-PRIMARIES") => layout.right.push(atom),
                _ => {}
            }
        }
        dedup(&mut layout.left);
        dedup(&mut layout.right);
        Some((reaction, layout))
    }
}

/// Makes a step of each reaction for each way in which it is laid out.
struct Steps<'a> {
    frames: &'a Frames<'a>,
    entities: Entities<'a>,
    limits: StepLimits,
    steps: Vec<Arc<Step>>,
    places: HashMap<(&'a str, Layout<'a>), usize>,
}

impl<'a> Steps<'a> {
    fn place(&mut self, reaction: Record<'a>, layout: Layout<'a>) -> Result<usize> {
        let key = (reaction.id(), layout);
        if let Some(&place) = self.places.get(&key) {
            return Ok(place);
        }
        let step = self.build(reaction, &key.1).and_then(|step| self.limits.admit(step));
        self.steps
            .push(step.map_err(|e| e.in_file(&reaction.file.origin.name).at_line(reaction.line))?);
        self.places.insert(key, self.steps.len() - 1);
        Ok(self.steps.len() - 1)
    }

    fn build(&mut self, reaction: Record<'a>, layout: &Layout<'a>) -> Result<Step> {
        let stated = reaction.first(Slot::Direction).unwrap_or("");
        let reversible = stated == "REVERSIBLE";
        let own_direction = match stated {
            _ if reversible => Direction::Both,
            _ if stated.ends_with("RIGHT-TO-LEFT") => Direction::RightToLeft,
            _ => Direction::LeftToRight,
        };
        let mut primaries = |ids: &[&'a str]| -> Result<Vec<_>> {
            ids.iter().map(|id| self.entities.participant(id)).collect()
        };
        let mut step = Step {
            id: reaction.id().to_owned(),
            name: name(reaction),
            direction: layout.direction.unwrap_or(own_direction),
            reversible,
            left_primaries: primaries(&layout.left)?,
            right_primaries: primaries(&layout.right)?,
            ec: reaction.ids(Slot::Ec).filter_map(EcNumber::parse).collect(),
            xrefs: xrefs(reaction, Xref::fits_reaction),
            ..Step::default()
        };
        dedup(&mut step.ec);
        self.add_equation(&mut step, reaction)?;
        self.add_regulators(&mut step, reaction)?;
        let frames = self.frames;
        for catalysis in
            reaction.ids(Slot::EnzymaticReaction).filter_map(|id| frames.get(Kind::Catalysis, id))
        {
            for id in catalysis.ids(Slot::Enzyme) {
                self.limits.spend(1)?;
                let enzyme = self.entities.enzyme(id, catalysis.first(Slot::Name))?;
                step.catalysts.push(Participant::new(enzyme));
            }
            self.add_regulators(&mut step, catalysis)?;
        }
        dedup_by(&mut step.catalysts, |catalyst| Arc::as_ptr(&catalyst.entity));
        dedup_by(&mut step.regulators, |regulator| {
            (Arc::as_ptr(&regulator.entity), regulator.effect)
        });
        Ok(step)
    }

    fn add_equation(&mut self, step: &mut Step, reaction: Record<'a>) -> Result<()> {
        let mut last: Option<&mut Participant> = None;
        for (slot, value) in reaction.values() {
            match (slot, &mut last) {
                (Slot::Left | Slot::Right, _) => {
                    let side = if slot == Slot::Left { &mut step.left } else { &mut step.right };
                    side.push(Participant::new(self.entities.participant(frame_id(value))?));
                    last = side.last_mut();
                }
                (Slot::Coefficient, Some(last)) => {
                    last.coefficient = coefficient(&plain_text(frame_id(value)));
                }
                (Slot::Compartment, Some(last)) => {
                    last.compartment =
                        (value != "NIL").then(|| self.frames.class_name(frame_id(value)));
                }
                _ => last = None,
            }
        }
        Ok(())
    }

    fn add_regulators(&mut self, step: &mut Step, regulated: Record<'a>) -> Result<()> {
        let frames = self.frames;
        for regulation in
            regulated.ids(Slot::RegulatedBy).filter_map(|id| frames.get(Kind::Regulation, id))
        {
            let effect = match regulation.ids(Slot::Mode).next() {
                Some("+") => Effect::Activates,
                Some("-") => Effect::Inhibits,
                _ => Effect::Modulates,
            };
            for id in regulation.ids(Slot::Regulator) {
                self.limits.spend(1)?;
                step.regulators.push(Regulator::new(self.entities.participant(id)?, effect));
            }
        }
        Ok(())
    }

    /// What `pathway` lists. A reaction that is only a list of others stands for them.
    fn members(&mut self, pathway: Record<'a>, warnings: &mut Vec<Warning>) -> Result<Vec<Member>> {
        let mut layouts: HashMap<&str, Vec<Layout>> = HashMap::default();
        for (reaction, layout) in pathway.all(Slot::Layout).filter_map(Layout::parse) {
            layouts.entry(reaction).or_default().push(layout);
        }
        let mut listed: Vec<&str> = pathway.ids(Slot::Reactions).collect();
        listed.reverse();
        // SUB-PATHWAYS also names those of lower levels, so it serves only without a REACTION-LIST.
        if listed.is_empty() {
            listed.extend(pathway.ids(Slot::SubPathway));
        }
        let (mut members, mut seen) = (Vec::new(), HashSet::default());
        while let Some(id) = listed.pop() {
            self.limits.spend(1)?;
            if !seen.insert(id) {
                continue;
            }
            if let Some(place) = self.frames.place(Kind::Pathway, id) {
                members.push(Member::Pathway(place));
            } else if let Some(reaction) = self.frames.get(Kind::Reaction, id) {
                let has_equation =
                    reaction.first(Slot::Left).or(reaction.first(Slot::Right)).is_some();
                if !has_equation && reaction.first(Slot::Reactions).is_some() {
                    listed.extend(reaction.ids(Slot::Reactions));
                    continue;
                }
                for layout in layouts.remove(id).unwrap_or_else(|| vec![Layout::default()]) {
                    members.push(Member::Step(self.place(reaction, layout)?));
                }
            } else {
                let message = format!("{} lists {id}, which is not defined; skipped", pathway.id());
                warnings.push(warning(pathway, message));
            }
        }
        Ok(members)
    }
}

/// Joins the files of one folder into `document`.
pub(super) fn assemble(mut files: Vec<FlatFile>, document: &mut Document) -> Result<()> {
    files.sort_by(|a, b| a.origin.name.cmp(&b.origin.name));
    let frames = Frames::new(&files, &mut document.warnings);
    let Some(&(kind, first)) = frames.records.first().filter(|(kind, _)| *kind <= Kind::Reaction)
    else {
        return Err(Error::input("this flat file comes without pathways.dat or reactions.dat")
            .in_file(&files[0].origin.name)
            .with_hint("load the whole data folder of the database"));
    };
    document.origin.clone_from(&first.file.origin.name);
    if kind == Kind::Pathway && frames.of_kind(Kind::Reaction).next().is_none() {
        let folder = Some(first.file.origin.folder()).filter(|f| !f.is_empty()).unwrap_or(".");
        return Err(Error::input("it lists reactions, but there is no reactions.dat beside it")
            .in_file(&document.origin)
            .with_hint(format!("load the whole data folder: pathdb load {folder}/")));
    }
    let (source, organism) = identify(&files, &frames);
    let (limits, steps, places) = Default::default();
    let mut steps =
        Steps { frames: &frames, entities: Entities::new(&frames), limits, steps, places };
    let mut members = Vec::new();
    for record in frames.of_kind(Kind::Pathway) {
        members.push(
            steps
                .members(record, &mut document.warnings)
                .map_err(|e| e.in_file(&document.origin))?,
        );
        document.pathways.push(Pathway {
            name: record.first(Slot::Name).map_or_else(|| record.id().to_owned(), plain_text),
            synonyms: record.all(Slot::Synonym).map(plain_text).collect(),
            organism: organism.clone(),
            categories: frames.categories(record),
            xrefs: xrefs(record, Xref::fits_pathway),
            ..Pathway::new(&source, record.id())
        });
    }
    flatten(&mut document.pathways, &members, &steps.steps, &mut document.warnings)
        .map_err(|error| error.in_file(&document.origin))?;

    let in_pathways: HashSet<&str> = steps.places.keys().map(|(id, _)| *id).collect();
    for reaction in frames.of_kind(Kind::Reaction) {
        for text in reaction.ids(Slot::Ec).filter(|text| EcNumber::parse(text).is_none()) {
            let message = format!("\"{text}\" in {} is not an EC number; skipped", reaction.id());
            document.warnings.push(warning(reaction, message));
        }
        if !in_pathways.contains(reaction.id()) {
            let place = steps.place(reaction, Layout::default())?;
            document.loose.push((source.clone(), Arc::clone(&steps.steps[place])));
        }
    }
    document.warnings.append(&mut steps.entities.warnings);
    let undefined = Vec::from_iter(steps.entities.undefined);
    if !undefined.is_empty() {
        let message = format!("known only by id, for want of a record: {}", some_of(&undefined));
        document.notes.push(Warning::new(message));
    }
    Ok(())
}

/// The database's name in lower case (empty if no file gives it), and its organism if it has one.
fn identify(files: &[FlatFile], frames: &Frames<'_>) -> (String, Option<String>) {
    let stated =
        |field: fn(&FlatFile) -> &Option<String>| files.iter().find_map(|f| field(f).clone());
    let species =
        frames.of_kind(Kind::Species).find(|record| record.first(Slot::Database).is_some());
    let database = stated(|file| &file.database)
        .or_else(|| species?.first(Slot::Database).map(str::to_owned))
        .or_else(|| stated(|file| &file.organism_id).map(|id| id.replace("ECOLI", "eco") + "cyc"))
        .unwrap_or_default()
        .to_lowercase();
    let organism =
        stated(|file| &file.organism).map(|text| plain_text(&text)).or(species.map(name));
    let is_reference = |organism: &str| {
        let organism = organism.to_lowercase();
        organism.is_empty() || organism.ends_with("cyc") || organism.starts_with("multi")
    };
    let organism = organism.filter(|organism| database != "metacyc" && !is_reference(organism));
    (label(&database).to_owned(), organism.map(|organism| label(&organism).to_owned()))
}

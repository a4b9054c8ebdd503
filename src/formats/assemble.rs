//! What every reader needs to put entities, steps and pathways together within the limits.

use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::limits;
use crate::error::{Result, Warning};
use crate::model::{EcNumber, Entity, Pathway, Step};

/// Drops repeats, keeping each first.
pub fn dedup<T: Eq + Hash>(items: &mut Vec<T>) {
    // Nearly all lists are short and have no repeat, which is quicker to see than to hash them.
    let repeats = |at: usize| items[..at].contains(&items[at]);
    if items.len() > 16 || (1..items.len()).any(repeats) {
        let mut seen = HashSet::with_capacity_and_hasher(items.len(), Default::default());
        let firsts: Vec<bool> = items.iter().map(|item| seen.insert(item)).collect();
        let mut firsts = firsts.into_iter();
        items.retain(|_| firsts.next() == Some(true));
    }
}

/// Drops the items whose `key` was seen before.
pub fn dedup_by<T, K: Eq + Hash>(items: &mut Vec<T>, key: impl Fn(&T) -> K) {
    if items.len() > 1 {
        let mut seen = HashSet::default();
        items.retain(|item| seen.insert(key(item)));
    }
}

/// Leaves an entity with a name, and without empty or repeated aliases.
pub fn tidy(entity: &mut Entity) {
    if entity.name.is_empty() {
        entity.name.clone_from(&entity.id);
    }
    entity.synonyms.retain(|synonym| !synonym.is_empty() && *synonym != entity.name);
    dedup(&mut entity.synonyms);
    dedup(&mut entity.xrefs);
    dedup_by(&mut entity.parts, Arc::as_ptr);
    entity.modifications.sort();
    entity.modifications.dedup();
}

/// Pathway Tools' `(C 3) (H 3) (FE 1)` as `C3H3Fe`.
pub fn formula_of_counts<'a>(lists: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let words = lists.into_iter().flat_map(|list| list.split([' ', '(', ')', '|', '"']));
    let mut words = words.filter(|word| !word.is_empty());
    let mut formula = String::new();
    while let Some(element) = words.next() {
        let count = words.next()?;
        let element = if element == "COBALT" { "CO" } else { element };
        formula.extend(element.chars().take(1));
        formula.extend(element.chars().skip(1).map(|c| c.to_ascii_lowercase()));
        formula.push_str(if count == "1" { "" } else { count });
    }
    Some(formula).filter(|formula| !formula.is_empty())
}

/// Sets the InChI or the InChIKey, whichever `text` is.
pub fn set_inchi(entity: &mut Entity, text: &str) {
    let text = text.trim().trim_start_matches("InChIKey=").trim_start_matches("InChI=");
    let in_key = |(at, byte): (usize, u8)| match at {
        14 | 25 => byte == b'-',
        _ => byte.is_ascii_uppercase(),
    };
    if text.len() == 27 && text.bytes().enumerate().all(in_key) {
        entity.inchi_key.get_or_insert_with(|| text.to_owned());
    } else if text.starts_with("1S/") || text.starts_with("1/") {
        entity.inchi.get_or_insert_with(|| format!("InChI={text}"));
    }
}

/// Makes one entity of those with equal keys, such as the forms of a compound in several
/// compartments. The result has one item for each of `entities`.
pub fn merge<K: Eq + Hash>(entities: impl IntoIterator<Item = (K, Entity)>) -> Vec<Arc<Entity>> {
    let (mut places, mut merged) = (HashMap::default(), Vec::<Entity>::new());
    let mut place = |(key, entity): (K, Entity)| match places.entry(key) {
        Entry::Vacant(vacant) => {
            merged.push(entity);
            *vacant.insert(merged.len() - 1)
        }
        Entry::Occupied(occupied) => {
            let first = &mut merged[*occupied.get()];
            if first.xrefs != entity.xrefs {
                first.xrefs.extend(entity.xrefs);
            }
            first.synonyms.extend(entity.synonyms);
            first.formula = first.formula.take().or(entity.formula);
            first.smiles = first.smiles.take().or(entity.smiles);
            first.inchi = first.inchi.take().or(entity.inchi);
            first.inchi_key = first.inchi_key.take().or(entity.inchi_key);
            *occupied.get()
        }
    };
    let order: Vec<usize> = entities.into_iter().map(&mut place).collect();
    merged.iter_mut().for_each(tidy);
    let merged: Vec<Arc<Entity>> = merged.into_iter().map(Arc::new).collect();
    order.into_iter().map(|place| Arc::clone(&merged[place])).collect()
}

/// What tells compounds apart where their ids differ by compartment, as Reactome's do.
pub fn compartment_free_key(entity: &Entity) -> String {
    let xrefs = entity.xrefs.iter().filter(|xref| xref.db != "reactome");
    let mut parts: Vec<[&str; 2]> = xrefs.map(|xref| [xref.db.as_str(), &xref.id]).collect();
    parts.sort_unstable();
    parts.push([&entity.name, entity.formula.as_deref().unwrap_or("")]);
    parts.as_flattened().join("\0")
}

/// Keeps complexes and sets within the limits on nesting, so that walking them is always safe.
#[derive(Default)]
pub struct Nesting {
    /// The depth and the size of each entity that has parts. Holding it keeps its address unique.
    measured: HashMap<*const Entity, (usize, usize, Arc<Entity>)>,
}

impl Nesting {
    /// Shares `entity`, whose parts must have been admitted before.
    pub fn admit(&mut self, entity: Entity) -> Result<Arc<Entity>> {
        let (mut depth, mut size) = (1, 1);
        for part in &entity.parts {
            let measured = self.measured.get(&Arc::as_ptr(part));
            let (part_depth, part_size) = measured.map_or((1, 1), |known| (known.0, known.1));
            (depth, size) = (depth.max(part_depth + 1), size + part_size);
        }
        Self::check_depth(&entity.id, depth)?;
        if size > limits::NESTED_PARTS {
            let (id, limit) = (&entity.id, limits::NESTED_PARTS);
            return Err(limits::exceeded(format!(
                "{id} has over the limit of {limit} nested parts"
            )));
        }
        let entity = Arc::new(entity);
        if depth > 1 {
            self.measured.insert(Arc::as_ptr(&entity), (depth, size, Arc::clone(&entity)));
        }
        Ok(entity)
    }

    pub fn check_depth(id: &str, depth: usize) -> Result<()> {
        let limit = Entity::MAX_DEPTH;
        if depth > limit {
            let cause = format!("at {id}, complexes or sets nest deeper than the limit of {limit}");
            return Err(limits::exceeded(cause));
        }
        Ok(())
    }
}

/// Shares the steps of one file, within the limits on the size of each and of all.
#[derive(Default)]
pub struct StepLimits {
    participants: usize,
}

impl StepLimits {
    /// For formats in which a few bytes can repeat a whole equation in another step.
    pub fn admit(&mut self, step: Step) -> Result<Arc<Step>> {
        self.spend(
            step.entities().count() + step.ec.len() + step.xrefs.len() + step.name.len() / 64,
        )?;
        Self::admit_alone(step)
    }

    /// Counts participants that are copied.
    pub fn spend(&mut self, participants: usize) -> Result<()> {
        self.participants += participants;
        let limit = limits::SHARED_PARTICIPANTS;
        if self.participants > limit {
            let cause = format!("its steps have over the limit of {limit} participants in all");
            return Err(limits::exceeded(cause));
        }
        Ok(())
    }

    /// Counts the sub-steps of `step` through every level, so that walking them is always safe.
    pub fn spend_on_sub_steps(&mut self, step: &Step) -> Result<()> {
        let mut open = vec![(step, 1)];
        while let Some((whole, depth)) = open.pop() {
            Self::check_depth(&step.id, depth)?;
            for part in &whole.sub_steps {
                self.spend(1 + part.entities().count())?;
                open.push((part, depth + 1));
            }
        }
        Ok(())
    }

    pub fn check_depth(id: &str, depth: usize) -> Result<()> {
        let limit = Step::MAX_DEPTH;
        if depth > limit {
            let cause = format!("at {id}, sub-reactions nest deeper than the limit of {limit}");
            return Err(limits::exceeded(cause));
        }
        Ok(())
    }

    pub fn admit_alone(step: Step) -> Result<Arc<Step>> {
        let pairs = step.left_primaries.len() * step.right_primaries.len();
        let sizes = [
            (step.left.len() + step.right.len(), limits::PARTICIPANTS, "participants"),
            (pairs, limits::PRIMARY_PAIRS, "pairs of primary compounds"),
        ];
        match sizes.into_iter().find(|(size, limit, _)| size > limit) {
            Some((size, limit, what)) => Err(limits::exceeded(format!(
                "the reaction {} has {size} {what}, over the limit of {limit}",
                step.id
            ))),
            None => Ok(Arc::new(step)),
        }
    }
}

/// A coefficient as the model keeps it: `None` for one, and `2` for `2.0`.
pub fn coefficient(text: &str) -> Option<String> {
    match text.trim() {
        "" | "1" => None,
        text => match super::delimited::number(text) {
            Some(1.0) => None,
            Some(number) if (1e-9..1e15).contains(&number.abs()) => Some(number.to_string()),
            _ => Some(text.to_owned()),
        },
    }
}

/// The EC numbers anywhere in `text`, such as `EC 1.1.1.1, 1.1.1.2`.
pub fn ec_numbers(text: &str) -> impl Iterator<Item = EcNumber> {
    let words = text.split(|c: char| c.is_whitespace() || ",;/|+()[]".contains(c));
    words.filter(|word| word.trim_end_matches('.').contains('.')).filter_map(EcNumber::parse)
}

/// An id for something that has none of its own, the same in every file that states it alike.
pub fn content_id<'a>(prefix: &str, content: impl IntoIterator<Item = &'a str>) -> String {
    let mut hasher = blake3::Hasher::new();
    for piece in content {
        hasher.update(piece.as_bytes()).update(&[0xff]);
    }
    format!("{prefix}-{}", &hasher.finalize().to_hex()[..12])
}

/// Hands out each id once; a repeat becomes `id~2`, `id~3` and so on.
#[derive(Default)]
pub struct UniqueIds(HashMap<String, usize>);

impl UniqueIds {
    pub fn claim(&mut self, id: String) -> String {
        self.claim_with(id, "~")
    }

    pub fn claim_with(&mut self, id: String, joint: &str) -> String {
        let mut unique = id.clone();
        while self.0.contains_key(&unique) {
            let count = self.0.entry(id.clone()).or_default();
            *count += 1;
            unique = format!("{id}{joint}{count}");
        }
        self.0.insert(unique.clone(), 1);
        unique
    }
}

/// What a pathway lists, by its place among the steps or the pathways of the file.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Member {
    Step(usize),
    Pathway(usize),
}

/// Gives each pathway its sub-pathways, and its steps and members with theirs, each once.
///
/// Pathways that contain each other get each other's steps, and the hierarchy is cut there.
pub fn flatten(
    pathways: &mut [Pathway],
    members: &[Vec<Member>],
    steps: &[Arc<Step>],
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let mut step_seen_by = vec![usize::MAX; steps.len()];
    let mut pathway_seen_by = vec![usize::MAX; pathways.len()];
    let own_members: Vec<_> = pathways.iter().map(|pathway| pathway.members.clone()).collect();
    let (mut links, mut cut) = (0, HashSet::default());
    for root in 0..pathways.len() {
        pathway_seen_by[root] = root;
        let mut open = vec![(root, members[root].iter())];
        while let Some((parent, rest)) = open.last_mut() {
            match rest.next().copied() {
                None => drop(open.pop()),
                Some(Member::Step(step)) => {
                    if std::mem::replace(&mut step_seen_by[step], root) != root {
                        pathways[root].steps.push(Arc::clone(&steps[step]));
                    }
                }
                // Every cycle has a link to an earlier pathway, so cutting those leaves none.
                Some(Member::Pathway(child)) if child == root && root <= *parent => {
                    if cut.insert((*parent, root)) {
                        let (id, parent) = (&pathways[root].id, &pathways[*parent].id);
                        warnings.push(Warning::new(format!(
                            "the pathway {id} contains itself; the cycle is cut below {parent}"
                        )));
                    }
                }
                Some(Member::Pathway(child)) => {
                    if std::mem::replace(&mut pathway_seen_by[child], root) != root {
                        open.push((child, members[child].iter()));
                        links += own_members[child].len();
                        pathways[root].members.extend_from_slice(&own_members[child]);
                    }
                }
            }
            links += 1;
            if links > limits::HIERARCHY_LINKS {
                let limit = limits::HIERARCHY_LINKS;
                let cause = format!(
                    "its pathways nest into over the limit of {limit} sub-pathways and steps, \
                     each counted once for every pathway above it"
                );
                return Err(limits::exceeded(cause));
            }
        }
    }
    for (parent, members) in members.iter().enumerate() {
        let children = members.iter().filter_map(|&member| match member {
            Member::Pathway(child) if !cut.contains(&(parent, child)) => {
                Some(pathways[child].id.clone())
            }
            _ => None,
        });
        pathways[parent].sub_pathways = children.collect();
        dedup(&mut pathways[parent].sub_pathways);
    }
    Ok(())
}

/// `a, b, c and 4 more`.
pub fn some_of(names: &[impl AsRef<str>]) -> String {
    let shown: Vec<&str> = names.iter().take(3).map(AsRef::as_ref).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// The start of a text that is stated once and copied many times, such as a compartment's name.
pub fn label(text: &str) -> &str {
    &text[..text.floor_char_boundary(limits::LABEL_BYTES)]
}

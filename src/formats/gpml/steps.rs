//! Lines as steps.
//!
//! A line between two boxes is a step. A line that ends on an anchor adds a substrate, a catalyst
//! or a regulator to the step of the anchor's line. A line that starts on an anchor adds a product
//! to a conversion; from anything else it is a branch, and a step of its own.

use std::sync::Arc;

use super::drawing::{Drawing, End, Head, Line};
use super::entities::{Entities, enzymes, gene_and_protein, xrefs};
use crate::error::Result;
use crate::formats::assemble::{StepLimits, UniqueIds, dedup, dedup_by, label};
use crate::formats::plain_text;
use crate::model::{
    Direction, Effect, Entity, EntityKind, Participant, Regulator, Step, StepKind, Xref,
};

/// How many lines may hang from one another. Lines in a longer chain, or in a ring, give no step.
const LONGEST_CHAIN: usize = 64;

/// A step whose entities are still places among the nodes.
#[derive(Clone, Default)]
struct Draft {
    is_conversion: bool,
    /// What other lines add to the ends of its own.
    left: Vec<usize>,
    right: Vec<usize>,
    catalysts: Vec<usize>,
    regulators: Vec<(usize, Effect)>,
}

struct Builder<'a, 'e> {
    drawing: &'a Drawing,
    entities: &'e mut Entities<'a>,
    /// One for each line; those of lines that only add to another stay empty.
    drafts: Vec<Draft>,
    /// For each node, whether it stands for anything, and whether for compounds alone.
    is_named: Vec<bool>,
    is_compound: Vec<bool>,
    limits: StepLimits,
}

/// The steps, and how many arrows could not be made part of any.
pub fn build<'a>(
    drawing: &'a Drawing,
    entities: &mut Entities<'a>,
    pathway: &str,
) -> Result<(Vec<Arc<Step>>, usize)> {
    let (lines, nodes) = (&drawing.lines, 0..drawing.nodes.len());
    let mut builder = Builder {
        drawing,
        drafts: vec![Draft::default(); lines.len()],
        is_named: nodes.clone().map(|node| entities.is_named(node)).collect(),
        is_compound: nodes.map(|node| entities.is_compound(node)).collect(),
        entities,
        limits: StepLimits::default(),
    };
    builder.find_conversions();
    // Lines from boxes come first, since a branch starts from all that feeds its stem.
    let mut order: Vec<usize> =
        (0..lines.len()).filter(|&place| !lines[place].is_ornament).collect();
    order.sort_by_key(|&place| matches!(lines[place].from, End::Anchor(_)));
    for &place in &order {
        builder.attach(place)?;
    }
    order.sort_unstable();
    order.retain(|&place| gene_and_protein(&lines[place], &drawing.nodes).is_none());

    let (mut steps, mut ids) = (Vec::new(), UniqueIds::default());
    let mut is_step = vec![false; lines.len()];
    for &place in &order {
        let line = &lines[place];
        if builder.stem(place) != Some(place) {
            continue;
        }
        for mut step in builder.steps(place)? {
            step.id = match (line.notes.frame(), line.id.as_str()) {
                (Some(frame), _) => frame.to_owned(),
                (None, "") => ids.claim(format!("{}.{}", label(pathway), place + 1)),
                (None, id) => ids.claim(format!("{}.{id}", label(pathway))),
            };
            steps.push(builder.limits.admit(step).map_err(|error| error.at_line(line.line))?);
            is_step[place] = true;
        }
    }
    let is_unattached = |&&place: &&usize| {
        lines[place].head != Head::None && !builder.stem(place).is_some_and(|stem| is_step[stem])
    };
    Ok((steps, order.iter().filter(is_unattached).count()))
}

impl<'a> Builder<'a, '_> {
    fn line(&self, place: usize) -> &'a Line {
        &self.drawing.lines[place]
    }

    fn node(&self, end: End) -> Option<usize> {
        match end {
            End::Node(node) if self.is_named[node] => Some(node),
            _ => None,
        }
    }

    fn ends_on_compound(&self, end: End) -> bool {
        self.node(end).is_some_and(|node| self.is_compound[node])
    }

    /// A plain arrow is a conversion if it joins two compounds, or if something catalyses it.
    fn find_conversions(&mut self) {
        for (place, line) in self.drawing.lines.iter().enumerate() {
            let joins_compounds =
                self.ends_on_compound(line.from) && self.ends_on_compound(line.to);
            if line.head == Head::Conversion || (line.head == Head::Arrow && joins_compounds) {
                self.drafts[place].is_conversion = true;
            }
            if let (Head::Catalysis, End::Anchor(host)) = (line.head, line.to)
                && matches!(self.line(host).head, Head::Arrow | Head::None)
            {
                self.drafts[host].is_conversion = true;
            }
        }
    }

    /// The line whose step the line at `place` is part of: itself, if it hangs from no other.
    fn stem(&self, mut place: usize) -> Option<usize> {
        for _ in 0..LONGEST_CHAIN {
            let line = self.line(place);
            let yields = matches!(line.head, Head::None | Head::Arrow | Head::Conversion);
            place = match (line.from, line.to) {
                (_, End::Anchor(host)) => host,
                (End::Anchor(host), _) if yields && self.drafts[host].is_conversion => host,
                _ => return Some(place),
            };
        }
        None
    }

    /// What the line at `place` starts from. From an anchor, that is what the anchor's line
    /// brings there: a conversion's product, both partners of a binding, or else its own start.
    fn origin(&self, mut place: usize) -> Vec<usize> {
        let mut origin = Vec::new();
        for _ in 0..LONGEST_CHAIN {
            let End::Anchor(host) = self.line(place).from else {
                origin.extend(self.node(self.line(place).from));
                break;
            };
            let line = self.line(host);
            if self.drafts[host].is_conversion {
                origin.extend(self.node(line.to));
                break;
            }
            if line.head == Head::Binding {
                origin.extend(self.node(line.to));
            }
            origin.extend(self.drafts[host].left.iter().take(LONGEST_CHAIN));
            place = host;
        }
        origin
    }

    /// Adds what a line brings to the step that it hangs from.
    fn attach(&mut self, place: usize) -> Result<()> {
        let Some(stem) = self.stem(place).filter(|&stem| stem != place) else { return Ok(()) };
        let (line, stem_line) = (self.line(place), self.line(stem));
        let is_metabolic = self.drafts[stem].is_conversion
            && (self.ends_on_compound(stem_line.from) || self.ends_on_compound(stem_line.to));
        let (nodes, is_product) = match line.to {
            End::Anchor(_) => (self.origin(place), false),
            end => (Vec::from_iter(self.node(end)), true),
        };
        self.limits.spend(nodes.len())?;
        for node in nodes {
            let is_enzyme = is_metabolic && !self.is_compound[node];
            let draft = &mut self.drafts[stem];
            match line.head {
                Head::None if is_enzyme => draft.catalysts.push(node),
                _ if is_product => draft.right.push(node),
                Head::Catalysis | Head::Cleavage | Head::Modification => draft.catalysts.push(node),
                Head::Arrow if is_enzyme => draft.catalysts.push(node),
                Head::Stimulation | Head::Transcription => {
                    draft.regulators.push((node, Effect::Activates))
                }
                Head::Inhibition => draft.regulators.push((node, Effect::Inhibits)),
                Head::None | Head::Arrow | Head::Conversion | Head::Binding => {
                    draft.left.push(node)
                }
            }
        }
        Ok(())
    }

    fn take(&mut self, nodes: impl IntoIterator<Item = usize>) -> Result<Vec<Arc<Entity>>> {
        let mut entities = Vec::new();
        for node in nodes {
            entities.extend(self.entities.take(node)?);
        }
        dedup_by(&mut entities, |entity| (entity.id.clone(), entity.modifications.clone()));
        Ok(entities)
    }

    fn side(&mut self, nodes: impl IntoIterator<Item = usize>) -> Result<Vec<Participant>> {
        Ok(self.take(nodes)?.into_iter().map(Participant::new).collect())
    }

    /// The steps of a stem, without ids: none if a side is empty, and two if each end acts on the other.
    fn steps(&mut self, place: usize) -> Result<Vec<Step>> {
        let (line, draft) = (self.line(place), self.drafts[place].clone());
        let (mut from, mut to) = (self.origin(place), Vec::from_iter(self.node(line.to)));
        let (has_left, has_right) =
            (from.len() + draft.left.len() > 0, to.len() + draft.right.len() > 0);
        let is_catalysed = draft.is_conversion && !draft.catalysts.is_empty();
        if !((has_left && has_right) || (is_catalysed && (has_left || has_right))) {
            return Ok(Vec::new());
        }
        let mut step = Step::default();
        // PlantCyc draws the main line as the pathway runs, and the others as the equation is written.
        if let ([start], [end]) = (&from[..], &to[..])
            && start != end
            && draft.right.contains(start)
            && draft.left.contains(end)
        {
            std::mem::swap(&mut from, &mut to);
            step.direction = Direction::RightToLeft;
        }
        step.left = self.side(from.iter().chain(&draft.left).copied())?;
        step.right = self.side(to.iter().chain(&draft.right).copied())?;
        step.catalysts = self.side(draft.catalysts.iter().copied())?;
        for &(node, effect) in &draft.regulators {
            step.regulators
                .extend(self.entities.take(node)?.map(|entity| Regulator::new(entity, effect)));
        }
        dedup_by(&mut step.regulators, |regulator| {
            (Arc::as_ptr(&regulator.entity), regulator.effect)
        });
        step.xrefs = xrefs(&line.notes).filter(Xref::fits_reaction).collect();
        dedup(&mut step.xrefs);
        if draft.is_conversion {
            (step.left_primaries, step.right_primaries) = (self.take(from)?, self.take(to)?);
            self.describe_conversion(&mut step, line, &draft);
            return Ok(vec![step]);
        }
        let mut steps = vec![influence(step.clone(), self.head(place))];
        if line.tail != Head::None && steps[0].kind != StepKind::Binding {
            std::mem::swap(&mut step.left, &mut step.right);
            steps.push(influence(step, line.tail));
        }
        Ok(steps)
    }

    /// A branch without a head of its own has that of its stem.
    fn head(&self, place: usize) -> Head {
        match self.line(place) {
            Line { head: Head::None, from: End::Anchor(host), .. } => self.line(*host).head,
            line => line.head,
        }
    }

    fn describe_conversion(&self, step: &mut Step, line: &Line, draft: &Draft) {
        let notes = &line.notes;
        if line.tail != Head::None || line.head == Head::None {
            step.direction = Direction::Both;
        }
        step.reversible = line.tail != Head::None
            || notes.all("ReactionDirection").any(|way| way == "REVERSIBLE");
        step.spontaneous = notes.all("Spontaneous").any(|value| value == "T");
        step.name = notes.all("ReactionName").next().map(plain_text).unwrap_or_default();
        step.ec.extend(enzymes(notes));
        for &node in &draft.catalysts {
            step.ec.extend(enzymes(&self.drawing.nodes[node].notes));
        }
        dedup(&mut step.ec);
    }
}

/// `step` with the kind and the name that `head` gives it.
fn influence(step: Step, head: Head) -> Step {
    // The same arrow joins a gene to its product, and a transcription factor to its target.
    let is_template = |left: &Participant| {
        left.entity.kind == EntityKind::NucleicAcid
            || step.right.iter().any(|right| right.entity.id == left.entity.id)
    };
    let (kind, name) = match head {
        Head::None | Head::Binding => (StepKind::Binding, ""),
        Head::Stimulation => (StepKind::Activation, ""),
        Head::Inhibition => (StepKind::Inhibition, ""),
        Head::Transcription if step.left.first().is_some_and(is_template) => {
            (StepKind::Template, "expression")
        }
        Head::Transcription => (StepKind::Activation, "expression"),
        Head::Catalysis => (StepKind::Influence, "catalysis"),
        Head::Modification => (StepKind::Influence, "modification"),
        Head::Cleavage => (StepKind::Influence, "cleavage"),
        Head::Arrow | Head::Conversion => (StepKind::Influence, ""),
    };
    Step { kind, name: name.to_owned(), ..step }
}

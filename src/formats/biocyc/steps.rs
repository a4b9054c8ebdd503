//! Reactions as steps, in the ways in which pathways lay them out.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::entities::Entities;
use super::frames::{Frames, name, warning, xrefs};
use super::records::{Kind, Record, Slot, atoms, frame_id};
use crate::error::{Result, Warning};
use crate::formats::assemble::{Member, StepLimits, coefficient, dedup, dedup_by};
use crate::formats::plain_text;
use crate::model::{Direction, EcNumber, Effect, Participant, Regulator, Step, Xref};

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
pub struct Steps<'a> {
    frames: &'a Frames<'a>,
    pub entities: Entities<'a>,
    limits: StepLimits,
    pub steps: Vec<Arc<Step>>,
    places: HashMap<(&'a str, Layout<'a>), usize>,
    /// Reactions as parts of others.
    sub_steps: HashMap<&'a str, Arc<Step>>,
    /// The reactions whose parts are being built, the outermost first.
    open: Vec<&'a str>,
    pub warnings: Vec<Warning>,
}

impl<'a> Steps<'a> {
    pub fn new(frames: &'a Frames<'a>) -> Self {
        let (limits, steps, places, sub_steps, open, warnings) = Default::default();
        Self {
            frames,
            entities: Entities::new(frames),
            limits,
            steps,
            places,
            sub_steps,
            open,
            warnings,
        }
    }

    /// The reactions that no pathway has listed so far.
    pub fn loose(&mut self) -> Result<Vec<Arc<Step>>> {
        let listed: HashSet<&str> = self.places.keys().map(|(id, _)| *id).collect();
        let mut loose = Vec::new();
        for reaction in self.frames.of_kind(Kind::Reaction).filter(|r| !listed.contains(r.id())) {
            let place = self.place(reaction, Layout::default())?;
            loose.push(Arc::clone(&self.steps[place]));
        }
        Ok(loose)
    }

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
            spontaneous: reaction.first(Slot::Spontaneous) == Some("T"),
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
        self.add_sub_steps(&mut step, reaction)?;
        Ok(step)
    }

    fn add_sub_steps(&mut self, step: &mut Step, reaction: Record<'a>) -> Result<()> {
        self.open.push(reaction.id());
        StepLimits::check_depth(reaction.id(), self.open.len())?;
        for id in reaction.ids(Slot::Reactions) {
            if let Some(part) = self.sub_steps.get(id) {
                step.sub_steps.push(Arc::clone(part));
            } else if self.open.contains(&id) {
                let message = format!("the reaction {id} contains itself; the cycle is cut");
                self.warnings.push(warning(reaction, message));
            } else if let Some(part) = self.frames.get(Kind::Reaction, id) {
                let part = self.build(part, &Layout::default())?;
                let part = self.limits.admit(part)?;
                self.sub_steps.insert(id, Arc::clone(&part));
                step.sub_steps.push(part);
            } else if self.frames.place(Kind::Pathway, id).is_none() {
                self.entities.undefined.insert(id);
            }
        }
        self.open.pop();
        dedup_by(&mut step.sub_steps, Arc::as_ptr);
        self.limits.spend_on_sub_steps(step)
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
    pub fn members(
        &mut self,
        pathway: Record<'a>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<Member>> {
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

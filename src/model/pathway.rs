//! Pathways and their steps.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{EcNumber, Entity, Xref};

/// The way in which a pathway runs a step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Direction {
    /// The left side is consumed.
    #[default]
    LeftToRight,
    /// The right side is consumed.
    RightToLeft,
    /// The step is reversible, and the pathway does not orient it.
    Both,
}

/// An entity on one side of an equation.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Participant {
    /// What takes part.
    pub entity: Arc<Entity>,
    /// The coefficient as written (`2`, `0.5`, `n+1`); `None` means 1.
    pub coefficient: Option<String>,
    /// Where it is.
    pub compartment: Option<String>,
}

impl Participant {
    /// One of `entity`, in no particular compartment.
    pub fn new(entity: impl Into<Arc<Entity>>) -> Self {
        Self { entity: entity.into(), coefficient: None, compartment: None }
    }
}

/// What a [`Regulator`] does to its step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Effect {
    /// It speeds the step up.
    Activates,
    /// It slows the step down.
    Inhibits,
    /// The source does not say which.
    Modulates,
}

/// An entity that changes the rate of a step without being its catalyst.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Regulator {
    /// What regulates.
    pub entity: Arc<Entity>,
    /// How.
    pub effect: Effect,
    /// Where it is.
    pub compartment: Option<String>,
}

impl Regulator {
    /// A regulator in no particular compartment.
    pub fn new(entity: impl Into<Arc<Entity>>, effect: Effect) -> Self {
        Self { entity: entity.into(), effect, compartment: None }
    }
}

/// What a [`Step`] does with its two sides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StepKind {
    /// One side is turned into the other, or moved.
    #[default]
    Conversion,
    /// The left side switches the right side on.
    Activation,
    /// The left side switches the right side off.
    Inhibition,
    /// The left side acts on the right side, and the source does not say to what effect.
    Influence,
    /// The participants of both sides bind or interact, in no direction.
    Binding,
    /// The right side is made after the left, which is not used up, as in transcription.
    Template,
}

/// A reaction or an interaction, as a pathway runs it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Step {
    /// The source's stable id for the reaction.
    pub id: String,
    /// The name as plain text; may be empty.
    pub name: String,
    /// The left side of the equation, as the source writes it.
    pub left: Vec<Participant>,
    /// The right side of the equation.
    pub right: Vec<Participant>,
    /// The way in which the pathway runs it.
    pub direction: Direction,
    /// Whether the reaction itself can run both ways.
    pub reversible: bool,
    /// The compounds on the left that carry the pathway, where the source names them.
    pub left_primaries: Vec<Arc<Entity>>,
    /// The compounds on the right that carry the pathway, where the source names them.
    pub right_primaries: Vec<Arc<Entity>>,
    /// Its EC numbers.
    pub ec: Vec<EcNumber>,
    /// The enzymes, or the genes that stand for them.
    pub catalysts: Vec<Participant>,
    /// Activators, inhibitors and other modifiers.
    pub regulators: Vec<Regulator>,
    /// Records elsewhere that are this reaction.
    pub xrefs: Vec<Xref>,
    /// What it does with its two sides.
    pub kind: StepKind,
    /// Whether it needs no enzyme.
    pub spontaneous: bool,
    /// The reactions that it sums up, where the source lists them.
    pub sub_steps: Vec<Arc<Step>>,
}

impl Step {
    /// How deeply sub-steps may nest.
    pub(crate) const MAX_DEPTH: usize = 16;

    /// A step that turns `substrates` into `products`, each given as in [`Entity::compound`].
    pub fn new(id: impl Into<String>, substrates: &[&str], products: &[&str]) -> Self {
        let side =
            |names: &[&str]| names.iter().map(|n| Participant::new(Entity::compound(n))).collect();
        Self { id: id.into(), left: side(substrates), right: side(products), ..Self::default() }
    }

    /// Adds an EC number.
    #[must_use]
    pub fn with_ec(mut self, ec: EcNumber) -> Self {
        self.ec.push(ec);
        self
    }

    /// A pathway's member as the index holds it: a step with nothing else.
    pub(crate) fn of_member(entity: &Arc<Entity>) -> Self {
        let left = vec![Participant::new(Arc::clone(entity))];
        Self { id: entity.name.clone(), left, ..Self::default() }
    }

    /// Every entity that the step names directly, with repeats.
    pub(crate) fn entities(&self) -> impl Iterator<Item = &Arc<Entity>> {
        let participants = self.left.iter().chain(&self.right).chain(&self.catalysts);
        participants
            .map(|participant| &participant.entity)
            .chain(self.left_primaries.iter().chain(&self.right_primaries))
            .chain(self.regulators.iter().map(|regulator| &regulator.entity))
    }
}

/// A named set of steps. A store knows it by `source` and `id`.
///
/// ```
/// use pathdb::{Pathway, Step};
///
/// let fermentation = Pathway::new("mine", "lactate-fermentation").with_step(
///     Step::new("ldh", &["pyruvate", "NADH"], &["L-lactate", "NAD+"]).with_ec("1.1.1.27".parse()?),
/// );
/// assert_eq!(fermentation.steps.len(), 1);
/// # Ok::<(), pathdb::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Pathway {
    /// The collection that it belongs to, such as `ecocyc`. It holds no colon.
    pub source: String,
    /// The source's stable id.
    pub id: String,
    /// The name as plain text.
    pub name: String,
    /// Other names.
    pub synonyms: Vec<String>,
    /// The organism, unless it is a reference pathway.
    pub organism: Option<String>,
    /// The classes that the source files it under.
    pub categories: Vec<String>,
    /// Records elsewhere that are this pathway.
    pub xrefs: Vec<Xref>,
    /// The ids of its direct sub-pathways, in the same source.
    pub sub_pathways: Vec<String>,
    /// All of its steps, those of its sub-pathways included.
    pub steps: Vec<Arc<Step>>,
    /// What belongs to it without being in any step: a gene set's genes, or a diagram's loose
    /// boxes. What is drawn twice is listed twice.
    pub members: Vec<Arc<Entity>>,
    /// Which orthologues make it complete, written as KEGG writes a module's definition.
    pub rule: Option<String>,
}

impl Pathway {
    /// A pathway with no steps yet, named after its id.
    pub fn new(source: impl Into<String>, id: impl Into<String>) -> Self {
        let id = id.into();
        Self { source: source.into(), name: id.clone(), id, ..Self::default() }
    }

    /// Adds a step.
    #[must_use]
    pub fn with_step(mut self, step: impl Into<Arc<Step>>) -> Self {
        self.steps.push(step.into());
        self
    }
}

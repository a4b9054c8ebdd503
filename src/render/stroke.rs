//! What does a line mean? The kinds of line in a pathway's picture.

use crate::model::{Effect, StepKind};

/// What a line ends in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Head {
    None,
    /// Is converted to, or activates.
    Arrow,
    /// Acts on, to an effect that the source does not state.
    Hollow,
    /// Inhibits.
    Bar,
    /// Catalyses.
    Circle,
}

impl Head {
    pub fn of_step(kind: StepKind) -> Self {
        match kind {
            StepKind::Conversion | StepKind::Activation | StepKind::Template => Self::Arrow,
            StepKind::Inhibition => Self::Bar,
            StepKind::Influence => Self::Hollow,
            StepKind::Binding => Self::None,
        }
    }

    /// For a regulator, or without an effect for a catalyst.
    pub fn of_control(effect: Option<Effect>) -> Self {
        match effect {
            None => Self::Circle,
            Some(Effect::Activates) => Self::Arrow,
            Some(Effect::Inhibits) => Self::Bar,
            Some(Effect::Modulates) => Self::Hollow,
        }
    }
}

/// A kind of line. Its head also sets its colour, along all of its length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stroke {
    pub head: Head,
    pub is_dashed: bool,
}

impl Stroke {
    pub const fn solid(head: Head) -> Self {
        Self { head, is_dashed: false }
    }

    /// Each kind of line in a signalling picture, with its meaning.
    pub const KEY: [(Self, &str); 6] = [
        (Self::solid(Head::Arrow), "activates or yields"),
        (Self::solid(Head::Bar), "inhibits"),
        (Self::solid(Head::Hollow), "acts on"),
        (Self::solid(Head::Circle), "catalyses"),
        (Self::solid(Head::None), "binds"),
        (Self { head: Head::None, is_dashed: true }, "indirect"),
    ];
}

//! What a step asks of a genome, and how much of that a genome has.

/// The number of an EC number, an orthologue or a reaction that some pathway names.
pub(super) type SignId = u32;

#[derive(Debug)]
pub(super) enum Need {
    /// Any one of these.
    Sign(Vec<SignId>),
    /// A sign that shows the step if it is there, but that perhaps no orthologue gives.
    Hint(SignId),
    /// All of another pathway, by its place in the catalogue.
    Pathway(usize),
    All(Vec<Need>),
    Any(Vec<Need>),
    /// An optional part, or a spontaneous step. Its genes are still listed.
    Nothing(Vec<SignId>),
    /// No annotation could show it.
    Unknown,
}

/// What one genome has.
pub(super) struct Holdings<'a> {
    /// Whether it has each sign.
    pub signs: &'a [bool],
    /// The completeness of each pathway, of which those inside others are judged first.
    pub completeness: &'a [f64],
}

impl Need {
    /// From 0 to 1, and exactly 1 only if it is met. `None` if it counts neither way.
    pub fn share(&self, holdings: &Holdings<'_>) -> Option<f64> {
        let has = |sign: &SignId| holdings.signs[*sign as usize];
        match self {
            Self::Sign(signs) => Some(if signs.iter().any(has) { 1.0 } else { 0.0 }),
            Self::Hint(sign) => has(sign).then_some(1.0),
            Self::Pathway(place) => Some(holdings.completeness[*place]),
            Self::All(parts) => mean(parts.iter().filter_map(|part| part.share(holdings))),
            Self::Any(parts) => {
                parts.iter().filter_map(|part| part.share(holdings)).reduce(f64::max)
            }
            Self::Nothing(_) | Self::Unknown => None,
        }
    }

    /// Shows `visit` each need inside it that has no parts.
    pub fn each_leaf(&self, visit: &mut impl FnMut(&Self)) {
        match self {
            Self::All(parts) | Self::Any(parts) => {
                parts.iter().for_each(|part| part.each_leaf(visit))
            }
            leaf => visit(leaf),
        }
    }

    /// The signs that it names, without those of other pathways.
    pub fn signs(&self) -> Vec<SignId> {
        let mut all = Vec::new();
        self.each_leaf(&mut |leaf| match leaf {
            Self::Sign(signs) | Self::Nothing(signs) => all.extend(signs),
            Self::Hint(sign) => all.push(*sign),
            _ => {}
        });
        all
    }

    /// Whether no part of it asks for anything.
    pub fn is_free(&self) -> bool {
        let mut is_free = true;
        self.each_leaf(&mut |leaf| is_free &= matches!(leaf, Self::Nothing(_)));
        is_free
    }

    /// Whether any genome could have a share of it.
    pub fn can_show(&self) -> bool {
        let mut can_show = false;
        self.each_leaf(&mut |leaf| can_show |= !matches!(leaf, Self::Nothing(_) | Self::Unknown));
        can_show
    }
}

pub(super) fn mean(shares: impl Iterator<Item = f64>) -> Option<f64> {
    let (mut sum, mut count) = (0.0, 0_u32);
    for share in shares {
        sum += share;
        count += 1;
    }
    (count > 0).then(|| sum / f64::from(count))
}

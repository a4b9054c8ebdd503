//! The keys under which a store finds entities: by what they are called, and by what could join them.
//!
//! Entities that *meet* under a key are in one group of the alias graph, and joins are decided within
//! such a group. Meeting must therefore cover every pair that a joiner could compare. It may cover
//! more: that costs time, and changes no answer. So keys are short hashes, and whoever looks one up
//! checks what it finds.

use super::evidence::{Evidence, Profile};
use super::genes::GeneProfile;
use super::identity::Ruling;
use super::key::hash64;
use super::names::{loosen, normalise};
use super::structure::{Inchi, key_blocks};
use crate::chemistry::skeleton_key;
use crate::model::Xref;

/// The hash of a text, and who is met under it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct AliasKey {
    pub text: [u8; 5],
    /// Those in [`Self::OPEN`] meet all; the others meet those and their own circle, such as a species.
    pub circle: u16,
}

impl AliasKey {
    pub const OPEN: u16 = 0;

    pub fn open(text: &str) -> Self {
        Self::within(text, "")
    }

    fn within(text: &str, circle: &str) -> Self {
        // One organism's genes mostly start alike, as locus tags do, and so fall into few blocks.
        let start = text.find(':').map_or(text.len(), |colon| text.len().min(colon + 6));
        let [a, b, ..] = hash64(&text.as_bytes()[..start]).to_be_bytes();
        let [.., c, d, e] = hash64(text.as_bytes()).to_be_bytes();
        let circle = match circle {
            "" => Self::OPEN,
            _ => (hash64(circle.as_bytes()) as u16).max(1),
        };
        Self { text: [a, b, c, d, e], circle }
    }

    /// A gene's symbol in upper case, in one species or in any. It is spelt as lookup rows spell it.
    pub fn symbol(symbol: &str, species: &str) -> Self {
        Self::within(&format!("symbol:{symbol}"), species)
    }

    fn skeleton(smiles: &str) -> Option<Self> {
        skeleton_key(smiles).map(|key| Self::open(&format!("skeleton:{key:x}")))
    }

    /// Every key under which either side could name a compound.
    pub fn of_ruling(ruling: &Ruling) -> Vec<Self> {
        [Self::of_name(&ruling.a), Self::of_name(&ruling.b)].concat()
    }

    fn of_name(text: &str) -> Vec<Self> {
        let text = text.trim();
        let mut keys = vec![Self::open(text), Self::open(&normalise(text))];
        keys.extend(Xref::recognise(text).map(|xref| Self::open(&xref.to_string())));
        keys.extend(text.split_once(':').map(|(_, id)| Self::open(id)));
        keys
    }

    /// Every key under which typed text could mean a compound.
    pub fn of_typed(text: &str) -> Vec<Self> {
        let text = text.trim();
        let mut keys = Self::of_name(text);
        keys.extend([Self::open(&loosen(text)), Self::open(unnumbered(text))]);
        keys.push(Self::open(&text.to_uppercase()));
        keys.extend(Inchi::parse(text).map(|inchi| Self::open(&inchi.neutral)));
        keys.extend(key_blocks(text).map(|(a, b)| Self::open(&format!("{a}-{b}"))));
        keys.extend(Self::skeleton(text));
        keys
    }
}

/// A key without the number that tells it from a rival's.
fn unnumbered(key: &str) -> &str {
    key.split('~').next().unwrap_or(key)
}

/// The keys of one entity.
#[derive(Clone, Debug, Default)]
pub(crate) struct AliasKeys {
    /// Those on which it could be joined, or compete for a key.
    pub joining: Vec<AliasKey>,
    /// Those that only lead to it.
    pub leading: Vec<AliasKey>,
}

impl AliasKeys {
    pub fn of_compound(profile: &Profile) -> Self {
        let mut joining = vec![AliasKey::open(unnumbered(&profile.key.1))];
        for alias in &profile.aliases {
            joining.push(match alias.evidence {
                // Records that share such an alias share their name too.
                Evidence::Record if alias.text != profile.address => continue,
                // Two compounds that merely list one abbreviation are never compared.
                Evidence::Abbreviation if !alias.is_primary => {
                    AliasKey::within(&alias.text, &profile.address)
                }
                _ => AliasKey::open(&alias.text),
            });
        }
        joining.extend(profile.smiles.as_deref().and_then(AliasKey::skeleton));
        joining.sort_unstable();
        joining.dedup();
        Self { joining, leading: vec![AliasKey::within(&profile.id, "id")] }
    }

    pub fn of_gene(profile: &GeneProfile) -> Self {
        let mut joining: Vec<AliasKey> = profile.ids.iter().map(|id| AliasKey::open(id)).collect();
        joining.extend(profile.folded_symbol().map(|s| AliasKey::symbol(&s, &profile.species)));
        Self { joining, leading: Vec::new() }
    }

    pub fn of_own_gene(profile: &GeneProfile) -> Self {
        let symbol = profile.folded_symbol().map(|symbol| AliasKey::symbol(&symbol, "own"));
        Self { joining: Vec::new(), leading: symbol.into_iter().collect() }
    }

    /// Adds the key of a lookup row that was asked for, so that a change to it finds the entity.
    pub fn depend_on(&mut self, row: &str) {
        let key = AliasKey::within(row, "row");
        if !self.all().any(|known| known.text == key.text) {
            self.leading.push(key);
        }
    }

    pub fn all(&self) -> impl Iterator<Item = AliasKey> {
        self.joining.iter().chain(&self.leading).copied()
    }
}

/// The normalised names under which a compound is suggested.
pub(crate) fn spellings(profile: &Profile) -> impl Iterator<Item = &str> {
    let is_name = |evidence| matches!(evidence, Evidence::Synonym | Evidence::ShortName);
    profile.aliases.iter().filter(move |alias| is_name(alias.evidence)).map(|alias| &alias.text[..])
}

//! Which stereoisomer a compound's names and structures say that it is.
//!
//! Descriptors mean something only beside the rest of their name, its *stem*: L-glycerol 3-phosphate
//! is D-glycerol 1-phosphate. Names are therefore compared stem by stem.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::names::Name;
use crate::model::Entity;

/// Stems of one centre whose L form is (S).
const L_IS_S: &str = "alanine arginine asparagine aspartate citrulline glutamate glutamine \
    histidine homocysteine homoserine leucine lysine methionine ornithine phenylalanine proline \
    serine tryptophan tyrosine valine 2aminoadipate 2aminobutanoate 2aminobutyrate dihydroorotate \
    lactate lactaldehyde malate mandelate glycerate glyceraldehyde glyceraldehyde3phosphate \
    2hydroxyglutarate 3hydroxybutanoate 3hydroxybutyrate 3hydroxyacylcoa 3hydroxybutanoylcoa \
    3hydroxybutyrylcoa";

/// And those whose L form is (R).
const L_IS_R: &str = "cysteine selenocysteine carnitine methylmalonylcoa";

static L_FORMS: LazyLock<BTreeMap<&str, u8>> = LazyLock::new(|| {
    let forms = |stems: &'static str, form| stems.split_whitespace().map(move |stem| (stem, form));
    forms(L_IS_S, b's').chain(forms(L_IS_R, b'r')).collect()
});

/// A way of telling stereoisomers apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum System {
    Dl,
    Rs,
    CisTrans,
    Ez,
    /// (+) and (-).
    Rotation,
    /// The `sn` of glycerol's derivatives, which has no opposite.
    Numbering,
}

/// One descriptor, such as the `3S` of `(2R,3S)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Descriptor {
    system: System,
    /// The atom that it is about; 0 if the name does not say.
    locant: u8,
    /// `d`, `r`, `c` for cis, `+` and so on, or `m` for a mixture of both.
    letter: u8,
}

/// What one name says.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Statement {
    stem: String,
    /// In the name's order, and in the systems R/S and E/Z where we can translate them; never empty.
    descriptors: Vec<Descriptor>,
    /// If so, it is not the same name as one that was written in those systems.
    is_translated: bool,
}

/// How the configurations of two compounds compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    /// At least one of them states none.
    Open,
    /// They agree in all that both state.
    Agreed,
    Opposed,
    /// Both have a name of one stem, with descriptors that cannot be translated into each other.
    Incomparable,
    /// Both state one, but in names of different stems, or one in a name and one in a structure.
    Unrelated,
}

/// All that a record says of its stereochemistry.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Configuration {
    /// The descriptors of the primary name.
    leading: Vec<Descriptor>,
    /// One for each name that has descriptors; sorted.
    statements: Vec<Statement>,
    /// Whether its InChI defines a centre or a double bond.
    in_inchi: bool,
    /// Whether any of its structures does.
    in_structure: bool,
}

impl Configuration {
    /// `names` are those of `entity`, the primary one first.
    pub fn new(names: &[Name<'_>], entity: &Entity) -> Self {
        let (mut leading, mut statements) = (Vec::new(), Vec::new());
        for (place, name) in names.iter().enumerate() {
            let descriptors = descriptors(name);
            if place == 0 {
                leading.clone_from(&descriptors);
            }
            if !descriptors.is_empty() {
                statements.push(Statement::new(name.loose(), descriptors));
            }
        }
        statements.sort_unstable();
        statements.dedup();

        let is_stereo = |layer: &str| layer.starts_with(['t', 'b']) && defines_parity(layer);
        let in_inchi = entity.inchi.as_ref().is_some_and(|inchi| inchi.split('/').any(is_stereo));
        let in_key = entity.inchi_key.as_ref().is_some_and(|key| !key.contains("-UHFFFAOY"));
        let in_smiles = entity.smiles.as_ref().is_some_and(|s| s.contains(['@', '/', '\\']));
        Self { leading, statements, in_inchi, in_structure: in_inchi || in_key || in_smiles }
    }

    /// Whether one's primary name has D where the other's has L, whatever their stems.
    pub fn leads_with_other_series(&self, other: &Self) -> bool {
        differ_in(System::Dl, &self.leading, &other.leading)
    }

    /// Whether their primary names differ in any other system, whatever their stems.
    pub fn leads_with_opposite(&self, other: &Self) -> bool {
        [System::Rs, System::CisTrans, System::Ez, System::Rotation]
            .into_iter()
            .any(|system| differ_in(system, &self.leading, &other.leading))
    }

    /// Compares all their names. The caller has made sure that their InChIs are not opposed.
    pub fn compare(&self, other: &Self) -> Verdict {
        let is_stated = |one: &Self| one.in_structure || !one.statements.is_empty();
        if !is_stated(self) || !is_stated(other) {
            return Verdict::Open;
        }
        let mut verdicts = Vec::new();
        for ours in &self.statements {
            let first = other.statements.partition_point(|theirs| theirs.stem < ours.stem);
            for theirs in other.statements[first..].iter().take_while(|s| s.stem == ours.stem) {
                // A record that lists opposite names, as a class may, is still one with its namesake.
                let is_shared = other.has(ours) || self.has(theirs);
                let verdict = compare(&ours.descriptors, &theirs.descriptors);
                verdicts.push(if is_shared { Verdict::Agreed } else { verdict });
            }
        }
        if verdicts.contains(&Verdict::Opposed) {
            Verdict::Opposed
        } else if verdicts.contains(&Verdict::Agreed) || (self.in_inchi && other.in_inchi) {
            Verdict::Agreed
        } else if verdicts.is_empty() {
            Verdict::Unrelated
        } else {
            Verdict::Incomparable
        }
    }

    fn has(&self, statement: &Statement) -> bool {
        self.statements.binary_search(statement).is_ok()
    }
}

/// Whether a layer such as `t2-,3?` has a `+` or `-` that ends a centre, and does not join two atoms.
fn defines_parity(layer: &str) -> bool {
    layer.split([',', ';']).any(|centre| centre.ends_with(['+', '-']))
}

fn descriptors(name: &Name<'_>) -> Vec<Descriptor> {
    let mut all = Vec::new();
    let mut add = |system, locant, letter| all.push(Descriptor { system, locant, letter });
    for word in name.descriptors() {
        match word {
            "d" | "l" => add(System::Dl, 0, word.as_bytes()[0]),
            "dl" | "(racemic" => add(System::Dl, 0, b'm'),
            "cis" | "trans" => add(System::CisTrans, 0, word.as_bytes()[0]),
            "(plus" => add(System::Rotation, 0, b'+'),
            "(minus" => add(System::Rotation, 0, b'-'),
            "sn" => add(System::Numbering, 0, b's'),
            "all" => {}
            _ => {
                for centre in word[1..].split_inclusive(['r', 's', 'e', 'z']) {
                    let (locant, letter) = centre.split_at(centre.len() - 1);
                    let system = if matches!(letter, "r" | "s") { System::Rs } else { System::Ez };
                    add(system, locant.parse().unwrap_or(0), letter.as_bytes()[0]);
                }
            }
        }
    }
    all
}

impl Statement {
    /// Takes cis as Z and trans as E, and D and L as R and S where the stem is known.
    fn new(stem: String, mut descriptors: Vec<Descriptor>) -> Self {
        let l_form = L_FORMS.get(stem.as_str()).copied();
        let mut is_translated = false;
        for descriptor in &mut descriptors {
            (descriptor.system, descriptor.letter) = match (descriptor.letter, l_form) {
                (b'c', _) => (System::Ez, b'z'),
                (b't', _) => (System::Ez, b'e'),
                (b'l', Some(b's')) | (b'd', Some(b'r')) => (System::Rs, b's'),
                (b'l' | b'd', Some(_)) => (System::Rs, b'r'),
                (b'm', Some(_)) => (System::Rs, b'm'),
                _ => continue,
            };
            is_translated = true;
        }
        Self { stem, descriptors, is_translated }
    }
}

fn of_system(system: System, descriptors: &[Descriptor]) -> impl Iterator<Item = &Descriptor> {
    descriptors.iter().filter(move |descriptor| descriptor.system == system)
}

/// Whether both have as many descriptors of `system`, mixtures aside, and not the same ones.
fn differ_in(system: System, a: &[Descriptor], b: &[Descriptor]) -> bool {
    let letters = |all| of_system(system, all).map(|d| d.letter).filter(|&letter| letter != b'm');
    letters(a).count() == letters(b).count() && letters(a).ne(letters(b))
}

/// Compares the descriptors of two names of one stem. One may say more than the other, but if each
/// uses a system that the other lacks, those two could be about one centre.
fn compare(a: &[Descriptor], b: &[Descriptor]) -> Verdict {
    let has_own_system = |ours: &[Descriptor], theirs| {
        ours.iter().any(|descriptor| of_system(descriptor.system, theirs).next().is_none())
    };
    let mut is_agreed = !(has_own_system(a, b) && has_own_system(b, a));
    let mut systems: Vec<System> = a.iter().map(|descriptor| descriptor.system).collect();
    systems.sort_unstable();
    systems.dedup();
    for system in systems {
        let [a, b] = [a, b].map(|all| of_system(system, all).copied().collect::<Vec<_>>());
        if !b.is_empty() {
            match compare_in_one_system(&a, &b) {
                Verdict::Opposed => return Verdict::Opposed,
                verdict => is_agreed &= verdict == Verdict::Agreed,
            }
        }
    }
    if is_agreed { Verdict::Agreed } else { Verdict::Incomparable }
}

/// Descriptors are paired by their locants if all have one, and else by their order. So are those of
/// names with the very same locants, since the parts of a name may each count their atoms anew.
fn compare_in_one_system(a: &[Descriptor], b: &[Descriptor]) -> Verdict {
    let (few, many) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let is_located = few.iter().chain(many).all(|descriptor| descriptor.locant != 0)
        && few.iter().map(|x| x.locant).ne(many.iter().map(|y| y.locant));
    let is_uniform = |all: &[Descriptor]| all.iter().all(|other| other.letter == all[0].letter);
    if is_located && few.iter().all(|descriptor| many.contains(descriptor)) {
        Verdict::Agreed
    } else if is_located {
        let is_opposed = |x: &Descriptor| {
            !many.contains(x) && many.iter().any(|y| y.locant == x.locant && y.letter != x.letter)
        };
        if few.iter().any(is_opposed) { Verdict::Opposed } else { Verdict::Incomparable }
    } else if few.len() == many.len() || (is_uniform(few) && is_uniform(many)) {
        let is_equal = few.iter().zip(many).all(|(x, y)| x.letter == y.letter);
        if is_equal { Verdict::Agreed } else { Verdict::Opposed }
    } else {
        Verdict::Incomparable
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn verdict(a: &str, b: &str) -> Verdict {
        let [a, b] = [a, b].map(|names| {
            let names: Vec<_> = names.split('|').map(Name::new).collect();
            Configuration::new(&names, &Entity::default())
        });
        assert_eq!(a.compare(&b), b.compare(&a));
        a.compare(&b)
    }

    #[test]
    fn descriptors_are_compared_stem_by_stem_and_across_systems() {
        use Verdict::*;
        for (a, b, expected) in [
            ("glucose", "L-glucose", Open),
            ("Glc|D-glucose", "L-glucose", Opposed),
            ("β-D-glucopyranose", "α-D-glucose", Agreed),
            ("(S)-lactate", "L-lactic acid", Agreed),
            ("(R)-lactate", "L-lactate", Opposed),
            ("(R)-cysteine", "L-cysteine", Agreed),
            ("(R)-fictate", "L-fictate", Incomparable),
            ("(R)-fictate", "L-fictate|(2R)-fictate", Agreed),
            ("DL-lactate", "L-lactate", Opposed),
            ("(±)-fictol", "(+)-fictol", Incomparable),
            ("(Z)-aconitate", "trans-aconitate", Opposed),
            ("(2E,6E)-farnesol", "all-trans-farnesol", Agreed),
            ("(2Z,6E)-farnesol", "trans-farnesol", Incomparable),
            ("(Z)-L-fictine|L-fictine", "trans-L-fictine|L-fictine", Opposed),
            ("L-carnitine|(S)-carnitine", "(R)-carnitine", Opposed),
            ("D-fictose|L-fictose", "L-fictose", Agreed),
            ("(9Z)-octadecenoate", "(11Z)-octadecenoate", Incomparable),
            ("(2S)-fictose", "(2S,3R)-fictose", Agreed),
            ("(1R)-fictyl (1S)-fictate", "(1S)-fictyl (1R)-fictate", Opposed),
            ("(3S)-fictose", "(2S,3R)-fictose", Opposed),
            ("cis-4-hydroxy-L-proline", "(4R)-4-hydroxy-L-proline", Incomparable),
            ("trans-4-hydroxy-L-proline|4-hydroxy-L-proline", "cis-4-hydroxy-L-proline", Opposed),
            ("sn-glycerol 3-phosphate", "D-glycerol 3-phosphate", Incomparable),
            ("L-glycerol 3-phosphate", "D-glycerol 1-phosphate", Unrelated),
        ] {
            assert_eq!(verdict(a, b), expected, "{a} and {b}");
        }
    }
}

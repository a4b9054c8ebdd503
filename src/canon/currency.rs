//! Currency compounds and carrier couples: what a reaction uses rather than converts.

use std::sync::LazyLock;

use foldhash::HashMap;

use super::names::normalise;
use crate::model::Entity;

/// The part that a compound plays in many reactions alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Water, protons, phosphate, oxygen and the like.
    Solvent,
    /// Carbon dioxide, ammonia and the like, which some pathways exist to fix.
    Gas,
    /// Either form of a quinone, a redox protein or an unnamed acceptor.
    Redox,
    /// Either form, as for the next three.
    Nad,
    Nadp,
    Fad,
    Fmn,
    Atp,
    Adp,
    Amp,
    /// GTP, CTP or UTP.
    Ntp,
    /// GDP, CDP or UDP.
    Ndp,
    /// Free coenzyme A or acyl carrier protein.
    Coa,
    AcetylCoa,
    Sam,
    /// What S-adenosylmethionine leaves.
    Sah,
    Paps,
    Pap,
    Glutamine,
    Glutamate,
    Oxoglutarate,
    Succinate,
    Glutathione,
    GlutathioneDisulfide,
}

use Role::*;

/// Pairs that enter and leave a reaction together, those that least often carry a pathway first.
pub(super) const COUPLES: [(Role, Role); 16] = [
    (Nad, Nad),
    (Nadp, Nadp),
    (Fad, Fad),
    (Fmn, Fmn),
    (Redox, Redox),
    (Atp, Adp),
    (Atp, Amp),
    (Sam, Sah),
    (Paps, Pap),
    (Ntp, Ndp),
    (Glutathione, GlutathioneDisulfide),
    (Glutamine, Glutamate),
    (Glutamate, Oxoglutarate),
    (Oxoglutarate, Succinate),
    (AcetylCoa, Coa),
    (Adp, Amp),
];

/// Carriers that are set aside alone where their side has something else, in that order.
pub(super) const CARRIERS: [Role; 7] = [Redox, Coa, Sah, Pap, Adp, Atp, Ndp];

/// Each role with its usual names, then its ids in KEGG and ChEBI.
const KNOWN: [(Role, &str, &str); 24] = [
    (
        Solvent,
        "H2O|water|H+|proton|hydron|hydrogen ion|Pi|phosphate|orthophosphate|inorganic phosphate|\
         hydrogenphosphate|PPi|diphosphate|inorganic diphosphate|triphosphate|PPPi|O2|oxygen|dioxygen|\
         H2O2|hydrogen peroxide|e-|electron|hν|photon|light|Na+|K+|Cl-|chloride|Mg2+|OH-",
        "C00001 C00080 C00009 C00013 C00536 C00007 C00027 C05359 C00205 15377 15378 18367 43474 \
         26078 33019 29888 18361 15379 16240",
    ),
    (
        Gas,
        "CO2|carbon dioxide|HCO3-|bicarbonate|hydrogencarbonate|hydrogen carbonate|NH3|NH4+|ammonia|\
         ammonium",
        "C00011 C00288 C00014 C01342 16526 17544 16134 28938",
    ),
    (
        Redox,
        "NAD(P)+|NAD(P)H|Q|QH2|AH2|acceptor|donor|electron acceptor|electron donor",
        "C00028 C00030 C00342 C00343 C00138 C00139 C00399 C00390",
    ),
    (Nad, "NAD+|NADH|nicotinamide adenine dinucleotide", "C00003 C00004 15846 57540 16908 57945"),
    (
        Nadp,
        "NADP+|NADPH|nicotinamide adenine dinucleotide phosphate",
        "C00005 C00006 18009 58349 16474 57783",
    ),
    (Fad, "FAD|FADH2|flavin adenine dinucleotide", "C00016 C01352 16238 57692 17877 58307"),
    (Fmn, "FMN|FMNH2|flavin mononucleotide", "C00061 C01847"),
    (Atp, "ATP|adenosine triphosphate|adenosine 5'-triphosphate", "C00002 15422 30616"),
    (Adp, "ADP|adenosine diphosphate|adenosine 5'-diphosphate", "C00008 16761 456216"),
    (Amp, "AMP|adenosine monophosphate|adenosine 5'-monophosphate", "C00020 16027 456215"),
    (Ntp, "GTP|CTP|UTP|nucleoside triphosphate", "C00044 C00063 C00075 15996 37565"),
    (Ndp, "GDP|CDP|UDP|nucleoside diphosphate", "C00035 C00112 C00015 17552 58189 17659 58223"),
    (
        Coa,
        "CoA|CoA-SH|HS-CoA|ACP|holo-ACP|holo-[acyl-carrier protein]|acyl carrier protein",
        "C00010 C00229 15346 57287",
    ),
    (AcetylCoa, "acetyl-CoA|Ac-CoA", "C00024 15351 57288"),
    (Sam, "S-adenosyl-L-methionine|S-adenosylmethionine|SAM|AdoMet", "C00019 15414 59789"),
    (Sah, "S-adenosyl-L-homocysteine|S-adenosylhomocysteine|SAH|AdoHcy", "C00021 16680 57856"),
    (Paps, "PAPS|3'-phosphoadenylyl sulfate", "C00053 17980 58339"),
    (Pap, "PAP|adenosine 3',5'-bisphosphate", "C00054 17985 58343"),
    (Glutamine, "L-glutamine|glutamine|L-Gln", "C00064 18050 58359"),
    (Glutamate, "L-glutamate|glutamate|L-Glu", "C00025 16015 29985"),
    (Oxoglutarate, "2-oxoglutarate|alpha-ketoglutarate|2-ketoglutarate", "C00026 30915 16810"),
    (Succinate, "succinate", "C00042 15741 30031"),
    (Glutathione, "glutathione|reduced glutathione|GSH", "C00051 16856 57925"),
    (GlutathioneDisulfide, "glutathione disulfide|oxidized glutathione|GSSG", "C00127 17858 58297"),
];

static BY_NAME: LazyLock<HashMap<String, Role>> = LazyLock::new(|| {
    let names =
        KNOWN.iter().flat_map(|&(role, names, _)| names.split('|').map(move |name| (name, role)));
    names.map(|(name, role)| (normalise(name), role)).collect()
});

static BY_ID: LazyLock<HashMap<&str, Role>> = LazyLock::new(|| {
    KNOWN
        .iter()
        .flat_map(|&(role, _, ids)| ids.split_whitespace().map(move |id| (id, role)))
        .collect()
});

impl Role {
    pub(super) fn of(entity: &Entity) -> Option<Self> {
        let name = normalise(&entity.name);
        let by_id = || {
            let ids = entity.xrefs.iter().filter(|xref| xref.db == "kegg" || xref.db == "chebi");
            ids.into_iter().find_map(|xref| BY_ID.get(xref.id.as_str()))
        };
        by_id()
            .or_else(|| BY_NAME.get(&name))
            .copied()
            .or_else(|| is_redox_carrier(&name).then_some(Redox))
    }

    /// Whether a short word, such as `GTP`, is the name of a compound that has a role.
    pub(super) fn is_named(word: &str) -> bool {
        word.len() <= 4 && BY_NAME.contains_key(&word.to_lowercase())
    }

    /// Whether it takes part in so many reactions that sharing it links none of them.
    pub(super) fn is_currency(self) -> bool {
        self.carries_electrons()
            || matches!(self, Solvent | Gas | Atp | Adp | Amp | Coa | Sam | Sah | Paps | Pap)
    }

    pub(super) fn carries_electrons(self) -> bool {
        matches!(self, Redox | Nad | Nadp | Fad | Fmn)
    }
}

/// Sources name the many electron carriers after a few patterns.
fn is_redox_carrier(normal_name: &str) -> bool {
    const STATES: [&str; 3] = ["oxidized", "oxidised", "reduced"];
    const PROTEINS: [&str; 5] =
        ["redoxin", "flavodoxin", "ferricytochrome", "ferrocytochrome", "plastocyanin"];
    const QUINONES: [&str; 6] = ["", "ubi", "mena", "plasto", "2demethylmena", "electrontransfer"];
    let is_quinone = normal_name.split_once("quino").is_some_and(|(family, rest)| {
        QUINONES.contains(&family) && matches!(rest.trim_end_matches(char::is_numeric), "ne" | "l")
    });
    is_quinone
        || STATES.iter().any(|state| normal_name.starts_with(state) || normal_name.ends_with(state))
        || PROTEINS.iter().any(|protein| normal_name.contains(protein))
}

//! Currency compounds and carrier couples: what a reaction uses rather than converts.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::names::normalise;
use crate::model::Entity;

/// The part that a compound plays in many reactions alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Proton,
    Water,
    /// Phosphate, oxygen, common ions and the like.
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

/// What is set aside first, in this order, as long as its side keeps something.
pub(super) const MEDIUM: [Role; 3] = [Proton, Water, Solvent];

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
const KNOWN: [(Role, &str, &str); 26] = [
    (Proton, "H+|proton|hydron|hydrogen ion", "C00080 15378 24636"),
    (Water, "H2O|water|OH-", "C00001 15377"),
    (
        Solvent,
        "Pi|phosphate|orthophosphate|inorganic phosphate|hydrogenphosphate|PPi|diphosphate|\
         inorganic diphosphate|triphosphate|PPPi|O2|oxygen|dioxygen|H2O2|hydrogen peroxide|e-|electron|\
         hν|photon|light|Na+|K+|Cl-|chloride|Mg2+",
        "C00009 C00013 C00536 C00007 C00027 C05359 C00205 18367 43474 26078 33019 29888 18361 15379 \
         16240",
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

/// The same compounds in ModelSEED, BiGG, BioCyc and MetaNetX, whose models may give no names.
const IN_MODELS: [(Role, &str); 26] = [
    (Proton, "cpd00067 h PROTON MNXM1"),
    (Water, "cpd00001 h2o oh1 WATER MNXM2"),
    (
        Solvent,
        "cpd00009 cpd00012 cpd00421 cpd00007 cpd00025 cpd11632 cpd00971 cpd00205 cpd00099 cpd00254 \
         pi ppi pppi o2 h2o2 photon na1 k cl mg2 Pi PPI P3I OXYGEN-MOLECULE HYDROGEN-PEROXIDE MNXM4 \
         MNXM9 MNXM11 MNXM22",
    ),
    (
        Gas,
        "cpd00011 cpd00242 cpd00013 co2 hco3 nh3 nh4 CARBON-DIOXIDE HCO3 AMMONIA AMMONIUM \
         MNXM13 MNXM15 MNXM60",
    ),
    (
        Redox,
        "cpd11420 cpd11421 cpd11620 cpd11621 cpd15352 cpd15353 cpd15499 cpd15500 cpd15560 \
         cpd15561 q6 q6h2 q8 q8h2 q10 q10h2 mqn8 mql8 2dmmq8 2dmmql8 trdox trdrd grxox grxrd \
         ficytC focytC NAD-P-OR-NOP NADH-P-OR-NOP Acceptor Donor-H2",
    ),
    (Nad, "cpd00003 cpd00004 nad nadh NAD NADH MNXM8 MNXM10"),
    (Nadp, "cpd00005 cpd00006 nadp nadph NADP NADPH MNXM5 MNXM6"),
    (Fad, "cpd00015 cpd00982 fad fadh2 MNXM33 MNXM38"),
    (Fmn, "cpd00050 cpd01270 fmn fmnh2 MNXM119 MNXM208"),
    (Atp, "cpd00002 atp ATP MNXM3"),
    (Adp, "cpd00008 adp ADP MNXM7"),
    (Amp, "cpd00018 amp AMP MNXM14"),
    (Ntp, "cpd00038 cpd00052 cpd00062 gtp ctp utp"),
    (Ndp, "cpd00031 cpd00096 cpd00014 gdp cdp udp"),
    (Coa, "cpd00010 cpd11493 coa ACP CO-A MNXM12"),
    (AcetylCoa, "cpd00022 accoa MNXM21"),
    (Sam, "cpd00017 amet MNXM16"),
    (Sah, "cpd00019 ahcys ADENOSYL-HOMO-CYS MNXM19"),
    (Paps, "cpd00044 paps"),
    (Pap, "cpd00045 pap 3-5-ADP"),
    (Glutamine, "cpd00053 gln__L GLN"),
    (Glutamate, "cpd00023 glu__L GLT"),
    (Oxoglutarate, "cpd00024 akg MNXM20"),
    (Succinate, "cpd00036 succ SUC"),
    (Glutathione, "cpd00042 gthrd"),
    (GlutathioneDisulfide, "cpd00111 gthox"),
];

/// The databases of those ids. No id is one compound in one of them and another in the next.
const DATABASES: [&str; 6] = ["kegg", "chebi", "seed", "bigg", "biocyc", "metanetx"];

/// A hash map that is never freed would look like a leak to valgrind, in a host's own tests too.
static BY_NAME: LazyLock<BTreeMap<String, Role>> = LazyLock::new(|| {
    let names =
        KNOWN.iter().flat_map(|&(role, names, _)| names.split('|').map(move |name| (name, role)));
    names.map(|(name, role)| (normalise(name), role)).collect()
});

static BY_ID: LazyLock<BTreeMap<&str, Role>> = LazyLock::new(|| {
    let lists = KNOWN.iter().map(|&(role, _, ids)| (role, ids)).chain(IN_MODELS);
    lists.flat_map(|(role, ids)| ids.split_whitespace().map(move |id| (id, role))).collect()
});

impl Role {
    pub(super) fn of(entity: &Entity) -> Option<Self> {
        let mut ids = entity.xrefs.iter().filter(|xref| DATABASES.contains(&xref.db.as_str()));
        if let Some(&role) = ids.find_map(|xref| BY_ID.get(xref.id.as_str())) {
            return Some(role);
        }
        let name = normalise(&entity.name);
        BY_NAME.get(&name).copied().or_else(|| is_redox_carrier(&name).then_some(Redox))
    }

    /// Whether a short word, such as `GTP`, is the name of a compound that has a role.
    pub(super) fn is_named(word: &str) -> bool {
        word.len() <= 4 && BY_NAME.contains_key(&word.to_lowercase())
    }

    /// Whether it takes part in so many reactions that sharing it links none of them.
    pub(super) fn is_currency(self) -> bool {
        self.carries_electrons()
            || MEDIUM.contains(&self)
            || matches!(self, Gas | Atp | Adp | Amp | Coa | Sam | Sah | Paps | Pap)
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

//! The classes and properties of BioPAX that we use, under their names in levels 3 and 2.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    /// Referred to, but never described.
    Undefined,
    /// Of a class whose name does not matter to us.
    Other,
    Pathway,
    PathwayStep,
    Conversion,
    Catalysis,
    Control,
    /// An interaction of no more exact class.
    Interaction,
    /// A molecular interaction.
    Binding,
    Template,
    SmallMolecule,
    Protein,
    NucleicAcid,
    Complex,
    PhysicalEntity,
    /// Level 2's entity in one place of one reaction.
    Participant,
    UnificationXref,
    RelationshipXref,
    PublicationXref,
}

impl Class {
    pub fn named(name: &str) -> Self {
        let mut buffer = [0; 40];
        let Some(lower) = buffer.get_mut(..name.len()) else { return Self::Other };
        lower.copy_from_slice(name.as_bytes());
        lower.make_ascii_lowercase();
        match &*lower {
            b"pathway" => Self::Pathway,
            b"pathwaystep" | b"biochemicalpathwaystep" => Self::PathwayStep,
            b"conversion"
            | b"biochemicalreaction"
            | b"transport"
            | b"complexassembly"
            | b"transportwithbiochemicalreaction"
            | b"degradation" => Self::Conversion,
            b"catalysis" => Self::Catalysis,
            b"control" | b"modulation" | b"templatereactionregulation" => Self::Control,
            b"interaction" | b"geneticinteraction" => Self::Interaction,
            b"physicalinteraction" | b"molecularinteraction" => Self::Binding,
            b"templatereaction" => Self::Template,
            b"smallmolecule" | b"smallmoleculereference" => Self::SmallMolecule,
            b"protein" | b"proteinreference" | b"gene" => Self::Protein,
            b"dna"
            | b"rna"
            | b"dnaregion"
            | b"rnaregion"
            | b"dnareference"
            | b"rnareference"
            | b"dnaregionreference"
            | b"rnaregionreference" => Self::NucleicAcid,
            b"complex" => Self::Complex,
            b"physicalentity" => Self::PhysicalEntity,
            b"physicalentityparticipant" | b"sequenceparticipant" => Self::Participant,
            b"unificationxref" => Self::UnificationXref,
            b"relationshipxref" => Self::RelationshipXref,
            b"publicationxref" => Self::PublicationXref,
            _ => Self::Other,
        }
    }
}

/// A property whose value is another object.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Link {
    Xref,
    Left,
    Right,
    Stoichiometry,
    Entity,
    Reference,
    Location,
    Component,
    Member,
    Structure,
    Controller,
    Controlled,
    PathwayComponent,
    PathwayOrder,
    StepProcess,
    Organism,
    Participant,
    Template,
    Product,
    Feature,
    FeatureType,
    FeatureLocation,
}

/// A property whose value is text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Field {
    DisplayName,
    StandardName,
    Name,
    Db,
    Id,
    Term,
    Ec,
    Coefficient,
    Direction,
    ControlType,
    Formula,
    StructureFormat,
    StructureData,
    Spontaneous,
    Position,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Property {
    Link(Link),
    Field(Field),
}

impl Property {
    pub fn named(name: &str) -> Option<Self> {
        use Property::{Field as F, Link as L};
        Some(match name {
            "xref" | "XREF" => L(Link::Xref),
            "left" | "LEFT" => L(Link::Left),
            "right" | "RIGHT" => L(Link::Right),
            "participantStoichiometry" => L(Link::Stoichiometry),
            "physicalEntity" | "PHYSICAL-ENTITY" => L(Link::Entity),
            "entityReference" => L(Link::Reference),
            "cellularLocation" | "CELLULAR-LOCATION" => L(Link::Location),
            "component" | "COMPONENTS" => L(Link::Component),
            "memberPhysicalEntity" | "memberEntityReference" => L(Link::Member),
            "structure" | "STRUCTURE" => L(Link::Structure),
            "controller" | "CONTROLLER" => L(Link::Controller),
            "controlled" | "CONTROLLED" => L(Link::Controlled),
            "pathwayComponent" | "PATHWAY-COMPONENTS" => L(Link::PathwayComponent),
            "pathwayOrder" => L(Link::PathwayOrder),
            "stepProcess" | "stepConversion" | "STEP-INTERACTIONS" => L(Link::StepProcess),
            "organism" | "ORGANISM" => L(Link::Organism),
            "participant" | "PARTICIPANTS" => L(Link::Participant),
            "template" => L(Link::Template),
            "product" => L(Link::Product),
            "feature" | "SEQUENCE-FEATURE-LIST" => L(Link::Feature),
            "modificationType" | "FEATURE-TYPE" => L(Link::FeatureType),
            "featureLocation" | "FEATURE-LOCATION" => L(Link::FeatureLocation),
            "spontaneous" | "SPONTANEOUS" => F(Field::Spontaneous),
            "sequencePosition" | "SEQUENCE-POSITION" => F(Field::Position),
            "displayName" | "SHORT-NAME" => F(Field::DisplayName),
            "standardName" | "NAME" => F(Field::StandardName),
            "name" | "SYNONYMS" => F(Field::Name),
            "db" | "DB" => F(Field::Db),
            "id" | "ID" => F(Field::Id),
            "term" | "TERM" => F(Field::Term),
            "eCNumber" | "EC-NUMBER" => F(Field::Ec),
            "stoichiometricCoefficient" | "STOICHIOMETRIC-COEFFICIENT" => F(Field::Coefficient),
            "conversionDirection" | "catalysisDirection" | "stepDirection" | "DIRECTION" => {
                F(Field::Direction)
            }
            "controlType" | "CONTROL-TYPE" => F(Field::ControlType),
            "chemicalFormula" | "CHEMICAL-FORMULA" => F(Field::Formula),
            "structureFormat" | "STRUCTURE-FORMAT" => F(Field::StructureFormat),
            "structureData" | "STRUCTURE-DATA" => F(Field::StructureData),
            _ => return None,
        })
    }
}

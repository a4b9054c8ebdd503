//! Results as pictures, reports and graph files.
//!
//! ```
//! use pathdb::picture::Picture;
//! use pathdb::{Database, LoadOptions};
//!
//! let db = Database::in_memory()?;
//! db.load(pathdb::example(), &LoadOptions::new().source("textbook"))?;
//! let svg = Picture::pathway(&db.describe("textbook:glycolysis-ecoli")?).svg();
//! assert!(svg.contains("pyruvate"));
//! # Ok::<(), pathdb::Error>(())
//! ```

use std::fmt;
use std::sync::Arc;

use crate::alignment::Alignment;
use crate::genome::Profile;
use crate::render::{self, Diagram, Figure, HeatMap, Phylogram, Ranking, SideBySide};
use crate::{Description, Matrix, Result, Search, Warning};

/// A result, ready to be written as SVG, HTML, DOT or GraphML.
///
/// The same result always gives the same text, and names stay text in each format.
#[derive(Clone)]
pub struct Picture(Arc<dyn Figure>);

impl Picture {
    /// A pathway's main compounds and its steps, then its other members. A cycle is drawn as a ring,
    /// and a signalling cascade from top to bottom with its signs.
    pub fn pathway(pathway: &Description) -> Self {
        let mut diagram = Diagram::new(&pathway.source, &pathway.id, &pathway.name);
        diagram.organism.clone_from(&pathway.organism);
        for step in &pathway.steps {
            let substrates = step.pairs.iter().map(|pair| (&pair.substrate, &pair.substrate_name));
            let products = step.pairs.iter().map(|pair| (&pair.product, &pair.product_name));
            let step = render::Step {
                id: step.id.clone(),
                name: step.name.clone(),
                ec: step.ec.clone(),
                catalysts: step.catalysts.clone(),
                equation: step.equation.clone(),
                substrates: diagram.admit(substrates),
                products: diagram.admit(products),
                reversible: step.both_ways,
                kind: step.kind,
                controls: Vec::new(),
            };
            diagram.steps.push(step);
        }
        if diagram.is_signalling() {
            // A step with one side, such as the expression of a gene, has no pairs.
            for (place, step) in
                pathway.steps.iter().enumerate().filter(|(_, s)| s.pairs.is_empty())
            {
                diagram.set_ends(place, &step.inputs, &step.outputs);
            }
            for (place, step) in pathway.steps.iter().enumerate() {
                diagram.add_controls(place, step.regulators.iter().map(|r| (&r.name, r.effect)));
            }
        }
        diagram.members.clone_from(&pathway.members);
        Self(Arc::new(diagram))
    }

    /// Two pathways side by side, with matched steps joined and one-to-many mappings grouped.
    pub fn alignment(alignment: &Alignment) -> Self {
        Self(Arc::new(SideBySide::new(alignment)))
    }

    /// The hits of a search as bars, with any `alignments` of the query with its hits.
    ///
    /// The SVG shows the first alignment under the bars, and the report shows them all.
    pub fn search(search: &Search, alignments: &[Alignment]) -> Self {
        Self(Arc::new(Ranking::new(search, alignments)))
    }

    /// A heat map. If the rows are also the columns, they are ordered by their tree, which is drawn too.
    pub fn matrix(matrix: &Matrix) -> Self {
        Self(Arc::new(HeatMap::new(matrix)))
    }

    /// A heat map of genomes by pathways, each in the order of their clustering.
    pub fn profile(profile: &Profile) -> Self {
        Self(Arc::new(HeatMap::of_profile(profile)))
    }

    /// The tree of a matrix, rooted at its midpoint. It fails where [`Matrix::tree`] does.
    pub fn tree(matrix: &Matrix) -> Result<Self> {
        Ok(Self(Arc::new(Phylogram::new(matrix)?)))
    }

    /// The drawing. It has no ids, styles or scripts, so it can stand alone or inside any web page.
    pub fn svg(&self) -> String {
        render::svg(&*self.0)
    }

    /// A web page in one file: the drawing, and the result as tables.
    pub fn html(&self) -> String {
        render::html(&*self.0)
    }

    /// The whole result as a graph for Graphviz.
    pub fn dot(&self) -> String {
        self.0.graph().dot(&self.0.title())
    }

    /// The whole result as a graph for Cytoscape, yEd or NetworkX.
    pub fn graphml(&self) -> String {
        self.0.graph().graphml(&self.0.title())
    }

    /// What the drawing leaves out of a result that is too large for it. The drawing says so too.
    pub fn warnings(&self) -> Vec<Warning> {
        self.0.omission().into_iter().map(Warning::new).collect()
    }
}

impl fmt::Debug for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Picture").field(&self.0.title()).finish()
    }
}

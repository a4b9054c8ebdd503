//! When are two compounds, or two pathways, the same?

mod step;

pub(crate) use step::*;

//! The colours of every picture.

pub(super) const INK: &str = "#1c2430";
pub(super) const GREY: &str = "#5c6673";
pub(super) const WHITE: &str = "#ffffff";
/// Okabe and Ito's vermilion, a little darker.
pub(super) const INHIBITION: &str = "#c24f00";
pub(super) const ENZYME: &str = "#005a8e";

/// A fill and an outline.
#[derive(Clone, Copy, Debug)]
pub(super) struct Paint(pub &'static str, pub &'static str);

// Blue and orange are from the palette of Okabe and Ito (2008), which every kind of colour vision tells apart.
pub(super) const BLUE: Paint = Paint("#d6e9f7", "#0072b2");
pub(super) const ORANGE: Paint = Paint("#fce5b8", "#c77f00");
pub(super) const PLAIN: Paint = Paint("#f1f3f6", "#8792a0");
pub(super) const HOLLOW: Paint = Paint(WHITE, "#b9c1cb");
pub(super) const JUNCTION: Paint = Paint("#dfe3e8", GREY);
pub(super) const BARE: Paint = Paint(WHITE, "none");

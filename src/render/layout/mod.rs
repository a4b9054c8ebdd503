//! Where do a pathway's boxes go?
//!
//! Steps are boxes like compounds, so keeping boxes apart keeps every label apart. Each connected part is
//! laid out alone, around a ring if it is mainly a cycle and otherwise in layers, and the parts are packed.

mod flow;
mod layers;
mod ring;

use std::collections::VecDeque;

use super::geometry::{Frame, Point, point};
use super::stroke::Head;

/// The space between two parts.
const GAP: f64 = 36.0;

/// Boxes, and lines that each join a step's box to a compound's.
#[derive(Debug, Default)]
pub(super) struct Network {
    pub sizes: Vec<Point>,
    pub links: Vec<Link>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub step: usize,
    pub compound: usize,
    pub is_product: bool,
    /// Whether it may as well point up the page.
    pub reversible: bool,
    /// What it ends in at its compound.
    pub head: Head,
    /// Whether its compound controls the step, so that it has its head there instead.
    pub is_control: bool,
    /// Whether matter passes along it, rather than a signal. Only matter is drawn going round a ring.
    pub is_flow: bool,
}

impl Link {
    /// Whether a head points at its compound.
    pub fn has_head(self) -> bool {
        self.head != Head::None
    }

    fn other(self, node: usize) -> usize {
        if node == self.step { self.compound } else { self.step }
    }
}

#[derive(Debug, Default)]
pub(super) struct Layout {
    pub centres: Vec<Point>,
    /// For each link, from its step to its compound: a start, then three points for each cubic curve.
    pub routes: Vec<Vec<Point>>,
}

pub(super) fn arrange(network: &Network) -> Layout {
    let whole = Part::new(network.sizes.clone(), network.links.clone());
    let mut layout = Layout {
        centres: vec![Point::default(); network.sizes.len()],
        routes: vec![Vec::new(); network.links.len()],
    };
    let mut pieces = Vec::new();
    for nodes in whole.components() {
        let (part, links) = whole.within(&nodes);
        let own = ring::arrange(&part).unwrap_or_else(|| layers::arrange(&part));
        pieces.push((part.bounds(&own), nodes, links, own));
    }
    pieces.sort_by_key(|(_, nodes, ..)| std::cmp::Reverse(nodes.len()));
    let corners = pack(&pieces.iter().map(|(bounds, ..)| bounds.size).collect::<Vec<_>>());
    for ((bounds, nodes, links, own), corner) in pieces.into_iter().zip(corners) {
        let shift = corner - bounds.top_left();
        for (node, centre) in nodes.into_iter().zip(own.centres) {
            layout.centres[node] = centre + shift;
        }
        for (link, route) in links.into_iter().zip(own.routes) {
            layout.routes[link] = route.into_iter().map(|spot| spot + shift).collect();
        }
    }
    layout
}

/// The top left corners of boxes, packed so that they can be shown as large as possible on a slide.
fn pack(sizes: &[Point]) -> Vec<Point> {
    let padded: Vec<Point> = sizes.iter().map(|&size| size + point(GAP, GAP)).collect();
    let side = padded.iter().map(|size| size.x * size.y).sum::<f64>().sqrt();
    let widest = padded.iter().map(|size| size.x).fold(0.0, f64::max);
    let sheets = [1.1, 1.25, 1.4, 1.6, 1.8].map(|factor| fill(&padded, widest.max(factor * side)));
    let cost = |sheet: &[Frame]| {
        let size =
            sheet.iter().map(|frame| frame.bottom_right()).fold(Point::default(), Point::max);
        size.x.max(1.5 * size.y) + 0.1 * size.x
    };
    let best = sheets.into_iter().min_by(|a, b| cost(a).total_cmp(&cost(b)));
    best.into_iter().flatten().map(Frame::top_left).collect()
}

/// Puts each box as high and then as far left as it fits on a sheet of this width.
fn fill(sizes: &[Point], width: f64) -> Vec<Frame> {
    let mut placed: Vec<Frame> = Vec::new();
    let mut corners = vec![Point::default()];
    for &size in sizes {
        let is_free = |&corner: &Point| {
            let frame = Frame::from_corner(corner, size).grown(-0.01);
            corner.x + size.x <= width + 0.01 && !placed.iter().any(|other| other.overlaps(frame))
        };
        let bottom = placed.iter().map(|frame| frame.bottom_right().y).fold(0.0, f64::max);
        let corner = corners.iter().copied().find(is_free).unwrap_or(point(0.0, bottom));
        let frame = Frame::from_corner(corner, size);
        corners.retain(|&corner| !frame.contains(corner + point(1.0, 1.0)));
        corners.extend([corner + point(size.x, 0.0), corner + point(0.0, size.y)]);
        corners.sort_by(|a, b| a.y.total_cmp(&b.y).then(a.x.total_cmp(&b.x)));
        placed.push(frame);
    }
    placed
}

/// A network that knows each box's links.
struct Part {
    sizes: Vec<Point>,
    links: Vec<Link>,
    links_at: Vec<Vec<usize>>,
}

impl Part {
    fn new(sizes: Vec<Point>, links: Vec<Link>) -> Self {
        let mut links_at = vec![Vec::new(); sizes.len()];
        for (place, link) in links.iter().enumerate() {
            links_at[link.step].push(place);
            links_at[link.compound].push(place);
        }
        Self { sizes, links, links_at }
    }

    fn nodes(&self) -> std::ops::Range<usize> {
        0..self.sizes.len()
    }

    fn is_step(&self, node: usize) -> bool {
        self.links_at[node].first().is_none_or(|&link| self.links[link].step == node)
    }

    fn links_of(&self, node: usize) -> impl Iterator<Item = Link> {
        self.links_at[node].iter().map(|&link| self.links[link])
    }

    fn neighbours(&self, node: usize) -> impl Iterator<Item = usize> {
        self.links_of(node).map(move |link| link.other(node))
    }

    /// The boxes that `starts` lead to, nearest first, each with the one that it is reached from.
    fn spread(&self, starts: &[usize]) -> Vec<(usize, usize)> {
        let mut is_seen = vec![false; self.sizes.len()];
        starts.iter().for_each(|&start| is_seen[start] = true);
        let (mut queue, mut reached) = (VecDeque::from(starts.to_vec()), Vec::new());
        while let Some(node) = queue.pop_front() {
            for next in self.neighbours(node) {
                if !std::mem::replace(&mut is_seen[next], true) {
                    reached.push((next, node));
                    queue.push_back(next);
                }
            }
        }
        reached
    }

    /// How many links each box of a connected part is from `start`.
    fn distances(&self, start: usize) -> Vec<usize> {
        let mut distances = vec![0; self.sizes.len()];
        for (node, parent) in self.spread(&[start]) {
            distances[node] = distances[parent] + 1;
        }
        distances
    }

    /// The boxes of each connected part, in order.
    fn components(&self) -> Vec<Vec<usize>> {
        let (mut is_taken, mut components) = (vec![false; self.sizes.len()], Vec::new());
        for start in self.nodes() {
            if !is_taken[start] {
                let others = self.spread(&[start]).into_iter().map(|(node, _)| node);
                let mut nodes: Vec<usize> = others.chain([start]).collect();
                nodes.sort_unstable();
                nodes.iter().for_each(|&node| is_taken[node] = true);
                components.push(nodes);
            }
        }
        components
    }

    /// A component as a part of its own, and which links it has.
    fn within(&self, nodes: &[usize]) -> (Self, Vec<usize>) {
        let steps = nodes.iter().filter(|&&node| self.is_step(node));
        let places: Vec<usize> = steps.flat_map(|&step| &self.links_at[step]).copied().collect();
        let own = |node| nodes.partition_point(|&other| other < node);
        let links = places.iter().map(|&place| self.links[place]);
        let links =
            links.map(|link| Link { step: own(link.step), compound: own(link.compound), ..link });
        (Self::new(nodes.iter().map(|&node| self.sizes[node]).collect(), links.collect()), places)
    }

    fn bounds(&self, layout: &Layout) -> Frame {
        let frames =
            layout.centres.iter().zip(&self.sizes).map(|(&centre, &size)| Frame { centre, size });
        let corners = frames.flat_map(|frame| [frame.top_left(), frame.bottom_right()]);
        let spots = corners.chain(layout.routes.iter().flatten().copied());
        let first = layout.centres[0];
        let (least, most) = spots.fold((first, first), |(a, b), spot| (a.min(spot), b.max(spot)));
        Frame::from_corner(least, most - least)
    }
}

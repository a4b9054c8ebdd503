//! A pathway that is mainly a cycle: the cycle runs clockwise on a circle, and the rest is set around it.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use super::{Layout, Link, Part};
use crate::render::geometry::{Frame, Point, cross, point};

/// The fewest compounds in a ring.
const SMALLEST: usize = 4;
/// A part with more boxes than this is a map, not a cycle.
const LARGEST_PART: usize = 90;
/// The length of a line between two boxes.
const GAP: f64 = 26.0;

/// `None` unless a cycle holds at least a third of the compounds.
pub(super) fn arrange(part: &Part) -> Option<Layout> {
    let ring = main_cycle(part)?;
    let sizes: Vec<Point> = ring.iter().map(|&node| part.sizes[node]).collect();
    // A wider ring has more room for what crosses it, and is taken if fewer lines cross there.
    let (mut best, mut radius) = (None, 80.0);
    for _ in 0..5 {
        let (fitting, angles) = circle(&sizes, radius);
        let scene = Scene::new(part, &ring, fitting, &angles);
        let crossings = scene.crossings();
        if best.as_ref().is_none_or(|&(fewest, _)| crossings < fewest) {
            best = Some((crossings, scene));
        }
        if crossings == 0 {
            break;
        }
        radius = 1.12 * fitting;
    }
    let (_, scene) = best?;
    Some(Layout {
        centres: part.nodes().map(|node| scene.frame(node).unwrap_or_default().centre).collect(),
        routes: part.links.iter().map(|&link| scene.route(link, ring.len())).collect(),
    })
}

/// The longest cycle that is the shortest through one of its steps, starting where most flows into it.
fn main_cycle(part: &Part) -> Option<Vec<usize>> {
    if part.sizes.len() > LARGEST_PART {
        return None;
    }
    let cycles = part.links.iter().filter_map(|&link| shortest_cycle(part, link));
    let mut ring = cycles.min_by_key(|cycle| std::cmp::Reverse(cycle.len()))?;
    let compounds = part.nodes().filter(|&node| !part.is_step(node)).count();
    if ring.len() / 2 < SMALLEST || 3 * (ring.len() / 2) < compounds {
        return None;
    }
    let mut inflow = vec![0; part.sizes.len()];
    for (node, parent) in part.spread(&ring).into_iter().rev() {
        let feeds =
            |link: Link| link.other(node) == parent && link.is_product == (link.step == node);
        inflow[parent] += inflow[node] + if part.links_of(node).any(feeds) { 2 } else { 1 };
    }
    let first = (0..ring.len()).min_by_key(|&place| std::cmp::Reverse(inflow[ring[place]]))?;
    ring.rotate_left(first);
    Some(ring)
}

/// The boxes of the shortest cycle that matter can flow round, entering a step by `entry`.
fn shortest_cycle(part: &Part, entry: Link) -> Option<Vec<usize>> {
    let can_enter = |link: Link| link.is_flow && (!link.is_product || link.reversible);
    let mut parents = vec![None; part.sizes.len()];
    parents[entry.step] = Some(entry.compound);
    let mut queue = VecDeque::from_iter(can_enter(entry).then_some(entry));
    while let Some(way_in) = queue.pop_front() {
        let leads_on = |out: &Link| out.is_flow && out.is_product != way_in.is_product;
        for way_out in part.links_of(way_in.step).filter(leads_on) {
            if parents[way_out.compound].is_some() {
                continue;
            }
            parents[way_out.compound] = Some(way_out.step);
            if way_out.compound == entry.compound {
                let back = |&node: &usize| parents[node].filter(|&parent| parent != entry.compound);
                let mut cycle: Vec<usize> =
                    std::iter::successors(Some(entry.compound), back).collect();
                cycle[1..].reverse();
                return Some(cycle);
            }
            for link in part.links_of(way_out.compound).filter(|&link| can_enter(link)) {
                if parents[link.step].is_none() {
                    parents[link.step] = Some(link.compound);
                    queue.push_back(link);
                }
            }
        }
    }
    None
}

/// The smallest circle from `radius` up that has room for the boxes, and their evenly spaced angles.
fn circle(sizes: &[Point], mut radius: f64) -> (f64, Vec<f64>) {
    loop {
        let frame = |place: usize, angle: f64| Frame {
            centre: Point::towards(angle) * radius,
            size: sizes[place % sizes.len()],
        };
        // One angle more than there are boxes: where the first would come again.
        let angles = |gap: f64| {
            let mut angles = vec![0.0];
            for place in 0..sizes.len() {
                let (last, mut angle) = (frame(place, angles[place]).grown(gap), angles[place]);
                while angle < 2.0 * TAU && last.overlaps(frame(place + 1, angle)) {
                    angle += 0.5 / radius;
                }
                angles.push(angle);
            }
            angles
        };
        let gaps = (0..80).map(|extra| angles(0.8 * GAP + f64::from(extra)));
        if let Some(mut angles) = gaps.take_while(|angles| angles[sizes.len()] <= TAU).last() {
            let stretch = TAU / angles.pop().unwrap_or(TAU);
            angles.iter_mut().for_each(|angle| *angle *= stretch);
            let at = |place: usize| frame(place, angles[place]).grown(4.0);
            if (0..sizes.len()).all(|a| (0..a).all(|b| !at(a).overlaps(at(b)))) {
                return (radius, angles);
            }
        }
        radius *= 1.04;
    }
}

/// The ring, centred on the origin, and what has been set around it so far.
struct Scene<'a> {
    part: &'a Part,
    radius: f64,
    centres: Vec<Option<Point>>,
    /// For each box of the ring, its place in it and its angle.
    angles: Vec<Option<(usize, f64)>>,
}

impl<'a> Scene<'a> {
    fn new(part: &'a Part, ring: &[usize], radius: f64, angles: &[f64]) -> Self {
        let count = part.sizes.len();
        let mut scene =
            Self { part, radius, centres: vec![None; count], angles: vec![None; count] };
        for (place, (&node, &angle)) in ring.iter().zip(angles).enumerate() {
            scene.centres[node] = Some(Point::towards(angle) * radius);
            scene.angles[node] = Some((place, angle));
        }
        scene.surround(ring);
        scene
    }

    /// The links whose two boxes have been set, as straight lines.
    fn lines(&self) -> Vec<[Point; 2]> {
        let ends = |link: &Link| Some([self.centres[link.step]?, self.centres[link.compound]?]);
        self.part.links.iter().filter_map(ends).collect()
    }

    /// How many boxes, other than those of `link`, a line meets.
    fn obstacles(&self, link: Link, line: [Point; 2]) -> usize {
        let others = self.part.nodes().filter(|&node| node != link.step && node != link.compound);
        others
            .filter_map(|node| self.frame(node))
            .filter(|frame| frame.grown(3.0).is_cut_by(line))
            .count()
    }

    /// How often lines cross each other or, which counts double, a box.
    fn crossings(&self) -> usize {
        let lines = self.lines();
        let count = |(place, (&link, &line)): (usize, (&Link, &[Point; 2]))| {
            2 * self.obstacles(link, line)
                + lines[..place].iter().filter(|&&other| cross(line, other)).count()
        };
        self.part.links.iter().zip(&lines).enumerate().map(count).sum()
    }

    /// The straightest curve between two boxes that meets the fewest others.
    fn chord(&self, link: Link, from: Frame, to: Frame) -> Vec<Point> {
        let across = (to.centre - from.centre).unit().turned();
        let curve = |turn: i32| {
            let bow = f64::from((turn + 1) / 2 * if turn % 2 == 0 { 16 } else { -16 });
            let control = (from.centre + to.centre) * 0.5 + across * bow;
            let (start, end) = (from.exit(control), to.exit(control));
            [start, (start + end) * 0.5 + across * (0.7 * bow), end]
        };
        let obstacles = |&[start, control, end]: &[Point; 3]| -> usize {
            let spot = |pace: i32| {
                let t = f64::from(pace) / 12.0;
                start * (1.0 - t).powi(2) + control * (2.0 * t * (1.0 - t)) + end * (t * t)
            };
            (0..12).map(|pace| self.obstacles(link, [spot(pace), spot(pace + 1)])).sum()
        };
        let [start, control, end] = (0..31).map(curve).min_by_key(obstacles).unwrap_or_default();
        vec![start, (start + control * 2.0) * (1.0 / 3.0), (end + control * 2.0) * (1.0 / 3.0), end]
    }

    fn frame(&self, node: usize) -> Option<Frame> {
        Some(Frame { centre: self.centres[node]?, size: self.part.sizes[node] })
    }

    /// Sets each other box at its cheapest free spot, nearest the ring first, and then lets each move again.
    fn surround(&mut self, ring: &[usize]) {
        let others = self.part.spread(ring);
        let sketch = self.sketch(&others);
        for _ in 0..4 {
            for &(node, parent) in &others {
                let mut direction = (sketch[node] - sketch[parent]).unit();
                if direction.x.abs() < 0.45 {
                    direction = point(0.0, direction.y.signum());
                }
                let from = self.frame(parent).unwrap_or_default();
                let touching = Frame { size: from.size + self.part.sizes[node], ..from };
                let wish = from.centre + direction * (touching.reach(direction) + GAP);
                self.centres[node] = None;
                self.centres[node] = Some(self.best_spot(node, wish));
            }
        }
    }

    /// Rough positions, with distances in the picture like those in the network (Gansner et al. 2004).
    fn sketch(&self, others: &[(usize, usize)]) -> Vec<Point> {
        let mut spots: Vec<Point> =
            self.centres.iter().map(|centre| centre.unwrap_or_default()).collect();
        let stride = TAU * self.radius / (spots.len() - others.len()) as f64;
        for (turn, &(node, parent)) in others.iter().enumerate() {
            spots[node] =
                spots[parent] + spots[parent].unit() * stride + Point::towards(turn as f64);
        }
        let distances: Vec<Vec<usize>> =
            others.iter().map(|&(node, _)| self.part.distances(node)).collect();
        for _ in 0..60 {
            for (&(node, _), distances) in others.iter().zip(&distances) {
                let (mut sum, mut weights) = (Point::default(), 0.0);
                for other in self.part.nodes().filter(|&other| other != node) {
                    let links = distances[other] as f64;
                    let ideal =
                        spots[other] + (spots[node] - spots[other]).unit() * (links * stride);
                    sum = sum + ideal * links.powi(-2);
                    weights += links.powi(-2);
                }
                spots[node] = sum * weights.recip();
            }
        }
        spots
    }

    /// The free spot near `wish` whose lines are short, and meet the fewest boxes and other lines.
    fn best_spot(&self, node: usize, wish: Point) -> Point {
        let frames: Vec<(usize, Frame)> =
            self.part.nodes().filter_map(|other| Some((other, self.frame(other)?))).collect();
        let lines = self.lines();
        let cost = |centre: Point| {
            let frame = Frame { centre, size: self.part.sizes[node] };
            if frames.iter().any(|(_, other)| other.overlaps(frame.grown(10.0))) {
                return None;
            }
            let mut cost = 0.6 * (centre - wish).length();
            cost += 400.0
                * lines.iter().filter(|&&line| frame.grown(6.0).is_cut_by(line)).count() as f64;
            for (end, other) in
                self.part.neighbours(node).filter_map(|end| Some((end, self.frame(end)?)))
            {
                let line = [centre, other.centre];
                let length = (frame.exit(other.centre) - other.exit(centre)).length();
                cost +=
                    if length < GAP - 1.0 { 12.0 * (GAP - length) } else { 0.4 * (length - GAP) };
                let cut = frames
                    .iter()
                    .filter(|&&(at, frame)| at != end && frame.grown(4.0).is_cut_by(line));
                cost += 400.0 * cut.count() as f64;
                cost += 120.0 * lines.iter().filter(|&&other| cross(line, other)).count() as f64;
            }
            Some(cost)
        };
        // Ever wider circles, until none can hold a cheaper spot.
        let (mut best, mut distance) = ((f64::INFINITY, wish), 0.0);
        while 0.6 * distance < best.0.min(300.0) || best.0.is_infinite() {
            for turn in 0..32 {
                let spot = wish + Point::towards(f64::from(turn) * TAU / 32.0) * distance;
                best = cost(spot).filter(|&cost| cost < best.0).map_or(best, |cost| (cost, spot));
            }
            distance += 8.0 + 0.08 * distance;
        }
        best.1
    }

    /// An arc between neighbours on the ring, and otherwise a chord.
    fn route(&self, link: Link, length: usize) -> Vec<Point> {
        let [from, to] =
            [link.step, link.compound].map(|node| self.frame(node).unwrap_or_default());
        let (sense, start, end) = match (self.angles[link.step], self.angles[link.compound]) {
            (Some((a, start)), Some((b, end))) if (a + 1) % length == b => (1.0, start, end),
            (Some((a, start)), Some((b, end))) if (b + 1) % length == a => (-1.0, start, end),
            _ => return self.chord(link, from, to),
        };
        let spot = |angle: f64| Point::towards(angle) * self.radius;
        let leave = |frame: Frame, angle: f64, sense: f64| {
            let angles = (0..2000).map(|pace| angle + sense * f64::from(pace) * 0.5 / self.radius);
            angles.into_iter().find(|&angle| !frame.contains(spot(angle))).unwrap_or(angle)
        };
        let (start, end) = (leave(from, start, sense), leave(to, end, -sense));
        let span = (sense * (end - start)).rem_euclid(TAU);
        let handle = |angle: f64| spot(angle).turned() * (sense * 4.0 / 3.0 * (span / 4.0).tan());
        vec![spot(start), spot(start) + handle(start), spot(end) - handle(end), spot(end)]
    }
}

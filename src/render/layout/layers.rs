//! A pathway in layers from top to bottom (Sugiyama, Tagawa and Toda 1981).
//!
//! A line has a slot of its own in each layer that it passes, and bends only between layers, so it
//! never runs over a label.

use super::{Layout, Part, flow};
use crate::render::geometry::{Point, point};

const ORDERING_SWEEPS: usize = 16;
const PLACING_SWEEPS: usize = 40;

pub(super) fn arrange(part: &Part) -> Layout {
    let mut grid = Grid::new(part);
    grid.order();
    let xs = grid.place();
    let bands = grid.bands(&xs);
    let centre = |node: usize| {
        let [top, bottom] = bands[grid.slots[node].layer];
        point(xs[node], f64::midpoint(top, bottom))
    };
    let routes = (0..part.links.len()).map(|link| grid.route(part, link, &xs, &bands));
    Layout { centres: part.nodes().map(centre).collect(), routes: routes.collect() }
}

/// The place of a box, or of a passing line, in a layer.
#[derive(Clone, Default)]
struct Slot {
    layer: usize,
    size: Point,
    /// The slots that it is joined to in the layer above, and in the layer below.
    joined: [Vec<usize>; 2],
}

impl Slot {
    fn is_line(&self) -> bool {
        self.size.x == 0.0
    }
}

struct Grid {
    /// The part's boxes come first.
    slots: Vec<Slot>,
    /// Each layer's slots, from left to right.
    rows: Vec<Vec<usize>>,
    /// Each slot's place in its row.
    ranks: Vec<usize>,
    /// For each link, its slots from its step to its compound.
    paths: Vec<Vec<usize>>,
}

impl Grid {
    fn new(part: &Part) -> Self {
        let layers = flow::layers(part);
        let slot =
            |node: usize| Slot { layer: layers[node], size: part.sizes[node], ..Slot::default() };
        let mut slots: Vec<Slot> = part.nodes().map(slot).collect();
        let mut paths = Vec::new();
        for link in &part.links {
            let (from, to) = (layers[link.step], layers[link.compound]);
            let mut path = vec![link.step];
            for passed in 1..from.abs_diff(to) {
                path.push(slots.len());
                let layer = if from < to { from + passed } else { from - passed };
                slots.push(Slot { layer, ..Slot::default() });
            }
            path.push(link.compound);
            for pair in path.windows(2) {
                slots[pair[0]].joined[usize::from(from < to)].push(pair[1]);
                slots[pair[1]].joined[usize::from(from > to)].push(pair[0]);
            }
            paths.push(path);
        }
        let rows = vec![Vec::new(); layers.iter().max().map_or(0, |last| last + 1)];
        Self { ranks: vec![0; slots.len()], slots, rows, paths }
    }

    /// Orders each row so that few lines cross: the best of several starts.
    fn order(&mut self) {
        let starts = (20_000 / self.slots.len()).clamp(1, 24);
        let mut best = (usize::MAX, Vec::new());
        for start in 0..starts {
            self.fill_rows(start * self.slots.len() / starts);
            for sweep in 0..ORDERING_SWEEPS {
                let crossings = self.crossings();
                if crossings < best.0 {
                    best = (crossings, self.rows.clone());
                }
                if best.0 == 0 {
                    break;
                }
                self.sort_rows(sweep % 2);
                self.swap_neighbours(sweep % 4 >= 2);
            }
        }
        self.rows = best.1;
        (0..self.rows.len()).for_each(|layer| self.rank(layer));
    }

    /// Fills the rows depth first, which draws a tree without crossings.
    fn fill_rows(&mut self, start: usize) {
        self.rows.iter_mut().for_each(Vec::clear);
        let (mut is_seen, mut open) = (vec![false; self.slots.len()], vec![start]);
        while let Some(slot) = open.pop() {
            if !std::mem::replace(&mut is_seen[slot], true) {
                let row = &mut self.rows[self.slots[slot].layer];
                self.ranks[slot] = row.len();
                row.push(slot);
                open.extend(self.slots[slot].joined.iter().flatten().rev());
            }
        }
    }

    fn rank(&mut self, layer: usize) {
        self.rows[layer].iter().enumerate().for_each(|(rank, &slot)| self.ranks[slot] = rank);
    }

    /// The layers in the order that meets each one's neighbours on `side` first.
    fn sweep(&self, side: usize) -> impl Iterator<Item = usize> + use<> {
        let count = self.rows.len();
        (0..count).map(move |layer| if side == 0 { layer } else { count - 1 - layer })
    }

    /// Sorts each row by the mean rank of its neighbours on `side`. Slots without any stay put.
    fn sort_rows(&mut self, side: usize) {
        for layer in self.sweep(side) {
            let mean = |&slot: &usize| {
                let joined = &self.slots[slot].joined[side];
                let sum: usize = joined.iter().map(|&other| self.ranks[other]).sum();
                (!joined.is_empty()).then(|| (sum as f64 / joined.len() as f64, slot))
            };
            let mut moving: Vec<(f64, usize)> = self.rows[layer].iter().filter_map(mean).collect();
            let places: Vec<usize> = moving.iter().map(|&(_, slot)| self.ranks[slot]).collect();
            moving.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (place, (_, slot)) in places.into_iter().zip(moving) {
                self.rows[layer][place] = slot;
            }
            self.rank(layer);
        }
    }

    /// Swaps neighbours where that saves crossings, or with `on_ties` where it costs none.
    fn swap_neighbours(&mut self, on_ties: bool) {
        for layer in self.sweep(0).chain(self.sweep(1)) {
            for place in 1..self.rows[layer].len() {
                let (left, right) = (self.rows[layer][place - 1], self.rows[layer][place]);
                let crossed = |a, b| self.crossed(a, b, 0) + self.crossed(a, b, 1);
                let (now, swapped) = (crossed(left, right), crossed(right, left));
                if swapped < now || on_ties && now > 0 && swapped == now {
                    self.rows[layer].swap(place - 1, place);
                    self.ranks.swap(left, right);
                }
            }
        }
    }

    /// How often the lines on one side of two slots cross, with `left` to the left.
    fn crossed(&self, left: usize, right: usize, side: usize) -> usize {
        let ranks = |slot: usize| self.slots[slot].joined[side].iter().map(|&end| self.ranks[end]);
        ranks(left).map(|rank| ranks(right).filter(|&other| other < rank).count()).sum()
    }

    fn crossings(&self) -> usize {
        let mut crossings = 0;
        for row in &self.rows {
            // The lower ends of the lines from the slots so far, sorted.
            let mut ends: Vec<usize> = Vec::new();
            for &slot in row {
                let ranks = || self.slots[slot].joined[1].iter().map(|&end| self.ranks[end]);
                let place = |ends: &[usize], rank| ends.partition_point(|&end| end <= rank);
                crossings += ranks().map(|rank| ends.len() - place(&ends, rank)).sum::<usize>();
                ranks().for_each(|rank| ends.insert(place(&ends, rank), rank));
            }
        }
        crossings
    }

    /// Each slot's x. The first sweeps balance slots among their neighbours, and the rest line them up.
    fn place(&self) -> Vec<f64> {
        let mut xs = vec![0.0; self.slots.len()];
        for sweep in 0..PLACING_SWEEPS {
            for layer in self.sweep(sweep % 2) {
                let is_lining_up = sweep + 3 >= PLACING_SWEEPS;
                let side = is_lining_up.then_some(sweep % 2);
                let wishes = self.rows[layer].iter().map(|&slot| self.wish(slot, side, &xs));
                let placed = self.space_out(layer, &wishes.collect::<Vec<_>>());
                self.rows[layer].iter().zip(placed).for_each(|(&slot, x)| xs[slot] = x);
            }
        }
        xs
    }

    /// Where a slot would like to be, and how much: at the median of its neighbours, on one side or both.
    fn wish(&self, slot: usize, side: Option<usize>, xs: &[f64]) -> (f64, f64) {
        let joined = &self.slots[slot].joined;
        let mut ends: Vec<f64> = match side.filter(|&side| !joined[side].is_empty()) {
            Some(side) => joined[side].iter().map(|&end| xs[end]).collect(),
            None => joined.iter().flatten().map(|&end| xs[end]).collect(),
        };
        ends.sort_by(f64::total_cmp);
        let Some(last) = ends.len().checked_sub(1) else { return (xs[slot], 1.0) };
        let is_dead_end = joined.iter().any(Vec::is_empty);
        let weight = if is_dead_end { 0.2 } else { (joined[0].len() + joined[1].len()) as f64 };
        (f64::midpoint(ends[last / 2], ends[last.div_ceil(2)]), weight)
    }

    /// The xs nearest to the wishes that keep a row's slots apart, by pooling adjacent violators.
    fn space_out(&self, layer: usize, wishes: &[(f64, f64)]) -> Vec<f64> {
        let mut offsets = vec![0.0];
        for pair in self.rows[layer].windows(2) {
            let (left, right) = (&self.slots[pair[0]], &self.slots[pair[1]]);
            let gap = if left.is_line() || right.is_line() { 14.0 } else { 20.0 };
            offsets
                .push(offsets[offsets.len() - 1] + gap + f64::midpoint(left.size.x, right.size.x));
        }
        // Runs of slots that touch: how far each is shifted, its weight, and its length.
        let mut runs: Vec<(f64, f64, usize)> = Vec::new();
        for (&(x, weight), offset) in wishes.iter().zip(&offsets) {
            let mut run = (x - offset, weight, 1);
            while let Some(last) = runs.pop_if(|last| last.0 > run.0) {
                let weight = last.1 + run.1;
                run = ((last.0 * last.1 + run.0 * run.1) / weight, weight, last.2 + run.2);
            }
            runs.push(run);
        }
        let shifts =
            runs.into_iter().flat_map(|(shift, _, length)| std::iter::repeat_n(shift, length));
        shifts.zip(offsets).map(|(shift, offset)| shift + offset).collect()
    }

    /// The top and bottom of each layer. Lines that go far sideways get more room to bend in.
    fn bands(&self, xs: &[f64]) -> Vec<[f64; 2]> {
        let mut top = 0.0;
        let band = |row: &Vec<usize>| {
            let height = row.iter().map(|&slot| self.slots[slot].size.y).fold(0.0, f64::max);
            let swerves = row.iter().flat_map(|&slot| {
                self.slots[slot].joined[1].iter().map(move |&end| (xs[end] - xs[slot]).abs())
            });
            let band = [top, top + height];
            top += height + (16.0 + 1.5 * swerves.fold(0.0, f64::max).sqrt()).min(64.0);
            band
        };
        self.rows.iter().map(band).collect()
    }

    fn route(&self, part: &Part, link: usize, xs: &[f64], bands: &[[f64; 2]]) -> Vec<Point> {
        let path = &self.paths[link];
        let (step, compound) = (path[0], path[path.len() - 1]);
        let is_down = self.slots[step].layer < self.slots[compound].layer;
        let edge = |slot: usize, is_bottom: bool| {
            let [top, bottom] = bands[self.slots[slot].layer];
            let half = self.slots[slot].size.y / 2.0;
            f64::midpoint(top, bottom) + if is_bottom { half } else { -half }
        };
        let start = point(xs[step] + self.control_port(part, link, xs), edge(step, is_down));
        let mut route = vec![start];
        let mut reach = |to: Point| {
            let from = route[route.len() - 1];
            let middle = f64::midpoint(from.y, to.y);
            if to != from {
                route.extend([point(from.x, middle), point(to.x, middle), to]);
            }
        };
        let port = xs[compound] + self.port(part, link, xs);
        for pair in path.windows(2) {
            let [leaves, enters] = [pair[0], pair[1]].map(|slot| bands[self.slots[slot].layer]);
            let mut exit = point(xs[pair[0]], leaves[usize::from(is_down)]);
            if pair[0] == step && part.links[link].is_control {
                let y = if is_down { exit.y.max(start.y + 8.0) } else { exit.y.min(start.y - 8.0) };
                exit = point(start.x, y);
            }
            reach(exit);
            let (x, y) = (xs[pair[1]], enters[usize::from(!is_down)]);
            if pair[1] != compound {
                reach(point(x, y));
            } else if part.links[link].has_head() {
                // An arrowhead sits on a straight piece.
                let tip = edge(compound, !is_down);
                reach(point(port, if is_down { y.min(tip - 8.0) } else { y.max(tip + 8.0) }));
                reach(point(port, tip));
            } else {
                reach(point(port, y));
                reach(point(port, edge(compound, !is_down)));
            }
        }
        route
    }

    /// How far from its step's middle a link starts. Controls keep to either side of what flows through.
    fn control_port(&self, part: &Part, link: usize, xs: &[f64]) -> f64 {
        let step = part.links[link].step;
        if !part.links[link].is_control {
            return 0.0;
        }
        let away = |link: usize| xs[self.paths[link][1]] - xs[step];
        let is_nearer = |&&other: &&usize| {
            part.links[other].is_control
                && (away(other) < 0.0) == (away(link) < 0.0)
                && (away(other).abs(), other) < (away(link).abs(), link)
        };
        let nearer = part.links_at[step].iter().filter(is_nearer).count();
        let distance = (13.0 * (nearer + 1) as f64).min(part.sizes[step].x / 2.0 - 4.0);
        if away(link) < 0.0 { -distance } else { distance }
    }

    /// How far from its compound's middle a link ends. Links fan out unless they all end alike.
    fn port(&self, part: &Part, link: usize, xs: &[f64]) -> f64 {
        let compound = part.links[link].compound;
        let approach = |link: usize| self.paths[link][self.paths[link].len() - 2];
        let layer = self.slots[approach(link)].layer;
        let mut fellows = part.links_at[compound].clone();
        fellows.retain(|&other| self.slots[approach(other)].layer == layer);
        if fellows.iter().all(|&other| part.links[other].head == part.links[link].head) {
            return 0.0;
        }
        // Neighbours that end alike share a port, where there is no room for one each.
        fellows.sort_by(|&a, &b| xs[approach(a)].total_cmp(&xs[approach(b)]));
        let room = part.sizes[compound].x - 12.0;
        let is_crowded = room < 12.0 * fellows.len() as f64;
        let share = |&a: &usize, &b: &usize| is_crowded && part.links[a].head == part.links[b].head;
        let ports: Vec<&[usize]> = fellows.chunk_by(share).collect();
        let before = ports.iter().take_while(|port| !port.contains(&link)).count();
        (room / ports.len() as f64).min(16.0) * (before as f64 - (ports.len() - 1) as f64 / 2.0)
    }
}

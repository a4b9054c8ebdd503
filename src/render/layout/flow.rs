//! Which way is down? Gives each box of a connected part its layer.

use std::cmp::Reverse;

use super::{Link, Part};

/// Compounds get even layers and steps odd ones, so that no link stays within a layer.
pub(super) fn layers(part: &Part) -> Vec<usize> {
    let below = orient(part, &depths(part));
    let mut above = vec![Vec::new(); below.len()];
    for (node, lower) in below.iter().enumerate() {
        lower.iter().for_each(|&next| above[next].push(node));
    }
    let mut waiting: Vec<usize> = above.iter().map(Vec::len).collect();
    let mut order: Vec<usize> = part.nodes().filter(|&node| waiting[node] == 0).collect();
    let mut layers: Vec<usize> = part.nodes().map(|node| usize::from(part.is_step(node))).collect();
    let mut done = 0;
    while let Some(&node) = order.get(done) {
        done += 1;
        for &next in &below[node] {
            layers[next] = layers[next].max(layers[node] + 1);
            waiting[next] -= 1;
            order.extend((waiting[next] == 0).then_some(next));
        }
    }
    // Start from every box as high as it can be, and from every box as low, and keep the shorter lines.
    let bottom = layers.iter().max().map_or(0, |last| last + last % 2);
    let mut sunk: Vec<usize> = layers.iter().map(|layer| bottom + layer % 2).collect();
    for &node in order.iter().rev() {
        sunk[node] = below[node].iter().map(|&next| sunk[next] - 1).min().unwrap_or(sunk[node]);
    }
    let tighten = |mut layers: Vec<usize>| {
        for &node in order.iter().rev().filter(|&&node| below[node].len() >= above[node].len()) {
            let lowest = below[node].iter().map(|&next| layers[next] - 1).min();
            layers[node] = lowest.unwrap_or(layers[node]);
        }
        for &node in order.iter().filter(|&&node| above[node].len() >= below[node].len()) {
            let highest = above[node].iter().map(|&last| layers[last] + 1).max();
            layers[node] = highest.unwrap_or(layers[node]);
        }
        layers
    };
    let length = |layers: &[usize]| -> usize {
        part.links.iter().map(|link| layers[link.step].abs_diff(layers[link.compound])).sum()
    };
    std::cmp::min_by_key(tighten(layers), tighten(sunk), |layers| length(layers))
}

/// Each box's distance from the compound that the pathway most clearly flows away from.
fn depths(part: &Part) -> Vec<usize> {
    let merit = |root: usize| {
        let depths = part.distances(root);
        let vote = |link: &Link| {
            let agrees = (depths[link.compound] > depths[link.step]) == link.is_product;
            (if agrees { 1 } else { -1 }) * if link.reversible { 1 } else { 4 }
        };
        let votes: isize = part.links.iter().map(vote).sum();
        // A root at one end makes a narrow picture, and one in the middle a folded one.
        (votes + 3 * depths.iter().max().map_or(0, |&most| most as isize), Reverse(root))
    };
    let compounds = part.nodes().filter(|&node| !part.is_step(node));
    part.distances(compounds.max_by_key(|&root| merit(root)).unwrap_or(0))
}

/// The boxes just below each box. Steps point down unless they are reversible or would close a cycle.
fn orient(part: &Part, depths: &[usize]) -> Vec<Vec<usize>> {
    let descent = |step: usize| {
        let nearest = |side: bool| {
            let links = part.links_of(step).filter(|link| link.is_product == side);
            links.map(|link| depths[link.compound] as isize).min()
        };
        nearest(true).zip(nearest(false)).map_or(0, |(products, substrates)| products - substrates)
    };
    let is_reversible = |step: usize| part.links_of(step).all(|link| link.reversible);
    let mut steps: Vec<usize> = part.nodes().filter(|&node| part.is_step(node)).collect();
    steps.sort_by_key(|&step| {
        (descent(step) < 0 && !is_reversible(step), descent(step) == 0, depths[step])
    });

    let mut below = vec![Vec::new(); depths.len()];
    for step in steps {
        let side = |is_product: bool| -> Vec<usize> {
            let links = part.links_of(step).filter(|link| link.is_product == is_product);
            links.map(|link| link.compound).collect()
        };
        let (mut upper, mut lower) = (side(false), side(true));
        if is_reversible(step) && descent(step) < 0 {
            std::mem::swap(&mut upper, &mut lower);
        }
        if leads(&below, &lower, &upper) && !leads(&below, &upper, &lower) {
            std::mem::swap(&mut upper, &mut lower);
        }
        upper.into_iter().for_each(|compound| below[compound].push(step));
        for compound in lower {
            match leads(&below, &[compound], &[step]) {
                true => below[compound].push(step),
                false => below[step].push(compound),
            }
        }
    }
    below
}

/// Whether any of `goals` lies below any of `starts`.
fn leads(below: &[Vec<usize>], starts: &[usize], goals: &[usize]) -> bool {
    let (mut is_seen, mut open) = (vec![false; below.len()], starts.to_vec());
    while let Some(node) = open.pop() {
        if goals.contains(&node) {
            return true;
        }
        open.extend(
            below[node].iter().filter(|&&next| !std::mem::replace(&mut is_seen[next], true)),
        );
    }
    false
}

//! Main pairs: which substrate becomes which product?

use std::sync::Arc;

use super::currency::{CARRIERS, COUPLES, MEDIUM, Role};
use super::names::normalise;
use super::node::{MainPair, Node};
use super::structure::Formula;
use crate::error::{Error, ErrorKind, Result};

/// The most pairs in one reaction. A genome-scale model's biomass reaction has about a thousand.
const MOST_PAIRS: usize = 100_000;

/// Sets larger than this are paired in their order, without comparing every two members.
const LARGEST_COMPARED_SET: usize = 100;

type Side<'a> = Vec<&'a Arc<Node>>;

/// The main pairs from left to right: all pairs of the primaries where the source names them.
pub(super) fn main_pairs(
    sides: [&[Arc<Node>]; 2],
    primaries: [&[Arc<Node>]; 2],
) -> Result<Vec<MainPair>> {
    let width = |side: usize| -> usize {
        sides[side].iter().chain(primaries[side]).map(|node| node.alternatives().len()).sum()
    };
    let named =
        |side: usize| if primaries[side].is_empty() { width(side) } else { primaries[side].len() };
    if named(0).saturating_mul(named(1)) > MOST_PAIRS {
        let cause = format!("has more than {MOST_PAIRS} pairs of a substrate and a product");
        return Err(Error::new(ErrorKind::TooLarge, cause));
    }
    let mut carried = match primaries.iter().any(|named| named.is_empty()) {
        true => infer(sides.map(|side| side.iter().collect())),
        false => Default::default(),
    };
    for (carried, named) in carried.iter_mut().zip(primaries).filter(|(_, named)| !named.is_empty())
    {
        *carried = named.iter().collect();
    }
    let [left, right] = carried;
    let is_inferred = primaries.iter().all(|named| named.is_empty());
    let couples = if is_inferred { couple(&left, &right) } else { all_pairs(&left, &right) };

    let mut pairs: Vec<MainPair> = couples.into_iter().flat_map(|(a, b)| members(a, b)).collect();
    let mut seen = foldhash::HashSet::default();
    pairs.retain(|pair| {
        seen.insert((
            pair.substrate.id,
            pair.product.id,
            Arc::as_ptr(&pair.substrate.entity),
            Arc::as_ptr(&pair.product.entity),
        ))
    });
    Ok(pairs)
}

/// Sets aside currency compounds and carrier couples, as long as each side keeps something.
fn infer(mut sides: [Side<'_>; 2]) -> [Side<'_>; 2] {
    let has = |side: &Side<'_>, role| side.iter().any(|node| node.role == Some(role));
    let has_other = |side: &Side<'_>, role| side.iter().any(|node| node.role != Some(role));
    let drop = |side: &mut Side<'_>, role| {
        if has_other(side, role) {
            side.retain(|node| node.role != Some(role));
        }
    };
    let whole = sides.clone();
    for side in &mut sides {
        MEDIUM.into_iter().for_each(|role| drop(side, role));
        drop(side, Role::Gas);
    }
    for (a, b) in COUPLES.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]) {
        if !has(&sides[0], a) || !has(&sides[1], b) {
            continue;
        }
        // Electrons and ATP serve a reaction even if that leaves only ammonia, or for electrons oxygen.
        let keeps_something = |side: usize, role| {
            has_other(&sides[side], role)
                || (role == Role::Atp && has(&whole[side], Role::Gas))
                || (role.carries_electrons() && has_other(&whole[side], role))
        };
        if keeps_something(0, a)
            && keeps_something(1, b)
            && (has_other(&sides[0], a) || has_other(&sides[1], b))
        {
            for ((side, whole), role) in sides.iter_mut().zip(&whole).zip([a, b]) {
                if !has_other(side, role) {
                    side.clone_from(whole);
                }
                drop(side, role);
                MEDIUM.into_iter().for_each(|role| drop(side, role));
            }
        }
    }
    for side in &mut sides {
        CARRIERS.into_iter().for_each(|role| drop(side, role));
    }
    sides
}

fn all_pairs<'a>(left: &Side<'a>, right: &Side<'a>) -> Vec<(&'a Arc<Node>, &'a Arc<Node>)> {
    left.iter().flat_map(|&a| right.iter().map(move |&b| (a, b))).collect()
}

/// Pairs what is left. Where two compounds become two, each goes with the one that it resembles.
fn couple<'a>(left: &Side<'a>, right: &Side<'a>) -> Vec<(&'a Arc<Node>, &'a Arc<Node>)> {
    /// By how much one way of pairing must beat the other.
    const MARGIN: f64 = 0.25;
    let mut pairs = all_pairs(left, right);
    // What passes through unchanged, as in transport, pairs only with itself.
    let passes = |node: &Node, other: &Side<'_>| other.iter().any(|there| there.id == node.id);
    let is_converted =
        left.iter().any(|a| !passes(a, right)) && right.iter().any(|b| !passes(b, left));
    if is_converted || left.len() == right.len() {
        pairs.retain(|(a, b)| a.id == b.id || !(passes(a, right) || passes(b, left)));
    }
    if let [straight_a, crossed_a, crossed_b, straight_b] = pairs[..]
        && left.len() == 2
        && right.len() == 2
        && !pairs.iter().any(|(a, b)| a.is_macromolecule() || b.is_macromolecule())
    {
        let fit = |pairs: [(&Arc<Node>, &Arc<Node>); 2]| {
            pairs.iter().map(|(a, b)| resemblance(a, b)).sum::<f64>()
        };
        let (straight, crossed) = ([straight_a, straight_b], [crossed_a, crossed_b]);
        match fit(straight) - fit(crossed) {
            lead if lead > MARGIN => return straight.to_vec(),
            lead if lead < -MARGIN => return crossed.to_vec(),
            _ => {}
        }
    }
    pairs
}

/// A set of small molecules stands for its members, each paired with its counterpart.
fn members(left: &Arc<Node>, right: &Arc<Node>) -> Vec<MainPair> {
    let (left, right) = (left.alternatives(), right.alternatives());
    let pair = |a: usize, b: usize| MainPair {
        substrate: Arc::clone(left[a]),
        product: Arc::clone(right[b]),
    };
    let rounds = left.len().max(right.len());
    if left.len().min(right.len()) == 1 || rounds > LARGEST_COMPARED_SET {
        return (0..rounds).map(|round| pair(round % left.len(), round % right.len())).collect();
    }
    let mut ranked: Vec<(f64, usize, usize)> = (0..left.len())
        .flat_map(|a| (0..right.len()).map(move |b| (a, b)))
        .map(|(a, b)| (resemblance(left[a], right[b]) + if a == b { 0.1 } else { 0.0 }, a, b))
        .collect();
    ranked.sort_by(|x, y| y.0.total_cmp(&x.0));
    let mut paired = (vec![false; left.len()], vec![false; right.len()]);
    let mut pairs = Vec::new();
    // First one to one; then the larger set's remaining members take their best match.
    for needs_both in [true, false] {
        for &(_, a, b) in &ranked {
            let free = (!paired.0[a], !paired.1[b]);
            if if needs_both { free.0 && free.1 } else { free.0 || free.1 } {
                (paired.0[a], paired.1[b]) = (true, true);
                pairs.push(pair(a, b));
            }
        }
    }
    pairs
}

/// How likely it is that `b` is `a` converted, by carbon count and by name; 0 to 2.
fn resemblance(a: &Node, b: &Node) -> f64 {
    if a.id == b.id {
        return 2.0;
    }
    let carbons = |node: &Node| Some(Formula::parse(node.entity.formula.as_deref()?)?.carbons());
    let by_size = match (carbons(a), carbons(b)) {
        (Some(a), Some(b)) if a.max(b) > 0 => f64::from(a.min(b)) / f64::from(a.max(b)),
        _ => 0.5,
    };
    by_size + strsim::sorensen_dice(&normalise(&a.entity.name), &normalise(&b.entity.name))
}

//! The order in which a person reads a pathway: each step after those that feed it.

use std::collections::HashMap;

use pathdb::StepDescription;

/// A step, with the numbers of the compounds and proteins at its ends.
struct Link {
    takes: Vec<usize>,
    gives: Vec<usize>,
    /// Its catalysts and regulators, which an earlier step may have made.
    controls: Vec<usize>,
    both_ways: bool,
}

/// Sorts steps so that each follows those that make what it needs, unless they form a cycle. A cycle
/// starts where it is entered. Steps that are not connected keep their order.
pub fn sort_by_flow(steps: &mut Vec<StepDescription>) {
    let (mut links, things) = links(steps);
    turn_reversible_steps(&mut links, things);
    let mut unplaced: Vec<_> = steps.drain(..).map(Some).collect();
    steps.extend(order(&links, things).into_iter().filter_map(|place| unplaced[place].take()));
}

/// Main pairs link the steps that have them, so that ATP and water do not. Also counts the things.
fn links(steps: &[StepDescription]) -> (Vec<Link>, usize) {
    let mut keys = HashMap::new();
    for pair in steps.iter().flat_map(|step| &step.pairs) {
        keys.insert(&pair.substrate_name, &pair.substrate);
        keys.insert(&pair.product_name, &pair.product);
    }
    let mut numbers = HashMap::new();
    let mut number = |name| {
        let next = numbers.len();
        *numbers.entry(keys.get(name).copied().unwrap_or(name)).or_insert(next)
    };
    let mut links = Vec::new();
    for step in steps {
        let (takes, gives): (Vec<&String>, Vec<&String>) = if step.pairs.is_empty() {
            (step.inputs.iter().collect(), step.outputs.iter().collect())
        } else {
            step.pairs.iter().map(|pair| (&pair.substrate_name, &pair.product_name)).unzip()
        };
        // A compound that regulates a conversion with an EC number is feedback, and no part of the flow.
        let regulators = step.regulators.iter().filter(|_| step.ec.is_empty());
        let controls = step.catalysts.iter().chain(regulators.map(|regulator| &regulator.name));
        let [takes, gives, controls] = [takes, gives, controls.collect()].map(|names| {
            let mut things: Vec<usize> = names.into_iter().map(&mut number).collect();
            things.sort_unstable();
            things.dedup();
            things
        });
        links.push(Link { takes, gives, controls, both_ways: step.both_ways });
    }
    (links, numbers.len())
}

/// A source may write a reversible step either way round. Turns each that then joins more steps.
fn turn_reversible_steps(links: &mut [Link], things: usize) {
    let (mut taken, mut given) = (vec![0; things], vec![0; things]);
    let tally = |link: &Link, taken: &mut [i32], given: &mut [i32], change: i32| {
        link.takes.iter().for_each(|&thing| taken[thing] += change);
        link.gives.iter().for_each(|&thing| given[thing] += change);
    };
    for link in links.iter() {
        tally(link, &mut taken, &mut given, 1);
    }
    for link in links.iter_mut().filter(|link| link.both_ways) {
        tally(link, &mut taken, &mut given, -1);
        let joined_ends = |from: &[usize], to: &[usize]| {
            u8::from(from.iter().any(|&thing| given[thing] > 0))
                + u8::from(to.iter().any(|&thing| taken[thing] > 0))
        };
        if joined_ends(&link.gives, &link.takes) > joined_ends(&link.takes, &link.gives) {
            std::mem::swap(&mut link.takes, &mut link.gives);
        }
        tally(link, &mut taken, &mut given, 1);
    }
}

/// The reverse of the order in which a depth-first walk leaves the steps. That is a topological
/// order wherever there is one, and keeps each branch together.
fn order(links: &[Link], things: usize) -> Vec<usize> {
    // The nodes are the steps, then the things, so a hub adds no more edges than it has steps.
    let steps = links.len();
    let mut next = vec![Vec::new(); steps + things];
    let mut is_made = vec![false; things];
    for (step, link) in links.iter().enumerate() {
        for &thing in link.takes.iter().chain(&link.controls) {
            next[steps + thing].push(step);
        }
        for &thing in link.gives.iter().filter(|thing| !link.takes.contains(thing)) {
            next[step].push(steps + thing);
            is_made[thing] = true;
        }
    }
    let parts = connected_parts(&next);

    let is_fed = |step: usize| links[step].takes.iter().any(|&thing| is_made[thing]);
    let is_entry = |step: usize| links[step].takes.iter().any(|&thing| !is_made[thing]);
    let starts = (0..steps).rev().filter(|&step| !is_fed(step));
    let entries = (0..steps).filter(|&step| is_entry(step));
    let (mut is_seen, mut left) = (vec![false; next.len()], Vec::new());
    for start in starts.chain(entries).chain(0..steps) {
        let mut path = Vec::new();
        if !std::mem::replace(&mut is_seen[start], true) {
            path.push(start);
        }
        while let Some(&node) = path.last() {
            match next[node].pop() {
                Some(onward) if !std::mem::replace(&mut is_seen[onward], true) => path.push(onward),
                Some(_) => {}
                None => left.extend(path.pop().filter(|&node| node < steps)),
            }
        }
    }
    left.reverse();
    left.sort_by_key(|&step| parts[step]);
    left
}

/// For each node, the first node that it is connected with.
fn connected_parts(next: &[Vec<usize>]) -> Vec<usize> {
    let mut neighbours = next.to_vec();
    for (node, onward) in next.iter().enumerate() {
        onward.iter().for_each(|&other| neighbours[other].push(node));
    }
    let mut parts = vec![usize::MAX; next.len()];
    for first in 0..next.len() {
        let mut waiting = vec![first];
        while let Some(node) = waiting.pop() {
            if parts[node] == usize::MAX {
                parts[node] = first;
                waiting.extend(&neighbours[node]);
            }
        }
    }
    parts
}

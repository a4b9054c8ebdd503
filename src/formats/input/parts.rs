//! One large text, parsed in parts on all cores.
//!
//! The text is cut where a record seems to end. That is only a guess, which parsing proves: a part
//! that starts at a record's start and parses to its end has ended between two records, so the next
//! one starts at a record's start too. The first part that fails goes back to the text with all that
//! follow it, and the caller reads on alone. So every error is found just as on one thread.

use rayon::prelude::*;

use super::text::{Part, Text};
use crate::error::Result;

/// A longer part is not looked for. Two rounds of parts must stay below the limit on one record.
const LONGEST_PART: usize = 1 << 20;
const ROUND_BYTES: usize = 4 << 20;
const PARTS_PER_THREAD: usize = 16;

/// How the large files of a load are read. It changes no result.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Splitting {
    /// The least length of a part.
    pub part_bytes: usize,
    /// Whether the host has promised that no file changes, so that files may be mapped.
    pub may_map: bool,
}

impl Default for Splitting {
    fn default() -> Self {
        Self { part_bytes: 128 << 10, may_map: false }
    }
}

/// How to find the ends of records without parsing them.
pub(crate) struct Boundaries<'b> {
    /// The first place in some text at which a record seems to have ended.
    pub first_in: &'b dyn Fn(&[u8]) -> Option<usize>,
    /// What follows the last record, unless that is the end of the file.
    pub closing: Option<&'b str>,
}

impl<'a> Text<'a> {
    /// Runs `parse` in parallel on parts of what follows, and hands `take` the results in order.
    ///
    /// The text must stand between two records, and does so again afterwards: the caller reads what
    /// is left, which may be everything. `parse` must fail unless its part ends between two records.
    pub fn parse_parts<T: Send>(
        &mut self,
        boundaries: &Boundaries<'_>,
        parse: impl Fn(&mut Text<'_>) -> Result<T> + Sync,
        mut take: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let origin = self.origin.clone();
        let parse = |part: &Part<'_>| parse(&mut Text::of_part(part, origin.clone())).ok();
        let (mut round, mut parsed) = (self.cut_round(boundaries), Vec::new());
        while !round.is_empty() {
            let mut results: Vec<Option<T>> = Vec::new();
            // While one round is parsed, this thread takes in the last and reads or unpacks the next.
            let next = rayon::in_place_scope(|scope| {
                scope.spawn(|_| results = round.par_iter().map(parse).collect());
                parsed.drain(..).try_for_each(&mut take).map(|()| self.cut_round(boundaries))
            })?;
            parsed.extend(results.into_iter().map_while(|result| result));
            if parsed.len() < round.len() {
                round.extend(next);
                self.put_back(&round[parsed.len()..]);
                break;
            }
            round = next;
        }
        parsed.into_iter().try_for_each(take)
    }

    /// Enough parts to keep every thread busy, if there are that many.
    fn cut_round(&mut self, boundaries: &Boundaries<'_>) -> Vec<Part<'a>> {
        let (mut round, mut bytes) = (Vec::new(), 0);
        // Asking for the number of threads starts them, which a small file is spared.
        while bytes < ROUND_BYTES
            && let Some(length) = self.next_boundary(boundaries)
            && let threads @ 2.. = rayon::current_num_threads()
            && round.len() < threads * PARTS_PER_THREAD
        {
            round.push(self.take_part(length));
            bytes += length;
        }
        round
    }

    /// The length of the next part. The last records make none.
    fn next_boundary(&mut self, boundaries: &Boundaries<'_>) -> Option<usize> {
        let least = self.part_bytes.max(1);
        let mut wanted = least.saturating_add(least / 16);
        while wanted <= LONGEST_PART {
            let ahead = self.look_ahead(wanted);
            let is_in = |closing: &str| memchr::memmem::find(ahead, closing.as_bytes()).is_some();
            if ahead.len() < wanted || boundaries.closing.is_some_and(is_in) {
                return None;
            }
            if let Some(place) = (boundaries.first_in)(&ahead[least..]) {
                return Some(least + place);
            }
            wanted *= 2;
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;
    use crate::formats::input::Origin;

    #[test]
    fn parts_are_taken_in_order_until_one_fails_and_the_rest_is_left() {
        let content: String = (1..=100_000).map(|number| format!("{number}\n")).collect();
        let numbers = |text: &mut Text<'_>, faulty: u64| {
            let mut numbers = Vec::new();
            while let Some((number, line)) = text.next_line()? {
                assert_eq!(number.to_string(), line);
                if number == faulty {
                    return Err(Error::input("a fault"));
                }
                numbers.push(number);
            }
            Ok(numbers)
        };
        let check = |mut text: Text<'_>| {
            text.part_bytes = 600;
            let first_in = &|bytes: &[u8]| Some(memchr::memchr(b'\n', bytes)? + 1);
            let mut all = Vec::new();
            let take = |part: Vec<u64>| {
                all.extend(part);
                Ok(())
            };
            let boundaries = Boundaries { first_in, closing: None };
            text.parse_parts(&boundaries, |part| numbers(part, 50_000), take).unwrap();
            assert!((49_890..50_000).contains(&all.len()), "{} in parts", all.len());
            all.extend(numbers(&mut text, 0).unwrap());
            assert!(all.into_iter().eq(1..=100_000));
            assert_eq!(text.offset(), content.len() as u64);
        };
        let origin = Origin { name: "numbers".into(), named: true };
        rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap().install(|| {
            check(Text::new(&mut content.as_bytes(), origin.clone()).unwrap());
            check(Text::in_place(&content, &|_| Ok(()), origin.clone()).unwrap());
        });
    }
}

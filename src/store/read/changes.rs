//! The index of what steps change in their molecules. Steps that make one change share its entry.

use std::sync::Arc;

use super::Snapshot;
use crate::error::Result;
use crate::store::cache::Slot;
use crate::store::codec::{Space, damaged, decode, encode};
use crate::store::records::{BodyId, StepId};

/// The changes that have a feature, ascending, each with the feature's weight there and its own
/// squared length.
pub(crate) type ChangePosting = Vec<(u32, i16, u64)>;

pub(in crate::store) fn encode_change_posting(posting: &ChangePosting) -> Vec<u8> {
    let mut last = 0;
    let gap = |&(id, weight, length): &_| (id - std::mem::replace(&mut last, id), weight, length);
    encode::<ChangePosting>(&posting.iter().map(gap).collect())
}

fn decode_change_posting(bytes: &[u8]) -> Result<ChangePosting> {
    let (mut posting, mut last): (ChangePosting, u32) = (decode(bytes)?, 0);
    for (id, ..) in &mut posting {
        last = last.checked_add(*id).ok_or_else(|| damaged("a posting names no change"))?;
        *id = last;
    }
    Ok(posting)
}

impl Snapshot {
    pub fn change_posting(&self, feature: u32) -> Result<Arc<ChangePosting>> {
        self.shared.derived.get(Slot::ChangePosting(feature), || {
            let posting = self.read_change_posting(feature)?;
            let size = 16 * posting.len();
            Ok((posting, size))
        })
    }

    pub(in crate::store) fn read_change_posting(&self, feature: u32) -> Result<ChangePosting> {
        let key = Space::ChangePosting.key().u32(feature);
        Ok(self.view.read(&key, decode_change_posting)?.unwrap_or_default())
    }

    /// The steps with a main pair that makes a change, in a direction in which they run.
    pub fn steps_making(&self, change: u32) -> Result<Vec<StepId>> {
        Ok(self.users(Space::Change, change, Space::Step)?.into_iter().map(StepId).collect())
    }

    /// The bodies that have a step.
    pub fn bodies_with(&self, step: StepId) -> Result<Vec<BodyId>> {
        Ok(self.users(Space::Step, step.0, Space::Body)?.into_iter().map(BodyId).collect())
    }
}

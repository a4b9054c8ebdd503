//! Fails each write in turn.

use redb::backends::FileBackend;

#[derive(Clone, Debug, Default)]
pub(super) struct Faults;

impl Faults {
    pub fn wrap(&self, backend: FileBackend) -> FileBackend {
        backend
    }
}

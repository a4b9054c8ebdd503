//! `pathdb align`.

use super::context::{Context, Failure, Outcome};

#[derive(clap::Args)]
pub struct Align {}

impl Align {
    pub fn run(self, _: &mut Context) -> Outcome {
        Err(Failure::Usage("align is not available yet".to_owned()))
    }
}

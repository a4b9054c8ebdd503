//! `pathdb network`.

use super::context::{Context, Failure, Outcome};

#[derive(clap::Args)]
pub struct Network {}

impl Network {
    pub fn run(self, _: &mut Context) -> Outcome {
        Err(Failure::Usage("network is not available yet".to_owned()))
    }
}

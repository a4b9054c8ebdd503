//! What the pathway aligners guarantee.

mod campways;
mod command_line;
mod generate;
mod limits;
mod mimo;
mod plain;
#[allow(dead_code, reason = "the benchmark reads more of the measures")]
mod quality;
mod real_data;

//! What the engine guarantees, through its public API and its command. One module a guarantee.

mod any_history;
mod chemistry;
mod command_line;
mod common;
mod concurrent_access;
mod damage_is_detected;
mod format_1_opens;
mod format_2_opens;
mod genes;
mod identity;
mod kills_lose_nothing;
mod load_order;
mod planner;
mod real_data;
mod search_equals_brute_force;
mod term_lookup;
mod transactions;
mod tutorial;

//! The command that looks for pathways by term or by gene.

use clap::{ArgGroup, Args};
use pathdb::{Pattern, TermQuery};

use super::context::{Context, Filters, Outcome};
use super::inspect::print_pathways;

#[derive(Args)]
#[command(group(ArgGroup::new("what").required(true).multiple(true)))]
pub struct Find {
    /// Terms that a pathway must have, such as 'pyruvate:1.1.1:*'; * is anything. Or genes, such as TP53
    #[arg(value_name = "S:E:P", group = "what", value_parser = term_or_member)]
    terms: Vec<Pattern>,
    /// The substrate of one more term: a name, an id or a structure
    #[arg(long, group = "what")]
    substrate: Option<String>,
    /// Its EC number, the start of it, or - for none
    #[arg(long, group = "what", value_parser = enzyme)]
    enzyme: Option<Pattern>,
    /// Its product
    #[arg(long, group = "what")]
    product: Option<String>,
    /// One of the terms is enough
    #[arg(long)]
    any: bool,
    /// A term that it must not have; may be repeated
    #[arg(long, value_name = "S:E:P", group = "what", value_parser = term_or_member)]
    not: Vec<Pattern>,
    #[command(flatten)]
    filters: Filters,
}

/// An id has at most one colon, and no star.
fn term_or_member(text: &str) -> pathdb::Result<Pattern> {
    let is_name = text.matches(':').count() < 2 && !text.contains('*');
    if is_name { Ok(Pattern::member(text)) } else { text.parse() }
}

fn enzyme(text: &str) -> pathdb::Result<Pattern> {
    if matches!(text, "*" | "-") {
        format!("*:{text}:*").parse()
    } else {
        Ok(Pattern::new().enzyme(text.parse()?))
    }
}

impl Find {
    pub fn run(mut self, context: &mut Context) -> Outcome {
        let mut by_fields = self.enzyme.unwrap_or_default();
        if let Some(substrate) = self.substrate {
            by_fields = by_fields.substrate(substrate);
        }
        if let Some(product) = self.product {
            by_fields = by_fields.product(product);
        }
        if by_fields != Pattern::new() {
            self.terms.push(by_fields);
        }
        let mut query = TermQuery::new().filter(self.filters.filter());
        for term in self.terms {
            query = if self.any { query.with_any(term) } else { query.with(term) };
        }
        for term in self.not {
            query = query.without(term);
        }
        let found = context.read()?.find(&query)?;
        context.warn(&found.warnings);
        print_pathways(context, &found.pathways)
    }
}

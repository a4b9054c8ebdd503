//! The command that looks for pathways by term or by gene, and for reactions by what they change.

use clap::{ArgGroup, Args};
use pathdb::{Pattern, ReactionOptions, SimilarReaction, TermQuery};

use super::context::{Context, Failure, Filters, Outcome};
use super::inspect::print_pathways;
use super::output::{Style, join, row};

#[derive(Args)]
#[command(group(ArgGroup::new("what").required(true).multiple(true)))]
pub struct Find {
    /// Terms that a pathway must have, such as 'pyruvate:1.1.1:*'; * is anything. Or genes, such as TP53
    #[arg(value_name = "S:E:P", group = "what", value_parser = wanted)]
    terms: Vec<Wanted>,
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
    /// Instead, rank the stored reactions by their likeness to this one: "CCCO > CCC=O"
    #[arg(
        long,
        value_name = "REACTION",
        group = "what",
        visible_alias = "reaction",
        alias = "chain"
    )]
    like: Option<String>,
    /// The most reactions [default: 10]
    #[arg(long, value_name = "N")]
    top: Option<usize>,
    #[command(flatten)]
    filters: Filters,
}

#[derive(Clone)]
enum Wanted {
    Term(Pattern),
    Reaction(String),
}

/// A name may hold an arrow, as (1->4)-glucan does, but not one with spaces or between structures.
fn wanted(text: &str) -> pathdb::Result<Wanted> {
    let has_arrow =
        text.contains(">>") || text.contains("> ") || (text.contains('>') && !text.contains("->"));
    let is_term = text.contains(":*") || text.contains("*:");
    if has_arrow && !is_term {
        Ok(Wanted::Reaction(text.to_owned()))
    } else {
        term_or_member(text).map(Wanted::Term)
    }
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
    pub fn run(self, context: &mut Context) -> Outcome {
        let (mut terms, mut reactions) = (Vec::new(), Vec::from_iter(self.like));
        for wanted in self.terms {
            match wanted {
                Wanted::Term(term) => terms.push(term),
                Wanted::Reaction(reaction) => reactions.push(reaction),
            }
        }
        let mut by_fields = self.enzyme.unwrap_or_default();
        if let Some(substrate) = self.substrate {
            by_fields = by_fields.substrate(substrate);
        }
        if let Some(product) = self.product {
            by_fields = by_fields.product(product);
        }
        if by_fields != Pattern::new() {
            terms.push(by_fields);
        }
        match &reactions[..] {
            [] if self.top.is_none() => {}
            [] => return Err(Failure::Usage("--top goes with --like".to_owned())),
            [reaction] if terms.is_empty() && self.not.is_empty() => {
                let options = ReactionOptions::new()
                    .filter(self.filters.filter())
                    .top(self.top.unwrap_or(10));
                let found = context.read()?.similar_reactions(reaction, &options)?;
                context.warn(&found.warnings);
                return print_reactions(context, &found.reactions);
            }
            _ => return Err(Failure::Usage("give one reaction, or else terms".to_owned())),
        }
        let mut query = TermQuery::new().filter(self.filters.filter());
        for term in terms {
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

fn print_reactions(context: &mut Context, reactions: &[SimilarReaction]) -> Outcome {
    let out = &mut context.out;
    if matches!(out.style, Style::Json) {
        return Ok(reactions.iter().try_for_each(|reaction| out.json(reaction))?);
    }
    if reactions.is_empty() && matches!(out.style, Style::Human) {
        return Ok(out.line("No stored reaction makes such a change.")?);
    }
    let rows = reactions.iter().map(|reaction| {
        let first = reaction.pathways.iter().take(1);
        row![
            format!("{:.3}", reaction.likeness),
            reaction.id,
            join(&reaction.enzymes, " "),
            if reaction.reversed { "backwards" } else { "forwards" },
            reaction.pathway_count,
            join(first.map(|pathway| format!("{}:{}", pathway.source, pathway.id)), ""),
            format!("{} > {}", reaction.substrates.join(" + "), reaction.products.join(" + "))
        ]
    });
    Ok(out.table(
        &["likeness", "reaction", "enzymes", "runs", "pathways", "first", "conversion"],
        rows,
    )?)
}

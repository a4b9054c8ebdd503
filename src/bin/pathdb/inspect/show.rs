//! The command that shows one pathway.

use std::io;

use clap::Args;
use pathdb::picture::Picture;
use pathdb::{Description, Effect, StepDescription, StepKind, Target};

use super::super::context::{Context, Outcome};
use super::super::output::{Out, Style, count, first_few, join, row};
use super::super::pictures::Pictures;
use super::sort_by_flow;

/// How many enzymes, or regulators of one sign, are named under a step.
const MOST_NAMES: usize = 5;

#[derive(Args)]
pub struct Show {
    /// source:id, an id, a name or a file
    pathway: String,
    #[command(flatten)]
    pictures: Pictures,
}

impl Show {
    pub fn run(self, context: &mut Context) -> Outcome {
        let target = Target::argument(&self.pathway);
        let pathway = context.read_for([&target])?.describe(target)?;
        context.warn(&pathway.warnings);
        if !self.pictures.write(context, |_| Ok(Picture::pathway(&pathway)))? {
            return Ok(());
        }
        let out = &mut context.out;
        match out.style {
            Style::Json => out.json(&pathway)?,
            Style::Tsv => {
                let rows = pathway.steps.iter().map(|s| {
                    row![s.id, s.name, join(&s.ec, " "), s.equation, s.catalysts.join("; ")]
                });
                out.table(&["step", "name", "ec", "equation", "catalysts"], rows)?;
            }
            Style::Human => print_pathway(out, pathway)?,
        }
        Ok(())
    }
}

fn print_pathway(out: &mut Out, mut pathway: Description) -> io::Result<()> {
    let colon = if pathway.source.is_empty() { "" } else { ":" };
    let name = if pathway.name == pathway.id { "" } else { &pathway.name };
    out.line(format!("{}{colon}{}  {name}", pathway.source, pathway.id).trim_end())?;
    let facts = [
        ("organism", pathway.organism.as_slice()),
        ("also called", &pathway.synonyms),
        ("categories", &pathway.categories),
        ("parts", &pathway.sub_pathways),
        ("rule", pathway.rule.as_slice()),
    ];
    for (title, values) in facts.into_iter().filter(|(_, values)| !values.is_empty()) {
        out.line(format_args!("  {title}: {}", values.join("; ")))?;
    }
    if pathway.rule.is_some() {
        out.line("    (a space is \"then\", a comma \"or\", + joins subunits, - is optional)")?;
    }

    sort_by_flow(&mut pathway.steps);
    let mut rows = Vec::new();
    for step in &pathway.steps {
        let more = if step.ec.len() > 2 { " …" } else { "" };
        let sign = match step.kind {
            StepKind::Activation => "+",
            StepKind::Inhibition => "-",
            _ => "",
        };
        rows.push(row![step.id, join(step.ec.iter().take(2), " ") + more, sign, step.equation]);
        let remarks = remarks(step);
        if !remarks.is_empty() {
            rows.push(row!["", "", "", format!("  {}", remarks.join("; "))]);
        }
    }
    if !rows.is_empty() {
        out.line("")?;
        out.table(&["step", "EC", "sign", "equation"], rows)?;
    }

    if !pathway.members.is_empty() {
        let place = if pathway.steps.is_empty() { "" } else { " in no step" };
        out.line("")?;
        out.line(format_args!("{}{place}:", count(pathway.members.len(), "member")))?;
        out.paragraph(&pathway.members)?;
    } else if pathway.steps.is_empty() {
        out.line("It has no steps and no members.")?;
    }
    Ok(())
}

/// What the equation does not say.
fn remarks(step: &StepDescription) -> Vec<String> {
    let mut remarks = Vec::new();
    // An EC number says as much as a name. Otherwise the name may be all that tells how a step acts.
    let is_said = ["", "activation", "inhibition", "binding/association", &step.id];
    if step.ec.is_empty() && !is_said.contains(&step.name.as_str()) {
        remarks.push(step.name.clone());
    }
    if step.spontaneous {
        remarks.push("spontaneous".to_owned());
    }
    if !step.catalysts.is_empty() {
        remarks.push(format!("by {}", first_few(&step.catalysts, MOST_NAMES)));
    }
    for (effect, verb) in [
        (Effect::Activates, "activated"),
        (Effect::Inhibits, "inhibited"),
        (Effect::Modulates, "regulated"),
    ] {
        let regulators = step.regulators.iter().filter(|regulator| regulator.effect == effect);
        let names = first_few(regulators.map(|regulator| &regulator.name), MOST_NAMES);
        if !names.is_empty() {
            remarks.push(format!("{verb} by {names}"));
        }
    }
    remarks
}

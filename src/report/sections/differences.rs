//! Whether type, flexibility and machine-dependent times act alike on each two backends.

use super::{MOST_OPEN, name_of};
use crate::report::document::{Block, Table};
use crate::report::evaluation::Evaluation;
use crate::report::statistics::fewest_pairs;
use crate::report::verdicts::{Difference, Influence, MEASURES, interactions};
use crate::study::Measure;

pub(super) fn blocks(evaluation: &Evaluation) -> Vec<Block> {
    if !evaluation.has_contrasts() || evaluation.results.backends.len() < 2 {
        return Vec::new();
    }
    let text = Block::text(
        "The paper assumes that what it found for CP holds for MIP and SAT too. \
         Here each contrast's effect on one backend is tested against its effect on another, base by base, with Holm's correction within a cell. \
         \"Size\" means that some effect is larger for one of them by at least the margin, which a backend that is better everywhere can bring about. \
         \"Beyond the start\" means that their own effects differ in the same way. \
         \"Direction\" means that what is easier for one is harder for the other. \
         \"Not measurable\" means that most of one backend's results are zero, censored or within the clock's noise. The file interactions.csv has the figures.",
    );
    let mut blocks = vec![text];
    // Flexibility has the most contrasts: one for each cell above the least factor.
    let groups = evaluation.judged();
    let grid = &groups[0].subjects[0].grid;
    let needed = fewest_pairs(
        grid.rows().len() * (grid.factors().len() - 1),
        evaluation.results.analysis.level,
    );
    if groups.iter().any(|group| group.base_count() < needed) {
        blocks.push(Block::text(format!(
            "With fewer than {needed} base instances of a shape, some of these tests cannot reach significance."
        )));
    }
    let tables = MEASURES.into_iter().map(|measure| table(evaluation, measure)).collect();
    if groups.len() > MOST_OPEN {
        blocks.push(Block::folded("Each two backends", tables));
    } else {
        blocks.extend(tables);
    }
    blocks
}

fn table(evaluation: &Evaluation, measure: Measure) -> Block {
    let mut rows = Vec::new();
    for group in &evaluation.groups {
        for [first, second] in group.pairs() {
            let all = interactions(
                &first.findings,
                &second.findings,
                measure,
                &evaluation.results.analysis,
            );
            let strongest = |influence: Influence| {
                let of_it = all.iter().filter(|interaction| interaction.influence == influence);
                of_it.map(|interaction| interaction.difference).max()
            };
            let found = Influence::ALL.map(strongest);
            if found.iter().flatten().any(|&difference| difference != Difference::NotMeasurable) {
                let names = [&group.name, first.name, second.name].map(str::to_owned);
                let cells =
                    found.map(|found| found.map_or("-".to_owned(), |found| found.to_string()));
                rows.push(names.into_iter().chain(cells).collect());
            }
        }
    }
    if rows.is_empty() {
        return Block::text(format!(
            "No effect on {} is measurable for two backends.",
            name_of(measure, evaluation.results)
        ));
    }
    let header = ["Shops", "First", "Second"].map(str::to_owned);
    Table::block(
        &format!("differences-{measure}"),
        format!(
            "How the effects on {} differ. A pair for which none is measurable is left out.",
            name_of(measure, evaluation.results)
        ),
        6,
        header
            .into_iter()
            .chain(Influence::ALL.map(|influence| format!("Effect of {}", influence.name()))),
        rows,
    )
}

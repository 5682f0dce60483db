//! Fills the chart by span width. Cells of one width are independent, so they run side by side.

use super::cell::CellBuilder;
use super::{Budget, Context, Forest, Kind};
use crate::grammar::{Limit, Pass};

pub fn fill<'a>(context: Context<'a, '_>, budget: &mut Budget) -> Result<Forest<'a>, Limit> {
    if context.workers.grammar.layout.packing.is_none() {
        return fill_once(context, budget, Pass::Exact);
    }
    match fill_once(context, budget, Pass::Chart) {
        // What would stop the rule may be among the things that the restrictor drops.
        Err(limit @ Limit::SelfFeeding(_)) => {
            fill_once(context, budget, Pass::Exact).or(Err(limit))
        }
        filled => filled,
    }
}

fn fill_once<'a>(
    context: Context<'a, '_>,
    budget: &mut Budget,
    pass: Pass,
) -> Result<Forest<'a>, Limit> {
    let length = context.lattice.length;
    let mut forest = Forest { cells: Vec::new(), pass, length, roots: Vec::new() };
    for width in 0..=length {
        let cells = forest.cells_of_width(width);
        let built = context.map(0..cells.len(), |worker, arena, start| {
            CellBuilder::new(&forest, context.lattice, worker, arena, budget, cells.start + start)
                .build(start, start + width)
        })?;
        for (cell, cost) in built {
            budget.spend(cost)?;
            forest.cells.push(cell);
        }
    }
    forest.roots = context.workers.with(|worker| {
        let spanning = forest.items(0, length).filter(|(_, item)| item.kind == Kind::Complete);
        Ok(spanning
            .filter(|(_, item)| worker.accepted(item.signs).is_some())
            .map(|(id, _)| id)
            .collect())
    })?;
    Ok(forest)
}

//! The critical-difference diagram: mean ranks, with bars over those that cannot be told apart.

use anyhow::Result;
use itertools::Itertools;
use plotters::prelude::*;

use super::{Plot, numbers};
use crate::render::plot::axis::Axis;
use crate::render::plot::{COLOURS, draw, short_label, width_of};
use crate::render::table::{Cell, three_digits};
use crate::report::comparisons::{Side, complete_blocks, sides};
use crate::report::measures::Measure;
use crate::report::results::Results;
use crate::stats::{SIGNIFICANCE, friedman};

const MOST_ALGORITHMS: usize = 30;
const ROW_HEIGHT: u32 = 30;

/// There is no plot for fewer than three algorithms, or for too many to draw.
pub(in crate::report) fn critical_difference(results: &Results) -> Result<Option<Plot>> {
    let count = results.study.algorithms.len();
    if !(3..=MOST_ALGORITHMS).contains(&count) {
        return Ok(None);
    }
    let sides = sides(results, &results.each_instance());
    let blocks = complete_blocks(&sides, Measure::DeltaAverage);
    let Some(test) = friedman::test(&blocks) else { return Ok(None) };
    let difference = friedman::critical_difference(count, blocks.len());
    let ranked = test.mean_ranks.iter().zip(&sides).sorted_by(|a, b| a.0.total_cmp(b.0));
    let (ranks, labels): (Vec<f64>, Vec<_>) =
        ranked.map(|(rank, side)| (rank, short_label(&side.label))).unzip();
    let is_significant = test.p_value < SIGNIFICANCE;
    let groups = groups(&ranks, if is_significant { difference } else { f64::INFINITY });
    let caption = format!(
        "Mean ranks by Δavg over the instances; 1 is the best. A bar joins those that Nemenyi's \
         test cannot tell apart at 0.05: its critical difference is {}. Friedman's test gives \
         p = {}{}.",
        three_digits(difference),
        three_digits(test.p_value),
        if is_significant { "" } else { ", so all are joined" }
    );
    let svg = diagram(&ranks, &labels, &groups)?;
    let row = |(side, &rank): (&Side, &f64)| {
        vec![Cell::text(&side.label), rank.into(), difference.into()]
    };
    let rows = sides.iter().zip(&test.mean_ranks).map(row);
    let numbers = numbers(&["algorithm", "mean_rank", "critical_difference"], rows);
    Ok(Some(Plot {
        name: "critical_difference",
        title: "Critical difference",
        caption,
        svg,
        numbers,
    }))
}

/// The first and last places of each longest run of ascending `ranks` within `difference`.
fn groups(ranks: &[f64], difference: f64) -> Vec<[usize; 2]> {
    let last = |first: usize| ranks.partition_point(|rank| rank - ranks[first] <= difference) - 1;
    let runs = (0..ranks.len()).map(|first| [first, last(first)]);
    runs.dedup_by(|a, b| a[1] == b[1]).filter(|[first, last]| first < last).collect()
}

/// The bars have rows of their own at the top, and each rank hangs from them to its label's row.
fn diagram(ranks: &[f64], labels: &[String], groups: &[[usize; 2]]) -> Result<String> {
    let rows = ranks.len() + groups.len();
    let x = Axis::whole_numbers("mean rank", ranks.len());
    let blank = std::iter::repeat_n(String::new(), groups.len());
    let y = Axis::categories("", labels.iter().rev().cloned().chain(blank));
    let label_width = width_of(labels.iter()) + 30;
    draw((label_width + 620, 90 + ROW_HEIGHT * rows as u32), |canvas| {
        let mut chart = Axis::chart(canvas, &x, &y, label_width)?;
        let (top, colour) = (rows as f64 - 0.5, COLOURS[0]);
        for (row, &rank) in ranks.iter().rev().enumerate() {
            let corner = (rank, row as f64);
            chart
                .draw_series([PathElement::new([(1.0, corner.1), corner, (rank, top)], colour)])?;
            chart.draw_series([Circle::new(corner, 4, colour.filled())])?;
        }
        // A bar reaches a little past its ends, so that one over equal ranks shows too.
        let overhang = 0.008 * (ranks.len() - 1) as f64;
        chart.draw_series(groups.iter().zip(ranks.len()..).map(|(&[first, last], row)| {
            let ends = [ranks[first] - overhang, ranks[last] + overhang].map(|x| (x, row as f64));
            PathElement::new(ends, BLACK.stroke_width(5))
        }))?;
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bars_join_the_longest_runs_within_the_critical_difference() {
        assert_eq!(groups(&[1.0, 1.5, 1.9, 2.8, 5.0], 1.0), [[0, 2], [2, 3]]);
        assert_eq!(groups(&[1.0, 2.0, 3.0], f64::INFINITY), [[0, 2]]);
        assert!(groups(&[1.0, 2.0, 3.0], 0.5).is_empty());
    }
}

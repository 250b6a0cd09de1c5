//! The analysis of a factorial study (section 5.1).

use itertools::Itertools;

use super::comparisons::{Side, TEST_COLUMNS, TEST_NOTE, test_rows};
use super::measures::{Measure, Measures, Scored};
use super::results::Results;
use super::runs::parameter_column;
use super::tables::{INTERVAL_NOTE, MeasureColumns, interval_cells};
use crate::render::table::{Cell, INTERVAL_COLUMNS, Table};
use crate::stats::anova::{self, Factor, Source};
use crate::stats::duncan;
use crate::stats::wilcoxon::Alternative;

pub(super) const NO_VARIANCE: &str =
    "Every run has the same Δ, so there is no variance to analyse.";

/// A factor, with the value of each of its levels.
pub(super) struct Dimension {
    pub factor: Factor,
    pub values: Vec<f64>,
}

/// A level of a factor, as Duncan's test sees it.
pub(super) struct Level {
    pub factor: String,
    pub value: f64,
    pub measures: Measures,
    interval: [Cell; 2],
    /// The group is empty if there is no error term to test with.
    pub group: String,
}

pub(super) struct Factorial {
    pub deltas: Vec<f64>,
    /// The size of the network first, if it varies, and then the parameters.
    pub dimensions: Vec<Dimension>,
    pub plain: Vec<Source>,
    pub blocked: Vec<Source>,
    /// The levels are sorted by factor, and then by ascending mean.
    pub levels: Vec<Level>,
}

impl Factorial {
    /// Returns `None` while runs are missing, since the design is then out of balance.
    pub fn new(results: &Results) -> Option<Self> {
        let study = &results.stored.manifest.study;
        if results.missing > 0 || study.factorial_flaw().is_some() {
            return None;
        }
        let dimension = |name: &str, value: &dyn Fn(&Scored) -> f64| {
            let values =
                results.runs.iter().map(value).sorted_by(f64::total_cmp).dedup().collect_vec();
            let of = results
                .runs
                .iter()
                .map(|run| values.partition_point(|&level| level < value(run)))
                .collect();
            Dimension { factor: Factor { name: name.into(), levels: values.len(), of }, values }
        };
        let size =
            Some(dimension("nodes", &|scored| study.instances[scored.run.instance].nodes as f64))
                .filter(|size| size.values.len() > 1);
        let sizes = usize::from(size.is_some());
        let parameter = |name| {
            dimension(&parameter_column(results, name), &|scored| {
                study.algorithms[scored.run.algorithm].number(name).unwrap_or_default()
            })
        };
        let dimensions = size
            .into_iter()
            .chain(study.varied_parameters().into_iter().map(|(name, _)| parameter(name)))
            .collect_vec();

        let deltas = results.runs.iter().map(|run| run.delta).collect_vec();
        let factors = dimensions.iter().map(|dimension| dimension.factor.clone()).collect_vec();
        let plain = anova::factorial(&deltas, &factors);
        let instances = dimension("instance", &|scored| scored.run.instance as f64).factor;
        let blocked =
            anova::blocked(&deltas, factors[..sizes].first(), &instances, &factors[sizes..]);
        let levels = dimensions
            .iter()
            .flat_map(|dimension| levels(results, dimension, &plain[plain.len() - 1]))
            .collect();
        Some(Self { deltas, dimensions, plain, blocked, levels })
    }

    pub fn has_variance(&self) -> bool {
        self.plain.iter().any(|source| source.sum_of_squares > 0.0)
    }

    pub fn tables(&self) -> [Table; 3] {
        let plain = "As in the paper, every run counts as independent, though the same instances \
                     serve all the cells of a size.";
        let blocked = "Instances are blocks within size, and size is tested against instances. \
                       This is the sounder test of size.";
        [
            self.duncan_table(),
            self.anova_table("anova", "Analysis of variance of Δ", plain, &self.plain),
            self.anova_table(
                "anova_blocked",
                "Analysis of variance of Δ, with instances as blocks",
                blocked,
                &self.blocked,
            ),
        ]
    }

    fn anova_table(
        &self,
        name: &'static str,
        title: &'static str,
        note: &str,
        sources: &[Source],
    ) -> Table {
        let row = |source: &Source| {
            let test = source.test.map_or([None; 3], |test| {
                [test.f, test.p_value, test.partial_eta_squared].map(Some)
            });
            let sums = [
                Cell::text(&source.name),
                source.freedom.into(),
                source.sum_of_squares.into(),
                source.mean_square().into(),
            ];
            sums.into_iter().chain(test.map(Cell::from)).collect()
        };
        let note = if !self.has_variance() {
            NO_VARIANCE
        } else if sources.iter().all(|source| source.test.is_none()) {
            "The error term has no variance, so no F test can be made; more instances or \
             replications may give it some."
        } else {
            note
        };
        Table::new(name, title, note)
            .with_columns(["source", "df", "sum_sq", "mean_sq", "f", "p_value", "partial_eta_sq"])
            .with_rows(sources.iter().map(row))
    }

    fn duncan_table(&self) -> Table {
        let row = |Level { factor, value, measures, interval, group }: &Level| {
            let counts = [measures.runs, measures.hits, measures.infeasible, measures.failed]
                .map(Cell::from);
            let level = [
                Cell::text(factor),
                Cell::Given(*value),
                measures.cell(Measure::DeltaAverage),
                Cell::text(group),
            ];
            level
                .into_iter()
                .chain([measures.delta_std.into(), measures.cell(Measure::Time)])
                .chain(counts)
                .chain(interval.clone())
                .collect()
        };
        Table::new(
            "duncan",
            "Mean Δ by level, with Duncan's groups",
            format!(
                "Levels that share a letter do not differ at 0.05; group a has the lowest mean. \
                 {INTERVAL_NOTE}"
            ),
        )
        .with_columns([
            "factor",
            "level",
            "mean",
            "group",
            "delta_std",
            "t_avg",
            "runs",
            "hits",
            "infeasible",
            "failed",
        ])
        .with_columns(INTERVAL_COLUMNS)
        .with_rows(self.levels.iter().map(row))
        .with_legend("")
    }
}

fn levels(
    results: &Results,
    Dimension { factor, values }: &Dimension,
    error: &Source,
) -> Vec<Level> {
    let level = |(level, &value)| {
        let runs = results
            .runs
            .iter()
            .zip(&factor.of)
            .filter(move |(_, of)| **of == level)
            .map(|(run, _)| run);
        Level {
            factor: factor.name.clone(),
            value,
            measures: Measures::of(runs.clone()),
            interval: interval_cells(runs),
            group: String::new(),
        }
    };
    let mean = |level: &Level| level.measures.delta_avg.unwrap_or_default();
    let mut levels = values
        .iter()
        .enumerate()
        .map(level)
        .sorted_by(|a, b| mean(a).total_cmp(&mean(b)))
        .collect_vec();
    if let Some(mean_square) = error.mean_square() {
        let groups = duncan::groups(
            &levels.iter().map(mean).collect_vec(),
            levels[0].measures.runs,
            mean_square,
            error.freedom,
        );
        levels.iter_mut().zip(groups).for_each(|(level, group)| level.group = group);
    }
    levels
}

pub(super) fn design_points(results: &Results) -> Table {
    let (study, columns) = (&results.study, MeasureColumns::new(results));
    let varied = study.varied_parameters().into_iter().map(|(name, _)| name).collect_vec();
    let sizes = results.instances_by(|instance| instance.nodes);
    let row = |(instances, algorithm): (&Vec<usize>, usize)| {
        let levels = varied
            .iter()
            .map(|name| study.algorithms[algorithm].number(name).map(Cell::Given).into());
        [study.instances[instances[0]].nodes.into()]
            .into_iter()
            .chain(levels)
            .chain(columns.cells(&results.measures(instances, &[algorithm])))
            .collect()
    };
    Table::new("design_points", "At each design point", "")
        .with_columns(["nodes"])
        .with_columns(varied.iter().map(|name| parameter_column(results, name)))
        .with_columns(columns.names())
        .with_rows(sizes.iter().cartesian_product(0..study.algorithms.len()).map(row))
        .with_legend("")
}

/// Wilcoxon's test between each two levels of each parameter, paired by instance.
pub(super) fn level_tests(results: &Results) -> Table {
    let (algorithms, blocks) = (&results.study.algorithms, results.each_instance());
    let side = |name: &str, level: f64| {
        let at_level = algorithms
            .iter()
            .positions(|configuration| configuration.number(name) == Some(level))
            .collect_vec();
        Side::new(results, format!("{name}={level}"), &at_level, &blocks)
    };
    let sides = results
        .study
        .varied_parameters()
        .into_iter()
        .map(|(name, levels)| levels.into_iter().map(|level| side(name, level)).collect_vec())
        .collect_vec();
    let pairs = sides
        .iter()
        .flat_map(|levels| levels.iter().array_combinations())
        .map(|[first, second]| (first, second))
        .collect_vec();
    Table::new(
        "wilcoxon_levels",
        "Wilcoxon's signed-rank tests between levels, paired by instance",
        TEST_NOTE,
    )
    .with_columns(TEST_COLUMNS)
    .with_rows(test_rows(&pairs, &Measure::OF_THE_PAPER, Alternative::TwoSided))
}

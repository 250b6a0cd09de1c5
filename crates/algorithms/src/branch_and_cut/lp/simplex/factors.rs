//! The inverse of a basis, as sparse LU factors and a product of updates.

/// A pivot is at least this share of the largest entry left in its column.
const PIVOT_SHARE: f64 = 0.1;

/// A column with no larger entry left depends on those before it.
const SINGULAR: f64 = 1e-9;

/// Smaller entries are rounding, and would only fill the factors.
pub const TINY: f64 = 1e-13;

const NONE: usize = usize::MAX;

/// An index, and the coefficient there.
pub type Entry = (usize, f64);

/// Elementary matrices, each the identity but for the column of its pivot.
#[derive(Default)]
struct Etas {
    /// The pivot's index, one over its value, and where the other entries end.
    pivots: Vec<(usize, f64, usize)>,
    entries: Vec<Entry>,
}

impl Etas {
    fn truncate(&mut self, count: usize) {
        self.pivots.truncate(count);
        self.entries.truncate(self.pivots.last().map_or(0, |last| last.2));
    }

    /// Makes one matrix of the entries that have been added since the last.
    fn close(&mut self, index: usize, pivot: f64) {
        self.pivots.push((index, 1.0 / pivot, self.entries.len()));
    }

    #[inline]
    fn entries_of(&self, eta: usize) -> &[Entry] {
        let start = if eta == 0 { 0 } else { self.pivots[eta - 1].2 };
        &self.entries[start..self.pivots[eta].2]
    }

    fn solve(&self, vector: &mut [f64]) {
        let mut start = 0;
        for &(index, scale, end) in &self.pivots {
            if vector[index].abs() > TINY {
                let value = vector[index] * scale;
                vector[index] = value;
                self.entries[start..end]
                    .iter()
                    .for_each(|&(at, entry)| vector[at] -= entry * value);
            }
            start = end;
        }
    }

    fn solve_transposed(&self, vector: &mut [f64]) {
        for (eta, &(index, scale, _)) in self.pivots.iter().enumerate().rev() {
            let sum: f64 = self.entries_of(eta).iter().map(|&(at, entry)| entry * vector[at]).sum();
            vector[index] = (vector[index] - sum) * scale;
        }
    }
}

/// A basic column stands at the row of its pivot, so no vector is ever permuted.
#[derive(Default)]
pub struct Factors {
    lower: Etas,
    /// U is kept both ways, so that both solves can pass over zeros.
    upper_by_rows: Etas,
    upper_by_columns: Etas,
    updates: Etas,
    active: Active,
}

impl Factors {
    /// Factors as many of the `columns` as are independent, and returns the one for each row. The
    /// basis has minus the unit column for a row that gets none.
    pub fn factor<'a>(
        &mut self,
        rows: usize,
        columns: impl Iterator<Item = &'a [Entry]>,
    ) -> Vec<Option<usize>> {
        let Self { lower, upper_by_rows, upper_by_columns, updates, active } = self;
        for etas in [&mut *lower, upper_by_rows, upper_by_columns, updates] {
            etas.truncate(0);
        }
        active.load(rows, columns);
        let (mut column_of, mut row_of) = (vec![None; rows], vec![NONE; active.is_done.len()]);
        let mut upper = Etas::default();
        while let Some((row, column)) = active.next_pivot() {
            (column_of[row], row_of[column]) = (Some(column), row);
            active.eliminate(row, column, lower, &mut upper);
        }
        (0..rows).filter(|&row| column_of[row].is_none()).for_each(|row| upper.close(row, -1.0));

        let by_column = &mut active.columns;
        by_column.resize_with(by_column.len().max(rows), Vec::new);
        by_column[..rows].iter_mut().for_each(Vec::clear);
        for (eta, &(row, scale, _)) in upper.pivots.iter().enumerate() {
            for &(column, entry) in upper.entries_of(eta).iter().filter(|it| row_of[it.0] != NONE) {
                upper_by_rows.entries.push((row_of[column], entry));
                by_column[row_of[column]].push((row, entry));
            }
            upper_by_rows.pivots.push((row, scale, upper_by_rows.entries.len()));
        }
        for &(row, scale, _) in upper.pivots.iter().rev() {
            upper_by_columns.entries.extend(&by_column[row]);
            upper_by_columns.pivots.push((row, scale, upper_by_columns.entries.len()));
        }
        column_of
    }

    /// Multiplies a column by the inverse.
    pub fn solve(&self, vector: &mut [f64]) {
        self.lower.solve(vector);
        self.upper_by_columns.solve(vector);
        self.updates.solve(vector);
    }

    /// Multiplies a row by the inverse.
    pub fn solve_transposed(&self, vector: &mut [f64]) {
        self.updates.solve_transposed(vector);
        self.upper_by_rows.solve(vector);
        self.lower.solve_transposed(vector);
    }

    /// Puts a column, which `solve` has made into `solved`, in the place of `row`'s.
    pub fn replace(&mut self, row: usize, solved: &[f64]) {
        let entries = solved.iter().copied().enumerate();
        self.updates.entries.extend(entries.filter(|&(at, entry)| entry.abs() > TINY && at != row));
        self.updates.close(row, solved[row]);
    }

    pub fn updates(&self) -> usize {
        self.updates.pivots.len()
    }

    pub fn keep_updates(&mut self, count: usize) {
        self.updates.truncate(count);
    }
}

/// The part of the matrix that has no pivots yet. Rows hold only indices, and keep those of columns
/// that are done, so that the few dense rows cost nothing until their turn.
#[derive(Default)]
struct Active {
    columns: Vec<Vec<Entry>>,
    is_done: Vec<bool>,
    rows: Vec<Vec<usize>>,
    row_counts: Vec<usize>,
    /// Columns by their counts, and rows with one entry. Either may be out of date.
    by_count: Vec<Vec<usize>>,
    lone_rows: Vec<usize>,
    /// Each row's place in the column that is being updated.
    places: Vec<usize>,
}

impl Active {
    fn load<'a>(&mut self, rows: usize, columns: impl Iterator<Item = &'a [Entry]>) {
        self.rows.resize_with(self.rows.len().max(rows), Vec::new);
        self.rows.iter_mut().chain(&mut self.by_count).for_each(Vec::clear);
        self.is_done.clear();
        for (column, entries) in columns.enumerate() {
            self.columns.resize_with(self.columns.len().max(column + 1), Vec::new);
            entries.clone_into(&mut self.columns[column]);
            entries.iter().for_each(|&(row, _)| self.rows[row].push(column));
            self.is_done.push(false);
            self.file(column);
        }
        self.row_counts.clear();
        self.row_counts.extend(self.rows[..rows].iter().map(Vec::len));
        self.lone_rows.clear();
        self.lone_rows.extend((0..rows).filter(|&row| self.row_counts[row] == 1));
        self.places.resize(self.places.len().max(rows), NONE);
    }

    fn file(&mut self, column: usize) {
        let count = self.columns[column].len();
        self.by_count.resize_with(self.by_count.len().max(count + 1), Vec::new);
        self.by_count[count].push(column);
    }

    /// Chooses a pivot by Markowitz's rule. It takes a lone entry of a column or a row, or else the
    /// shortest row of the shortest column.
    fn next_pivot(&mut self) -> Option<(usize, usize)> {
        loop {
            let count = (1..self.by_count.len()).find(|&it| !self.by_count[it].is_empty())?;
            let lone_row = if count > 1 { self.lone_rows.pop() } else { None };
            let column = match lone_row {
                Some(row) if self.row_counts[row] != 1 => None,
                Some(row) => self.rows[row].iter().copied().find(|&it| !self.is_done[it]),
                None => self.by_count[count].pop().filter(|&it| self.columns[it].len() == count),
            };
            let Some(column) = column.filter(|&it| !self.is_done[it]) else { continue };
            let entries = &self.columns[column];
            let largest = entries.iter().map(|entry| entry.1.abs()).fold(0.0, f64::max);
            let stable = entries.iter().filter(|entry| entry.1.abs() >= PIVOT_SHARE * largest);
            match stable.map(|entry| entry.0).min_by_key(|&row| self.row_counts[row]) {
                Some(row) if lone_row.is_some() && self.row_counts[row] > 1 => {}
                Some(row) if largest > SINGULAR => return Some((row, column)),
                _ => self.retire(column),
            }
        }
    }

    fn retire(&mut self, column: usize) {
        self.is_done[column] = true;
        for &(row, _) in &self.columns[column] {
            self.row_counts[row] -= 1;
            self.lone_rows.extend((self.row_counts[row] == 1).then_some(row));
        }
    }

    /// The entries that it adds to `upper` are by column.
    fn eliminate(&mut self, row: usize, column: usize, lower: &mut Etas, upper: &mut Etas) {
        self.retire(column);
        self.row_counts[row] = 0;
        let (pivot, start) = (take_entry(&mut self.columns[column], row), lower.entries.len());
        if !self.columns[column].is_empty() {
            lower.entries.extend(self.columns[column].iter().map(|&(at, it)| (at, it / pivot)));
            lower.close(row, 1.0);
        }
        for place in 0..self.rows[row].len() {
            let other = self.rows[row][place];
            if !self.is_done[other] {
                let entry = take_entry(&mut self.columns[other], row);
                if entry.abs() > TINY {
                    upper.entries.push((other, entry));
                    self.subtract(other, entry, &lower.entries[start..]);
                }
                self.file(other);
            }
        }
        upper.close(row, pivot);
    }

    fn subtract(&mut self, column: usize, factor: f64, multipliers: &[Entry]) {
        if multipliers.is_empty() {
            return;
        }
        let entries = &mut self.columns[column];
        entries.iter().enumerate().for_each(|(place, entry)| self.places[entry.0] = place);
        for &(row, multiplier) in multipliers {
            if let Some(entry) = entries.get_mut(self.places[row]) {
                entry.1 -= factor * multiplier;
            } else {
                entries.push((row, -factor * multiplier));
                self.rows[row].push(column);
                self.row_counts[row] += 1;
            }
        }
        entries.iter().for_each(|entry| self.places[entry.0] = NONE);
    }
}

fn take_entry(entries: &mut Vec<Entry>, row: usize) -> f64 {
    let place = entries.iter().position(|entry| entry.0 == row);
    place.map_or(0.0, |place| entries.swap_remove(place).1)
}

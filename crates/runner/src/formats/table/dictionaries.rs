//! The edge lists of networkx, whose rows are `u v {'weight': 3}`.

use super::Row;

/// More attributes than this are left out, since each widens every row.
const MOST_COLUMNS: usize = 64;

/// Rewrites such rows as a table with a header.
pub fn expand(rows: &mut Vec<Row>) {
    let is_dictionary = |row: &Row| {
        row.cells.len() == 3 && row.cells[2].starts_with('{') && row.cells[2].ends_with('}')
    };
    if rows.is_empty() || !rows.iter().all(is_dictionary) {
        return;
    }
    let mut names = vec!["source".to_owned(), "target".to_owned()];
    for row in rows.iter_mut() {
        let dictionary = row.cells.remove(2);
        for entry in split_outermost(&dictionary[1..dictionary.len() - 1], ',') {
            let [name, value] = split_outermost(entry, ':')[..] else { continue };
            // An attribute called `source` is not the link's end.
            let known = names.iter().skip(2).position(|known| known == bare(name));
            let column = known.map_or(names.len(), |known| known + 2);
            if column < MOST_COLUMNS && !names[..2].iter().any(|end| end == bare(name)) {
                names.resize(names.len().max(column + 1), bare(name).to_owned());
                row.cells.resize(row.cells.len().max(column + 1), String::new());
                row.cells[column] = bare(value).to_owned();
            }
        }
    }
    rows.insert(0, Row { offset: 0, cells: names, starts_quoted: false });
}

/// Splits at the separators that are in no quotes and no brackets.
fn split_outermost(text: &str, separator: char) -> Vec<&str> {
    let (mut depth, mut quote, mut is_escaped) = (0usize, None, false);
    let is_outermost = |letter: char| {
        match (quote, letter) {
            (Some(open), _) if letter == open && !is_escaped => quote = None,
            (None, '\'' | '"') => quote = Some(letter),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        is_escaped = letter == '\\' && !is_escaped;
        letter == separator && quote.is_none() && depth == 0
    };
    text.split(is_outermost).collect()
}

/// A value without its quotes, or the type that numpy prints around it: `np.float64(0.95)`.
fn bare(value: &str) -> &str {
    let value = match value.trim() {
        "None" => "",
        "np.True_" => "true",
        "np.False_" => "false",
        value => value,
    };
    let inner = || value.strip_prefix("np.")?.strip_suffix(')')?.split_once('(');
    inner().map_or(value, |(_, inner)| inner).trim_matches(['\'', '"'])
}

//! Users' text, made safe for each place where it is written.

/// Puts text in backticks for a message, and cuts it short if it is long.
pub fn quoted(text: &str) -> String {
    let short: String = text.chars().take(60).collect();
    format!("`{}{}`", for_terminal(&short), if short.len() < text.len() { "…" } else { "" })
}

/// Cuts the text short if it has more than `most` letters.
pub fn shortened(text: &str, most: usize) -> String {
    let is_long = text.chars().nth(most).is_some();
    text.chars().take(most - usize::from(is_long)).chain(is_long.then_some('…')).collect()
}

/// The first few of `names`, and how many more there are.
pub fn some_of(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    up_to(12, names)
}

/// The first `most` of `names`, and how many more there are.
pub fn up_to(most: usize, names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<_> = names.by_ref().take(most).map(|name| quoted(name.as_ref())).collect();
    match names.count() {
        0 if shown.is_empty() => "none".into(),
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// `1 link`, `2 links`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn too_many(what: &str, limit: usize) -> String {
    format!("there are more {what} than the limit of {limit}")
}

/// Labelled lines, with the values in one column.
pub fn fields(fields: &[(&str, String)]) -> String {
    fields.iter().map(|(label, value)| format!("{label:<15}{value}\n")).collect()
}

/// Control characters are spelled out, so that they cannot drive the terminal.
pub fn for_terminal(text: &str) -> String {
    replace(text, |letter| letter.is_control().then(|| letter.escape_default().to_string()))
}

/// Escapes text for XML, SVG and HTML, in content and in attributes.
pub fn for_markup(text: &str) -> String {
    replace(text, |letter| match letter {
        '&' | '<' | '>' | '"' | '\'' | '\t' | '\n' | '\r' => {
            Some(format!("&#{};", u32::from(letter)))
        }
        // XML has no way to write these at all.
        '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => Some(letter.escape_default().to_string()),
        _ => None,
    })
}

/// A string for a page's script, which it cannot end.
pub fn for_script(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('<', "\\u003c")
}

pub fn for_markdown(text: &str) -> String {
    replace(&for_terminal(text), |letter| {
        "\\`*_[]<>|&~$#!".contains(letter).then(|| format!("\\{letter}"))
    })
}

/// Escapes text for pdfLaTeX with T1 fonts, which stops at any letter outside the Latin alphabets.
pub fn for_latex(text: &str) -> String {
    let escaped = replace(&for_terminal(text), |letter| match letter {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => Some(format!("\\{letter}")),
        '\\' => Some(r"\textbackslash{}".into()),
        '~' => Some(r"\textasciitilde{}".into()),
        '^' => Some(r"\textasciicircum{}".into()),
        // Braces keep these from being read as an argument of `\\`.
        '[' | ']' | '*' => Some(format!("{{{letter}}}")),
        '<' => Some(r"\textless{}".into()),
        '>' => Some(r"\textgreater{}".into()),
        '|' => Some(r"\textbar{}".into()),
        '"' => Some(r"\textquotedbl{}".into()),
        '`' => Some(r"\textasciigrave{}".into()),
        '†' => Some(r"$\dagger$".into()),
        '‡' => Some(r"$\ddagger$".into()),
        'Δ' => Some(r"$\Delta$".into()),
        'η' => Some(r"$\eta$".into()),
        'χ' => Some(r"$\chi$".into()),
        ' '..='ÿ' | 'Ā'..='ĥ' | 'Ł'..='ň' | 'Ō'..='ť' | 'Ũ'..='ž' => None,
        _ => Some(format!(r"\textless{{}}U+{:04X}\textgreater{{}}", u32::from(letter))),
    });
    // Doubled, these would join into a dash or a quotation mark.
    let doubled = [("--", r"-\/-"), ("''", r"'\/'"), (",,", r",\/,")];
    doubled
        .iter()
        .cycle()
        .take(2 * doubled.len())
        .fold(escaped, |text, (pair, apart)| text.replace(pair, apart))
}

/// An apostrophe keeps a spreadsheet from reading the cell as a formula.
pub fn for_spreadsheet(text: &str) -> String {
    if looks_like_formula(text) { format!("'{text}") } else { text.to_owned() }
}

/// Undoes [`for_spreadsheet`].
pub fn from_spreadsheet(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| looks_like_formula(rest)).unwrap_or(text)
}

fn looks_like_formula(text: &str) -> bool {
    let text = text.trim_start_matches(['\'', ' ']);
    text.starts_with(['=', '+', '-', '@', '\t', '\r'])
        && !text.parse::<f64>().is_ok_and(f64::is_finite)
}

/// One word for a POSIX shell.
pub fn for_shell(text: &str) -> String {
    let is_plain = text.chars().all(|it| it.is_ascii_alphanumeric() || "/._-".contains(it));
    if is_plain { text.to_owned() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

/// A file name that is safe on any system and in any shell.
pub fn for_file_name(text: &str) -> String {
    let keep = |letter: char| {
        if letter.is_alphanumeric() || "-_.".contains(letter) { letter } else { '_' }
    };
    let name: String = text.chars().take(60).map(keep).collect();
    if name.starts_with(char::is_alphanumeric) { name } else { format!("_{name}") }
}

fn replace(text: &str, replacement: impl Fn(char) -> Option<String>) -> String {
    let mut result = String::with_capacity(text.len());
    for letter in text.chars() {
        match replacement(letter) {
            Some(replaced) => result.push_str(&replaced),
            None => result.push(letter),
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_guarded_and_come_back_unchanged() {
        for name in ["=1+1", "@home", "-x", "'=quoted", "+A1", "-3", "'s-Hertogenbosch", "plain"] {
            assert_eq!(from_spreadsheet(&for_spreadsheet(name)), name);
        }
        assert_eq!(["=1+1", "-3", "-inf"].map(for_spreadsheet), ["'=1+1", "-3", "'-inf"]);
    }

    #[test]
    fn markup_of_every_kind_stays_text() {
        assert_eq!(for_markup("<a href='x'>\x1b"), "&#60;a href=&#39;x&#39;&#62;\\u{1b}");
        assert_eq!(for_markdown("a|*b*\n"), r"a\|\*b\*\\n");
        assert_eq!(for_latex(r"\x_1 50% a---b"), r"\textbackslash{}x\_1 50\% a-\/-\/-b");
        assert_eq!(for_latex("東"), r"\textless{}U+6771\textgreater{}");
        assert_eq!(for_file_name("../a b"), "_.._a_b");
    }
}

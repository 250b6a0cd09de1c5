//! Makes flags from declared options, and reads them back.

use clap::builder::{OsStringValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, ValueHint};

use crate::error::Error;
use crate::option::{Declaration, Declared, ValueKind};

pub fn of<O: Declared>() -> impl Iterator<Item = Arg> {
    O::declarations().iter().map(flag)
}

/// The options that the flags give. The parser has checked their values already.
pub fn given<O: Declared>(matches: &ArgMatches) -> Result<O, Error> {
    let mut options = O::default();
    for Declaration { name, set, form, .. } in O::declarations() {
        if form.kind != ValueKind::Switch || matches.get_flag(name) {
            let mut values = matches.get_raw(name).into_iter().flatten();
            values.try_for_each(|value| set(&mut options, value)).map_err(Error::bad_input)?;
        }
    }
    Ok(options)
}

fn flag<O: Declared>(option: &'static Declaration<O>) -> Arg {
    let Declaration { name, help, form, set, .. } = option;
    let alone = form.alone.map(|value| format!(" [without a value: {value}]"));
    let default = form.default.as_ref().map(|meaning| format!(" [default: {meaning}]"));
    let flag = Arg::new(name)
        .long(name.replace('_', "-"))
        .short(form.letter)
        .visible_aliases(form.alias.map(|alias| alias.replace('_', "-")))
        .help(format!("{help}{}", alone.or(default).unwrap_or_default()))
        .required(form.is_required)
        .requires_ifs(form.requires.map(|other| (clap::builder::ArgPredicate::IsPresent, other)))
        .conflicts_with_all(form.conflicts);
    if form.kind == ValueKind::Switch {
        return flag.action(ArgAction::SetTrue);
    }
    let is_path = matches!(form.kind, ValueKind::Path | ValueKind::Table);
    let flag = flag
        .action(if form.is_list { ArgAction::Append } else { ArgAction::Set })
        .value_name(form.placeholder.map_or(name.to_uppercase(), str::to_owned))
        .value_hint(if is_path { ValueHint::AnyPath } else { ValueHint::Unknown })
        .value_delimiter(form.has_commas.then_some(','))
        .num_args(usize::from(form.alone.is_none())..=1)
        .default_missing_values(form.alone)
        .allow_negative_numbers(true);
    if form.choices.is_empty() {
        let check = |text: std::ffi::OsString| set(&mut O::default(), &text);
        flag.value_parser(OsStringValueParser::new().try_map(check))
    } else {
        flag.value_parser(PossibleValuesParser::new(&form.choices))
    }
}

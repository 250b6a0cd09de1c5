//! Options that are declared once for every front.
//!
//! The `options!` macro makes a struct from a list of fields, each with a rule. The command makes its
//! flags from the struct's declarations, and Python its keywords. A field's comment is its help.

use std::ffi::OsStr;
use std::sync::Arc;

pub trait Declared: Default + 'static {
    fn declarations() -> &'static [Declaration<Self>];

    fn declaration(name: &str) -> Option<&'static Declaration<Self>> {
        Self::declarations().iter().find(|it| it.name == name || it.form.alias == Some(name))
    }

    /// Whether the option of this name has a value.
    fn has(&self, name: &str) -> bool {
        Self::declaration(name).is_some_and(|option| (option.is_given)(self))
    }
}

/// Declares a struct of options. A field that has no rule is one that no front can set.
macro_rules! options {
    (
        $(#[$attribute:meta])*
        $visibility:vis struct $options:ident {$(
            $(#[doc = $doc:literal])*
            $(#[serde($serde:meta)])?
            $field_visibility:vis $field:ident: $type:ty $(= $rule:expr)?,
        )*}
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Debug, Default)]
        #[non_exhaustive]
        $visibility struct $options {
            $($(#[doc = $doc])* $(#[serde($serde)])? $field_visibility $field: $type,)*
        }

        const _: () = {
            use std::sync::LazyLock;
            use $crate::option::{Declaration, Declare, Declared, Field};

            static ALL: LazyLock<Vec<Declaration<$options>>> = LazyLock::new(|| {
                let mut all = Vec::new();
                $(
                    let _field = Field::<$options, $type> {
                        name: stringify!($field),
                        doc: concat!($($doc),*),
                        get: |options| &options.$field,
                        get_mut: |options| &mut options.$field,
                    };
                    $(all.extend($rule.declare(_field));)?
                )*
                all
            });

            impl Declared for $options {
                fn declarations() -> &'static [Declaration<Self>] {
                    &ALL
                }
            }
        };
    };
}
pub(crate) use options;

/// One option of the struct `O`.
pub struct Declaration<O> {
    pub name: &'static str,
    pub help: &'static str,
    pub form: Form,
    /// Gives the option one more value, or says what is wrong with the value.
    pub set: Setter<O>,
    is_given: Box<dyn Fn(&O) -> bool + Send + Sync>,
}

type Setter<O> = Box<dyn Fn(&mut O, &OsStr) -> Result<(), String> + Send + Sync>;

/// How an option is given.
#[derive(Clone, Default)]
pub struct Form {
    pub kind: ValueKind,
    /// What stands for the value in help.
    pub placeholder: Option<&'static str>,
    pub choices: Vec<&'static str>,
    /// What help says that happens if the option is left out.
    pub default: Option<String>,
    /// The value of an option that is named without one.
    pub alone: Option<&'static str>,
    pub alias: Option<&'static str>,
    pub letter: Option<char>,
    pub is_list: bool,
    /// Whether one value may list several, with commas.
    pub has_commas: bool,
    pub is_required: bool,
    pub requires: Option<&'static str>,
    pub conflicts: &'static [&'static str],
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum ValueKind {
    /// The option has no value. Naming it turns it on.
    Switch,
    YesOrNo,
    Probability,
    Number,
    #[default]
    Text,
    /// A column's name or its number.
    Column,
    Nodes,
    /// Each link is an id, or two nodes.
    Links,
    Path,
    /// The path of a table.
    Table,
}

/// How to parse a value of type `T`.
pub struct Rule<T> {
    parse: Parser<T>,
    form: Form,
}

type Parser<T> = Arc<dyn Fn(&OsStr) -> Result<T, String> + Send + Sync>;

impl<T> Rule<T> {
    pub fn new(
        kind: ValueKind,
        placeholder: Option<&'static str>,
        parse: impl Fn(&OsStr) -> Result<T, String> + Send + Sync + 'static,
    ) -> Self {
        Self { parse: Arc::new(parse), form: Form { kind, placeholder, ..Form::default() } }
    }

    /// Sets a part of the form that few options need.
    pub fn with(mut self, change: impl FnOnce(&mut Form)) -> Self {
        change(&mut self.form);
        self
    }

    pub fn by_default(self, meaning: impl ToString) -> Self {
        self.with(|form| form.default = Some(meaning.to_string()))
    }

    pub fn alias(self, name: &'static str) -> Self {
        self.with(|form| form.alias = Some(name))
    }

    pub fn required(self) -> Self {
        self.with(|form| form.is_required = true)
    }

    pub fn requires(self, other: &'static str) -> Self {
        self.with(|form| form.requires = Some(other))
    }

    pub fn conflicts(self, others: &'static [&'static str]) -> Self {
        self.with(|form| form.conflicts = others)
    }
}

/// The rule of a field that is a struct of further options.
pub struct Flattened;

/// A field of type `F` in the struct `O`.
pub struct Field<O, F> {
    pub name: &'static str,
    pub doc: &'static str,
    pub get: fn(&O) -> &F,
    pub get_mut: fn(&mut O) -> &mut F,
}

pub trait Declare<F> {
    fn declare<O: 'static>(self, field: Field<O, F>) -> Vec<Declaration<O>>;
}

impl<T: 'static, F: Holder<T> + 'static> Declare<F> for Rule<T> {
    fn declare<O: 'static>(
        self,
        Field { name, doc, get, get_mut }: Field<O, F>,
    ) -> Vec<Declaration<O>> {
        let Self { parse, form } = self;
        vec![Declaration {
            name,
            help: doc.trim().trim_end_matches('.'),
            form: Form { is_list: F::IS_LIST, ..form },
            set: Box::new(move |options, text| {
                parse(text).map(|value| get_mut(options).put(value))
            }),
            is_given: Box::new(move |options| get(options).is_given()),
        }]
    }
}

impl<F: Declared> Declare<F> for Flattened {
    fn declare<O: 'static>(self, Field { get, get_mut, .. }: Field<O, F>) -> Vec<Declaration<O>> {
        let lift = |inner: &'static Declaration<F>| Declaration {
            name: inner.name,
            help: inner.help,
            form: inner.form.clone(),
            set: Box::new(move |options: &mut O, text| (inner.set)(get_mut(options), text)),
            is_given: Box::new(move |options: &O| (inner.is_given)(get(options))),
        };
        F::declarations().iter().map(lift).collect()
    }
}

/// The type of a field that takes values of type `T`.
pub trait Holder<T> {
    const IS_LIST: bool = false;
    fn put(&mut self, value: T);
    fn is_given(&self) -> bool;
}

impl<T> Holder<T> for Option<T> {
    fn put(&mut self, value: T) {
        *self = Some(value);
    }

    fn is_given(&self) -> bool {
        self.is_some()
    }
}

impl<T> Holder<T> for Vec<T> {
    const IS_LIST: bool = true;

    fn put(&mut self, value: T) {
        self.push(value);
    }

    fn is_given(&self) -> bool {
        !self.is_empty()
    }
}

impl Holder<bool> for bool {
    fn put(&mut self, value: bool) {
        *self = value;
    }

    fn is_given(&self) -> bool {
        *self
    }
}

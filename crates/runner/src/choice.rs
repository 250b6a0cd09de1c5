//! Options whose values are chosen from a list.

/// A type whose values have names, which are the same in every front.
pub trait Choice: Copy + PartialEq + 'static {
    fn named() -> Vec<(&'static str, Self)>;

    fn name(self) -> &'static str {
        Self::named().into_iter().find(|(_, value)| *value == self).map_or("", |(name, _)| name)
    }

    /// The value of this name, or else the rule that the name breaks.
    fn called(name: &str) -> Result<Self, String> {
        let (names, values): (Vec<_>, Vec<_>) = Self::named().into_iter().unzip();
        let place = names.iter().position(|known| *known == name);
        place
            .map(|place| values[place])
            .ok_or_else(|| format!("it must be one of {}", names.join(", ")))
    }
}

/// Declares an enum and the names of its values, for the fronts and for study files alike.
macro_rules! choices {
    (
        $(#[$attribute:meta])*
        pub enum $choice:ident { $($(#[doc = $doc:literal])* $value:ident = $name:literal,)* }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, serde::Deserialize, PartialEq)]
        #[non_exhaustive]
        pub enum $choice {
            $($(#[doc = $doc])* #[serde(rename = $name)] $value,)*
        }

        impl $crate::choice::Choice for $choice {
            fn named() -> Vec<(&'static str, Self)> {
                vec![$(($name, Self::$value),)*]
            }
        }
    };
}
pub(crate) use choices;

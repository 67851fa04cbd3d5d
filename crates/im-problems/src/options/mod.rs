//! The one declaration of a question's options.
//!
//! [`options!`] makes a struct and its setters, and describes it as [`Keyword`]s. The flags, their help,
//! Python's keywords and signatures, and the comparison between ranks all come from those. Derives for clap,
//! serde and a builder would each cover one of these uses, and none would give Python's signatures.

mod choice;
mod keyword;
mod rules;
mod types;

pub use self::choice::Choice;
pub(crate) use self::choice::{choices, name_of};
pub(crate) use self::keyword::MakeObjective;
pub use self::keyword::{Keyword, Kind, Value};
pub(crate) use self::rules::check_given;
pub(crate) use self::types::{Label, OptionType, parsed, single};
use crate::Error;

/// A struct of options.
pub(crate) trait Declared: Default {
    fn keywords() -> Vec<Keyword>;

    /// Sets the option `name`, and tells whether there is one.
    fn set(&mut self, name: &str, value: &Value) -> Result<bool, Error>;

    /// Each option's value as text, if it has one. That of data is empty.
    fn texts(&self) -> Vec<(&'static str, Option<String>)>;

    /// The names of the options that differ from their defaults.
    fn given(&self) -> Vec<&'static str> {
        let both = self.texts().into_iter().zip(Self::default().texts());
        both.filter(|(own, default)| own != default).map(|((name, _), _)| name).collect()
    }

    fn given_keywords(&self) -> Vec<Keyword> {
        let given = self.given();
        Self::keywords().into_iter().filter(|keyword| given.contains(&keyword.name)).collect()
    }

    /// Refuses options that are missing or exclude each other.
    fn check_given(&self) -> Result<(), Error> {
        check_given(&Self::keywords(), &self.given())
    }
}

/// Passes an optional value on to a builder, whose own default stands for `None`.
pub(crate) trait Configure: Sized {
    #[must_use]
    fn maybe<T>(self, value: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self {
        match value {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

impl<Builder> Configure for Builder {}

/// Declares a struct of options, in sections whose headings group the help.
///
/// An option is `pub name: Type`, with a doc comment that is its help in every front, and that names other
/// options in backticks. Without `pub` it has no Rust setter. These may follow, in this order:
///
/// - after the name, `as keyword` if the fronts call it otherwise;
/// - after the name, `| name_file` for data: the setter that takes a file;
/// - after the type, `= default`; without one the field is an `Option`;
/// - `=> { field: value }`, for further fields of its [`Keyword`].
///
/// After the struct come `limits` with the name and the unit of the work limit, `groups` of other options, `draws`
/// with what the setter `plot` adds, and `private` fields that are no options. `use graph` and `use quota` before it add the sections that questions share.
macro_rules! options {
    (use graph $(, $more:ident)*; $(#[$meta:meta])* $vis:vis struct $name:ident $(<$life:lifetime>)? { $($own:tt)* } $($rest:tt)*) => {
        options! {
            use $($more),*;
            $(#[$meta])* $vis struct $name $(<$life>)? {
                $($own)*
                "Graph" {
                    /// An edge list, an adjacency list or matrix, or Matrix Market, `GraphML`, GEXF, GML, Pajek or JSON.
                    graph: Input<Graph> => { position: Some(0), is_required: true },
                    /// In place of `graph`, tweets from twarc, rtweet or minet. Arcs lead to the retweeters.
                    log: Source => { instead_of: &["graph"] },
                    /// file, share, mean:P, const:P, wc, trivalency or uniform:A,B. The default is the graph's own
                    /// weights, made to fit the model, or else the model's usual ones.
                    pub weights: Weights,
                }
                "Run" {
                    /// Determines every random choice.
                    pub rng_seed: u64 = 0,
                }
            }
            $($rest)*
        }

        impl $(<$life>)? $name $(<$life>)? {
            /// The problem on a graph, or on the file or the table that has one.
            pub fn new(graph: impl Into<Input<Graph>>) -> Self {
                Self::default().graph(graph)
            }

            /// Checks the options, and starts to read.
            pub(crate) fn open(&self) -> Result<(Reading, Input<Graph>), Error> {
                $crate::options::Declared::check_given(self)?;
                Reading::of_network(&self.files, &self.graph, &self.log)
            }
        }
    };
    (use quota $(, $more:ident)*; $(#[$meta:meta])* $vis:vis struct $name:ident $(<$life:lifetime>)? { $($own:tt)* } $($rest:tt)*) => {
        options! {
            use $($more),*;
            $(#[$meta])* $vis struct $name $(<$life>)? {
                "Choice" {
                    /// The number of nodes to choose.
                    pub k: usize => { position: Some(1), is_required: true },
                    /// In place of `k`, the most that the chosen nodes may cost.
                    pub budget: f64 => { instead_of: &["k"], needs: &["costs"] },
                    /// What each node costs: a table of node, cost. Nodes that it leaves out cannot be chosen.
                    pub costs | costs_file: NodeNumbers => { needs: &["budget"] },
                    /// The only nodes that may be chosen.
                    pub candidates | candidates_file: NodeList,
                }
                $($own)*
            }
            $($rest)*
        }
    };
    (use; $($rest:tt)*) => { options! { $($rest)* } };
    (
        $(#[$meta:meta])* $vis:vis struct $name:ident $(<$life:lifetime>)? {$(
            $heading:literal {$(
                $(#[doc = $doc:literal])*
                $setter:vis $field:ident $(as $keyword:ident)? $(| $file:ident)?: $kind:ident $(<$inner:tt>)?
                $(= $default:expr)? $(=> { $($key:ident: $value:expr),* })?,
            )*}
        )*}
        $(limits $work:ident: $unit:literal;)?
        $(groups { $($group:ident: $group_kind:ty),* })?
        $(draws $drawn:literal;)?
        $(private { $($(#[$private_meta:meta])* $private:ident: $private_kind:ty),* })?
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone)]
        #[must_use]
        $vis struct $name $(<$life>)? {
            $($(pub(crate) $field: options!(@stored $kind $(<$inner>)? $(= $default)?),)*)*
            $(#[doc = $unit] pub(crate) limits: im_core::Limits<'a>,)?
            $($(pub(crate) $group: $group_kind,)*)?
            $(#[doc = $drawn] pub(crate) plot: bool,)?
            $($($(#[$private_meta])* pub(crate) $private: $private_kind,)*)?
        }

        impl $(<$life>)? Default for $name $(<$life>)? {
            fn default() -> Self {
                Self {
                    $($($field: options!(@or [None] $([$default])?),)*)*
                    $(limits: options!(@or [$unit] [Default::default()]),)?
                    $($($group: Default::default(),)*)?
                    $(plot: options!(@or [$drawn] [false]),)?
                    $($($private: Default::default(),)*)?
                }
            }
        }

        #[allow(dead_code, reason = "only the fronts set some options")]
        impl $(<$life>)? $name $(<$life>)? {
            $($(
                options!(@setter [$(#[doc = $doc])*] $setter $field [$($file)?] $kind $(<$inner>)? $(= $default)?);
                options!(@file_setter $setter $field $($file)?);
            )*)*
            $(im_core::limit_setters!('a, $work, $unit);)?
            $(
                #[doc = $drawn]
                pub fn plot(self, plot: impl Into<Option<bool>>) -> Self {
                    Self { plot: plot.into().unwrap_or(false), ..self }
                }
            )?
            $($(
                #[doc = concat!("Sets the options that [`", stringify!($group_kind), "`] holds.")]
                pub fn $group(self, $group: $group_kind) -> Self {
                    Self { $group, ..self }
                }
            )*)?
        }

        impl $(<$life>)? $crate::options::Declared for $name $(<$life>)? {
            fn keywords() -> Vec<$crate::options::Keyword> {
                use $crate::options::{Keyword, OptionType};
                let mut all = Vec::new();
                $($(
                    let keyword = Keyword {
                        $($($key: $value,)*)?
                        $(default: Some(<$kind>::text(&$default)),)?
                        ..<$kind $(<$inner>)?>::keyword(options!(@name $field $($keyword)?), $heading, concat!($($doc),*))
                    };
                    let file = options!(@or [None] $([keyword.file(stringify!($file), &[stringify!($field)])])?);
                    all.extend([Some(keyword), file].into_iter().flatten());
                )*)*
                $(all.extend(Keyword::limits(stringify!($work), concat!("Ends the work after so many ", $unit, ".")));)?
                $($(all.extend(<$group_kind>::keywords());)*)?
                all
            }

            fn set(&mut self, name: &str, value: &$crate::options::Value) -> Result<bool, $crate::Error> {
                use $crate::options::OptionType;
                match name {
                    $($(options!(@name $field $($keyword)?) $(| stringify!($file))? => {
                        self.$field = <$kind $(<$inner>)?>::parse(name, value)?.into();
                    })*)*
                    $(
                        "time_limit" => self.limits = self.limits.clone().time(OptionType::parse(name, value)?),
                        stringify!($work) => self.limits = self.limits.clone().work(OptionType::parse(name, value)?),
                    )?
                    _ => return Ok(false $($(|| self.$group.set(name, value)?)*)?),
                }
                Ok(true)
            }

            fn texts(&self) -> Vec<(&'static str, Option<String>)> {
                use $crate::options::OptionType;
                let own = [$($((
                    options!(@name $field $($keyword)?),
                    Option::<&$kind $(<$inner>)?>::from(&self.$field).map(OptionType::text),
                ),)*)*];
                let all = own.into_iter();
                $(let all = all.chain([(stringify!($work), Some(self.limits.start().work_left().to_string()))]);)?
                all$($(.chain(self.$group.texts()))*)?.collect()
            }
        }
    };
    (@stored $kind:ty) => { Option<$kind> };
    (@stored $kind:ty = $default:expr) => { $kind };
    (@or [$otherwise:expr]) => { $otherwise };
    (@or [$otherwise:expr] [$given:expr]) => { $given };
    (@name $field:ident) => { stringify!($field) };
    (@name $field:ident $keyword:ident) => { stringify!($keyword) };
    (@setter [$($doc:tt)*] $vis:vis $field:ident [$file:ident] NodeList) => {
        $($doc)* $vis fn $field(self, labels: impl IntoIterator<Item: ToString>) -> Self {
            Self { $field: Some($crate::input::nodes::list(labels)), ..self }
        }
    };
    (@setter [$($doc:tt)*] $vis:vis $field:ident [$file:ident] NodeNumbers) => {
        $($doc)* $vis fn $field(self, numbers: impl IntoIterator<Item: $crate::Pair>) -> Self {
            Self { $field: Some($crate::Input::Memory($crate::input::nodes::pairs(numbers))), ..self }
        }
    };
    // Other data in memory has a setter of its own.
    (@setter $doc:tt $vis:vis $field:ident [$file:ident] $($kind:tt)*) => {};
    (@setter [$($doc:tt)*] $vis:vis $field:ident [] Input<$data:ty>) => {
        $($doc)* $vis fn $field(self, $field: impl Into<Input<$data>>) -> Self {
            Self { $field: Some($field.into().named(stringify!($field))), ..self }
        }
    };
    (@setter [$($doc:tt)*] $vis:vis $field:ident [] Vec<$item:ty>) => {
        $($doc)* $vis fn $field(self, $field: impl IntoIterator<Item = $item>) -> Self {
            Self { $field: Some(Vec::from_iter($field)).filter(|all| !all.is_empty()), ..self }
        }
    };
    (@setter [$($doc:tt)*] $vis:vis $field:ident [] Label) => {
        $($doc)* $vis fn $field(self, label: impl ToString) -> Self {
            Self { $field: Some(Label(label.to_string())), ..self }
        }
    };
    (@setter [$($doc:tt)*] $vis:vis $field:ident [] Window) => {
        $($doc)* $vis fn $field(self, $field: impl Into<Window>) -> Self {
            Self { $field: Some($field.into()), ..self }
        }
    };
    (@setter [$($doc:tt)*] $vis:vis $field:ident [] $kind:ty $(= $default:expr)?) => {
        $($doc)* $(#[doc = concat!("\n\nThe default is `", stringify!($default), "`.")])?
        $vis fn $field(self, $field: impl Into<Option<$kind>>) -> Self {
            Self { $field: $field.into()$(.unwrap_or($default))?, ..self }
        }
    };
    (@file_setter $vis:vis $field:ident) => {};
    (@file_setter $vis:vis $field:ident $file:ident) => {
        #[doc = concat!("Reads the ", stringify!($field), " from a file, or from a table in memory.")]
        $vis fn $file(self, source: impl Into<im_files::Source>) -> Self {
            Self { $field: Some($crate::input::named(source.into(), stringify!($field)).into()), ..self }
        }
    };
}
pub(crate) use options;

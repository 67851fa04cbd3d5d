//! Declarations that every crate would otherwise spell out.

/// Declares the setters of a builder, each of which takes `self` and returns it.
///
/// `name(argument: Type);` stores the argument in the field of the argument's name, and
/// `name(argument: Type) => field = value;` stores any value in any field.
///
/// ```
/// #[derive(Default)]
/// struct Annealing {
///     cooling: f64,
///     rounds: Option<u64>,
/// }
///
/// impl Annealing {
///     im_core::setters! {
///         /// The factor on the temperature after each round.
///         cooling(cooling: f64);
///         /// Ends the run after this many rounds.
///         max_rounds(rounds: u64) => rounds = Some(rounds);
///     }
/// }
/// assert_eq!(Annealing::default().cooling(0.9).max_rounds(5).rounds, Some(5));
/// ```
#[macro_export]
macro_rules! setters {
    (@store $builder:ident ($argument:ident)) => {
        $builder.$argument = $argument
    };
    (@store $builder:ident ($($argument:ident),*) $($field:ident).+ = $value:expr) => {
        $builder.$($field).+ = $value
    };
    ($(
        $(#[$attribute:meta])*
        $name:ident $(<$generic:ident>)? ($($argument:ident: $kind:ty),*) $(=> $($field:ident).+ = $value:expr)?;
    )*) => {$(
        $(#[$attribute])*
        pub fn $name $(<$generic>)? (mut self, $($argument: $kind),*) -> Self {
            $crate::setters!(@store self ($($argument),*) $($($field).+ = $value)?);
            self
        }
    )*};
}

/// Implements `Debug` by the fields named, for a type that also holds closures or bulk data.
#[macro_export]
macro_rules! debug_fields {
    ($name:ident $(<$lifetime:lifetime>)? { $($field:ident),* }) => {
        impl ::std::fmt::Debug for $name $(<$lifetime>)? {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.debug_struct(stringify!($name))
                    $(.field(stringify!($field), &self.$field))*
                    .finish_non_exhaustive()
            }
        }
    };
}

//! Options that have a default.

/// Passes an optional value on to a builder, whose own default stands for `None`.
pub trait Configure: Sized {
    /// Calls `set` if there is a value.
    #[must_use]
    fn maybe<T>(self, value: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self {
        match value {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

impl<Builder> Configure for Builder {}

/// Declares a struct of optional values, and gives the builder that holds it in its field `options` a
/// setter for each.
macro_rules! options {
    ($options:ident for $builder:ty { $($(#[$doc:meta])* $name:ident: $kind:ty,)* }) => {
        #[derive(Debug, Clone, Default)]
        pub(crate) struct $options {
            $(pub(crate) $name: Option<$kind>,)*
        }

        impl $builder {$(
            $(#[$doc])*
            pub fn $name(mut self, $name: impl Into<Option<$kind>>) -> Self {
                self.options.$name = $name.into();
                self
            }
        )*}
    };
}
pub(crate) use options;

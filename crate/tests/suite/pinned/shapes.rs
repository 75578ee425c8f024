//! Macros that compile only while a public type keeps its shape.

macro_rules! fields {
    ($($name:ty { $($field:ident: $kind:ty),+ })+) => {$(
        const _: fn($name) -> ($($kind,)+) = |value| ($(value.$field,)+);
    )+};
}

/// In their order, which a cast shows.
macro_rules! variants {
    ($($name:ident { $($variant:ident),+ })+) => {$(
        const _: () = {
            let (all, mut place) = ([$($name::$variant),+], 0);
            while place < all.len() {
                assert!(all[place] as usize == place);
                place += 1;
            }
        };
    )+};
}

macro_rules! implement {
    ($($bound:path),+ => $($name:ty),+) => {
        const _: () = {
            const fn holds<T: 'static $(+ $bound)+>() {}
            $(holds::<$name>();)+
        };
    };
}

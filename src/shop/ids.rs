//! Typed indices, so that a job is never mistaken for a machine.

macro_rules! typed_id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The id at a zero-based position. Positions past `u32::MAX` name nothing.
            pub fn new(index: usize) -> Self {
                Self(u32::try_from(index).unwrap_or(u32::MAX))
            }

            /// The zero-based position.
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

typed_id! {
    /// A job of an [`Instance`](super::Instance).
    JobId
}
typed_id! {
    /// An operation. Ids run through the jobs in order, and through each job from first to last.
    OperationId
}
typed_id! {
    /// A machine of an [`Instance`](super::Instance).
    MachineId
}

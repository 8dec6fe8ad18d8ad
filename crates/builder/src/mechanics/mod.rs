//! What a buff, a roll and an effect do.

pub(crate) mod buff;
pub(crate) mod clock_stop;
pub(crate) mod independent;
pub(crate) mod phases;
pub(crate) mod proc;
pub(crate) mod roll;
pub(crate) mod rppm;

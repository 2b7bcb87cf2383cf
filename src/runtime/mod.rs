//! What a computation runs in. The context holds the other parts, and none of them knows of it.

pub mod budget;
pub mod checkpoint;
pub mod cluster;
pub mod context;
pub mod memo;
pub mod observer;
pub mod routing;

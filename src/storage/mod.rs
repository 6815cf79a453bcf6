//! Plans, images and checkpoints as portable bytes. `docs/long-runs.md` gives the format.
//!
//! They hold mathematical values only, and no internal structure, so that later releases can open them.

mod checkpoint;
mod frame;
mod lock;
mod records;

pub use checkpoint::{Checkpoint, Saved};
pub use frame::Fingerprint;
pub use records::{Batch, Lifted, Outline, StoredPlan, fingerprint};

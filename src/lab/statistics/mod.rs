//! What can be concluded from measurements that are noisy.

mod convergence;
mod estimate;

pub(super) use convergence::Convergence;
pub(super) use estimate::{Estimate, student};

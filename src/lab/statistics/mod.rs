//! What can be concluded from measurements that are noisy.

mod estimate;

pub(super) use estimate::Estimate;

//! Shares independent jobs among rayon's threads.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

/// The results of `job` for each item, in the order of the items. Without `parallel`, the jobs run
/// on this thread.
pub fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    parallel: bool,
    job: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    if !parallel {
        return items.into_iter().map(job).collect();
    }
    let slots: Vec<_> = items.into_iter().map(|item| Mutex::new((Some(item), None))).collect();
    for_each(slots.len(), &|index| {
        let (item, result) = &mut *slots[index].lock().unwrap_or_else(PoisonError::into_inner);
        *result = item.take().map(&job);
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().ok()?.1).collect()
}

/// It is not generic, since each new kind of parallel iterator adds half a second to the build.
fn for_each(count: usize, job: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(job);
}

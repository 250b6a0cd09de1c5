//! Sorting by a number.
//!
//! Each kind of sort adds half a second to the build. Sorts with a cached key share their code if the
//! keys have one type, so this crate keeps to keys of `u64` or a pair of them where speed allows.

/// Sorts the items by rising `key`, in the order of [`f64::total_cmp`], and keeps equal ones in order.
pub fn sort_by_number<T>(items: &mut [T], key: impl Fn(&T) -> f64) {
    items.sort_by_cached_key(|item| {
        let bits = key(item).to_bits();
        if bits >> 63 == 1 { !bits } else { bits | 1 << 63 }
    });
}

#[cfg(test)]
#[test]
fn numbers_sort_as_total_cmp_orders_them() {
    let keys = [1.5, -0.0, f64::INFINITY, 0.0, -2.0, 1.5, -1e-300, f64::NEG_INFINITY, -2.0];
    let mut items: Vec<_> = (0..keys.len()).collect();
    sort_by_number(&mut items, |&item| keys[item]);
    assert_eq!(items, [7, 4, 8, 6, 1, 3, 0, 5, 2]);
}

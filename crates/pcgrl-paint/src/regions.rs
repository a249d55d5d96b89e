//! The connected regions of a grid.

/// The key and the places of each region whose places have one key, and touch by a side. The `keys` are in rows
/// of a `width`, and a place that has none is in no region.
pub(crate) fn regions(
    width: usize,
    keys: impl Iterator<Item = Option<u64>>,
) -> impl Iterator<Item = (u64, Vec<usize>)> {
    let mut left: Vec<_> = keys.collect();
    (0..left.len()).filter_map(move |first| {
        let (key, mut places, mut next) = (left[first].take()?, vec![first], 0);
        while let Some(&at) = places.get(next) {
            next += 1;
            let beside = [
                (!at.is_multiple_of(width)).then(|| at - 1),
                (at % width + 1 < width).then_some(at + 1),
            ];
            let near =
                beside.into_iter().chain([at.checked_sub(width), Some(at + width)]).flatten();
            places.extend(near.filter(|&at| {
                left.get_mut(at).and_then(|it| it.take_if(|it| *it == key)).is_some()
            }));
        }
        Some((key, places))
    })
}

//! The connected regions of a grid.

/// The places to the left of one, to its right, above and below, in a grid of a `width` and an `area`.
pub(crate) fn neighbours(at: usize, width: usize, area: usize) -> [Option<usize>; 4] {
    [
        (!at.is_multiple_of(width)).then(|| at - 1),
        (at % width + 1 < width).then_some(at + 1),
        at.checked_sub(width),
        Some(at + width).filter(|&below| below < area),
    ]
}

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
            let near = neighbours(at, width, left.len()).into_iter().flatten();
            places.extend(near.filter(|&at| left[at].take_if(|it| *it == key).is_some()));
        }
        Some((key, places))
    })
}

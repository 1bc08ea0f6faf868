//! The one instance whose schedule a report shows. A record has no setups, stops or due dates, so
//! the folder keeps a copy of it.

use std::cmp::Reverse;

use super::Case;

/// The place of the smallest case, with as many features as any, and flexible if one is.
pub(super) fn choose(cases: &[Case]) -> Option<usize> {
    (0..cases.len()).min_by_key(|&place| {
        let Case { group, design, .. } = &cases[place];
        (
            group.size[0] * group.size[1],
            Reverse(group.features.iter().count()),
            design.is_some_and(|design| design.factor == 1),
        )
    })
}

//! Directed graphs, and their strongly connected components.

/// A list of numbers for each node, such as its successors.
pub(super) struct Lists {
    starts: Vec<u32>,
    entries: Vec<u32>,
}

impl Lists {
    /// From each `(node, entry)`, in any order.
    pub fn new(nodes: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        // The starts lie one place late, and each moves on as its list fills, until it is the start of the next.
        let mut starts = vec![0_u32; nodes + 2];
        pairs.clone().for_each(|(node, _)| starts[node as usize + 2] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let mut entries = vec![0; starts[nodes + 1] as usize];
        for (node, entry) in pairs {
            let free = &mut starts[node as usize + 1];
            entries[*free as usize] = entry;
            *free += 1;
        }
        starts.pop();
        Self { starts, entries }
    }

    #[inline]
    pub fn of(&self, node: usize) -> &[u32] {
        &self.entries[self.starts[node] as usize..self.starts[node + 1] as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.starts.len() - 1).map(|node| self.of(node))
    }
}

const UNSEEN: u32 = 0;
const ASSIGNED: u32 = u32::MAX;

/// A node on the path of the search.
struct Frame<'a> {
    node: u32,
    successors: std::slice::Iter<'a, u32>,
    /// The earliest visit still unassigned that the search below this node has reached.
    earliest: u32,
}

/// The nodes of each strongly connected component, by Tarjan's search. Each component comes after all that it leads
/// to. So does each node within one, but for the edges that close a cycle.
pub(super) fn components<'a>(nodes: usize, successors: impl Fn(usize) -> &'a [u32]) -> Lists {
    let mut found = Lists { starts: vec![0], entries: Vec::with_capacity(nodes) };
    let mut visit_of = vec![UNSEEN; nodes];
    let (mut path, mut finished, mut visits) = (Vec::new(), Vec::new(), 0);
    let mut enter = |node: u32, visit_of: &mut [u32]| {
        visits += 1;
        visit_of[node as usize] = visits;
        Frame { node, successors: successors(node as usize).iter(), earliest: visits }
    };
    for root in 0..nodes as u32 {
        if visit_of[root as usize] == UNSEEN {
            path.push(enter(root, &mut visit_of));
        }
        while let Some(frame) = path.last_mut() {
            if let Some(&next) = frame.successors.next() {
                match visit_of[next as usize] {
                    UNSEEN => path.push(enter(next, &mut visit_of)),
                    visit => frame.earliest = frame.earliest.min(visit),
                }
                continue;
            }
            let Frame { node, earliest, .. } = *frame;
            path.pop();
            finished.push(node);
            if earliest == visit_of[node as usize] {
                let first =
                    finished.iter().rposition(|&other| visit_of[other as usize] < earliest).map_or(0, |at| at + 1);
                finished[first..].iter().for_each(|&member| visit_of[member as usize] = ASSIGNED);
                found.entries.extend(finished.drain(first..));
                found.starts.push(found.entries.len() as u32);
            } else if let Some(parent) = path.last_mut() {
                parent.earliest = parent.earliest.min(earliest);
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_component_follows_those_that_it_leads_to() {
        let edges = Lists::new(5, [(0, 1), (1, 2), (2, 1), (2, 3), (3, 3), (4, 0), (0, 4)].into_iter());
        let found = components(5, |node| edges.of(node));
        assert_eq!(Vec::from_iter(found.iter()), [&[3][..], &[2, 1], &[4, 0]]);
    }
}

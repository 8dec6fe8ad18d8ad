//! An order in which each item follows those it needs, or the cycle that rules one out.

use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::expr::Kind;
use crate::rules::Named;

/// Orders params or stats. `peer` picks out a reference to another of them.
pub(super) fn of_definitions(
    items: &[Named],
    plural: &str,
    peer: fn(&Kind) -> Option<usize>,
) -> Result<Vec<usize>, Diagnostic> {
    let needs = |item: &Named| {
        let mut needs = Vec::new();
        item.expr.walk(&mut |node| needs.extend(peer(&node.kind)));
        needs
    };
    sort(&items.iter().map(needs).collect::<Vec<_>>()).map_err(|cycle| {
        let message = format!("these {plural} form a cycle: {}", describe(&cycle, |item| &items[item].name));
        error_at(&items[cycle[0]].expr.span, message).help("give one of them a value that does not depend on itself")
    })
}

/// `a -> b -> a`.
pub(super) fn describe<'a>(cycle: &[usize], name: impl Fn(usize) -> &'a str) -> String {
    cycle.iter().chain(&cycle[..1]).map(|&item| name(item)).collect::<Vec<_>>().join(" -> ")
}

/// A depth-first topological sort, without recursion since chains of definitions can be long.
pub(super) fn sort(needs: &[Vec<usize>]) -> Result<Vec<usize>, Vec<usize>> {
    #[derive(Clone, Copy, PartialEq)]
    enum Mark {
        New,
        OnPath,
        Done,
    }
    let mut marks = vec![Mark::New; needs.len()];
    let mut order = Vec::new();
    for root in 0..needs.len() {
        let mut path = if marks[root] == Mark::New { vec![(root, needs[root].iter())] } else { Vec::new() };
        while let Some((item, rest)) = path.last_mut() {
            marks[*item] = Mark::OnPath;
            match rest.next().map(|&next| (next, marks[next])) {
                Some((next, Mark::New)) => path.push((next, needs[next].iter())),
                Some((next, Mark::OnPath)) => {
                    return Err(path.iter().map(|step| step.0).skip_while(|&item| item != next).collect());
                }
                Some((_, Mark::Done)) => {}
                None => {
                    marks[*item] = Mark::Done;
                    order.push(*item);
                    path.pop();
                }
            }
        }
    }
    Ok(order)
}

//! Names that model checkers accept.

use indexmap::IndexSet;

/// The keywords of PRISM's parser (`PrismParser.jj`) and manual, the two labels that it defines itself, and some words
/// of its extensions. A word too many costs only an underscore.
const RESERVED: &str = "init deadlock A array bool C clock const csg ctmc ctmdp double dtmc E endinit endinvariant endmodule \
    endobservables endrewards endsystem F false filter formula func G global I int invariant label lts max maxmax maxmin mdp min minmax minmin module \
    nondeterministic observable observables of P Pmax Pmaxmax Pmaxmin Pmin Pminmax Pminmin pomdp popta prob probabilistic pta R rate \
    rewards Rmax Rmaxmax Rmaxmin Rmin Rminmax Rminmin S smg stochastic system true U W X";

/// `names` in ASCII, not reserved, and all different.
pub(super) fn identifiers(names: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    let mut chosen = IndexSet::new();
    for name in names {
        let mut name = name.as_ref().replace(|character: char| !character.is_ascii_alphanumeric(), "_");
        if !name.starts_with(|first: char| !first.is_ascii_digit()) {
            name.insert(0, '_');
        }
        while chosen.contains(&name) || RESERVED.split_whitespace().any(|word| word == name) {
            name.push('_');
        }
        chosen.insert(name);
    }
    chosen.into_iter().collect()
}

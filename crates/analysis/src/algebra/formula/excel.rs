//! Plain arithmetic as the text of a cell, which comes to the same in Excel and in LibreOffice as in a model.
//!
//! A model forgives rounding in two ways that a spreadsheet does not. Values within a relative 1e-12 are equal. And a
//! sum *cancels*: it is 0 if only rounding is left of its terms, as of 0.3 − 3 × 0.1. That can change a result only
//! through a *decision*, which is a comparison or a condition, so only sums that feed one are written to cancel.

use procchain_model::internal::{Comparison, Function, Number};
use rustc_hash::{FxHashMap, FxHashSet};

use super::line::Line;
use super::sym::Sym;

/// Values that differ by this share are equal.
const NEARLY: f64 = 1e-12;

/// A sum that is under this share of its largest term cancels.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// The most arguments that Excel takes for one function.
const MAX_ARGUMENTS: usize = 255;

/// The operands of `sym` if it is a decision that the rounding of a sum can sway. One against a number other than 0 is
/// forgiving enough.
fn swayed_operands(sym: &Sym) -> &[Sym] {
    match sym {
        Sym::Compare(_, sides) if sides.iter().all(|side| side.number().is_none() || side.is(0)) => &sides[..],
        Sym::Call(Function::If, arguments) if !matches!(arguments[0], Sym::Compare(..)) => &arguments[..1],
        _ => &[],
    }
}

/// The names that such decisions among `lines` read, directly or through other lines.
pub(super) fn read_by_decisions<'a>(lines: impl Iterator<Item = &'a Line>) -> FxHashSet<&'a Sym> {
    let mut unread: FxHashMap<&Sym, &Sym> = lines.map(|line| (&line.name, &line.value)).collect();
    let mut to_read = Vec::new();
    unread.values().for_each(|value| value.walk(&mut |sym| to_read.extend(swayed_operands(sym))));
    let mut names = FxHashSet::default();
    while let Some(operand) = to_read.pop() {
        operand.walk(&mut |sym| {
            if let Some((name, value)) = unread.remove_entry(sym) {
                names.insert(name);
                to_read.push(value);
            }
        });
    }
    names
}

#[derive(Clone, Copy)]
pub(super) struct Printer<'a> {
    /// The cell of a name.
    pub reference: &'a dyn Fn(&Sym) -> String,
    /// Whether sums are written to cancel.
    pub cancels: bool,
}

impl Printer<'_> {
    pub fn print(self, sym: &Sym) -> String {
        match sym {
            Sym::Number(number) => literal(number.approx()),
            Sym::Param(_) | Sym::Term(..) => (self.reference)(sym),
            Sym::Sum(terms) => self.sum(terms),
            Sym::Product(factors) => {
                let start = if factors[0].0 { "1" } else { "" };
                let factors = factors
                    .iter()
                    .map(|(over, factor)| format!("{}{}", if *over { '/' } else { '*' }, self.operand(factor)));
                format!("{start}{}", factors.collect::<String>().trim_start_matches('*'))
            }
            Sym::Power(operands) => self.power(operands),
            Sym::Compare(..) => format!("IF({},1,0)", self.condition(sym)),
            Sym::Call(function, arguments) => self.call(*function, arguments),
            Sym::At(..) | Sym::Series(..) => unreachable!("these are unrolled first"),
        }
    }

    fn sum(self, terms: &[(bool, Sym)]) -> String {
        // A sign in front would bind more tightly than a power does.
        let start = if terms[0].0 { "0" } else { "" };
        let signed =
            terms.iter().map(|(minus, term)| format!("{}{}", if *minus { '-' } else { '+' }, self.print(term)));
        let sum = format!("{start}{}", signed.collect::<String>().trim_start_matches('+'));
        if !self.cancels || terms.len() == 1 {
            return sum;
        }
        let roughly = Self { cancels: false, ..self };
        let largest = call("MAX", terms.iter().map(|(_, term)| format!("ABS({})", roughly.print(term))).collect());
        format!("IF(ABS({sum})<{ROUNDING:.1E}*{largest},0,{sum})")
    }

    /// In Excel, 0^0 is an error.
    fn power(self, operands @ [base, exponent]: &[Sym; 2]) -> String {
        let power = format!("{}^{}", self.operand(base), self.operand(exponent));
        let is_safe = operands.iter().any(|operand| operand.number().is_some() && !operand.is(0));
        if is_safe { power } else { format!("IF({}=0,1,{power})", self.print(exponent)) }
    }

    fn operand(self, sym: &Sym) -> String {
        let text = self.print(sym);
        let is_loose = matches!(sym, Sym::Sum(_) | Sym::Product(_) | Sym::Power(_)) || text.starts_with('-');
        if is_loose { format!("({text})") } else { text }
    }

    fn condition(self, sym: &Sym) -> String {
        let Sym::Compare(comparison, sides) = sym else {
            return format!("{}<>0", Self { cancels: true, ..self }.print(sym));
        };
        let of_sides = Self { cancels: self.cancels || !swayed_operands(sym).is_empty(), ..self };
        let [left, right] = sides.each_ref().map(|side| of_sides.operand(side));
        let slack = match sides.iter().find_map(Sym::number).map(Number::approx) {
            Some(0.0) => None,
            Some(number) => Some(format!("{:.3E}", NEARLY * number.abs())),
            None => Some(format!("{NEARLY:E}*MAX(ABS({left}),ABS({right}))")),
        };
        match (comparison, slack) {
            (Comparison::Equal, None) => format!("{left}={right}"),
            (Comparison::NotEqual, None) => format!("{left}<>{right}"),
            (_, None) => format!("{left}{}{right}", comparison.symbol()),
            (Comparison::Equal, Some(slack)) => format!("ABS({left}-{right})<={slack}"),
            (Comparison::NotEqual, Some(slack)) => format!("ABS({left}-{right})>{slack}"),
            (Comparison::LessOrEqual | Comparison::Greater, Some(slack)) => {
                format!("{left}{}{right}+{slack}", comparison.symbol())
            }
            (Comparison::Less | Comparison::GreaterOrEqual, Some(slack)) => {
                format!("{left}{}{right}-{slack}", comparison.symbol())
            }
        }
    }

    fn call(self, function: Function, arguments: &[Sym]) -> String {
        let all = |arguments: &[Sym]| Vec::from_iter(arguments.iter().map(|argument| self.print(argument)));
        match function {
            Function::If => format!("IF({},{})", self.condition(&arguments[0]), all(&arguments[1..]).join(",")),
            // The nudge forgives rounding, as the model language does.
            Function::Floor => format!("INT({}+1E-9)", self.print(&arguments[0])),
            Function::Ceil => format!("(0-INT(1E-9-({})))", self.print(&arguments[0])),
            _ => call(&function.name().to_uppercase(), all(arguments)),
        }
    }
}

/// Only `MIN` and `MAX` can have too many arguments, and those can be taken in groups.
fn call(function: &str, arguments: Vec<String>) -> String {
    if arguments.len() <= MAX_ARGUMENTS {
        return format!("{function}({})", arguments.join(","));
    }
    call(function, arguments.chunks(MAX_ARGUMENTS).map(|group| call(function, group.to_vec())).collect())
}

fn literal(value: f64) -> String {
    if value == 0.0 || (1e-5..1e15).contains(&value.abs()) { value.to_string() } else { format!("{value:E}") }
}

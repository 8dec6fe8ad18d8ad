//! Works a workbook's cells out from their text, by Excel's rules where those are stricter than LibreOffice's.
//!
//! The limits are from Microsoft's "Excel specifications and limits". An error is NaN.

use std::collections::HashMap;

use procchain_analysis::Formula;

/// The cell called `value`, once the params have these `values`.
pub fn recalculated(formula: &Formula, values: &[(&str, f64)]) -> f64 {
    let sheets = formula.sheets().unwrap();
    let mut workbook = Workbook { texts: HashMap::new(), values: HashMap::new() };
    for (sheet, cells) in &sheets {
        for (row, cell) in (1..).zip(cells) {
            let typed = values.iter().find(|(name, _)| *name == cell.name).map(|(_, value)| value.to_string());
            let text = typed.or(cell.formula.clone()).unwrap_or(cell.value.to_string());
            assert!(text.len() <= 8192);
            workbook.texts.insert((sheet.to_string(), row), text);
        }
    }
    // In this order a step needs only what has been worked out, so that nothing recurses far.
    for (sheet, cells) in sheets.iter().rev() {
        (1..=cells.len()).for_each(|row| _ = workbook.cell(sheet, row));
    }
    workbook.cell(sheets[0].0, 1 + sheets[0].1.iter().position(|cell| cell.name == "value").unwrap())
}

struct Workbook {
    texts: HashMap<(String, usize), String>,
    values: HashMap<(String, usize), f64>,
}

impl Workbook {
    fn cell(&mut self, sheet: &str, row: usize) -> f64 {
        let place = (sheet.to_owned(), row);
        if let Some(&value) = self.values.get(&place) {
            return value;
        }
        let text = self.texts[&place].clone();
        let mut reader = Reader { workbook: self, sheet, rest: &text, nesting: 0 };
        let value = reader.operation(0);
        assert_eq!(reader.rest, "", "{text}");
        *self.values.entry(place).or_insert(value)
    }
}

struct Reader<'a> {
    workbook: &'a mut Workbook,
    sheet: &'a str,
    rest: &'a str,
    nesting: usize,
}

/// The loosest first. All group from the left, even `^`.
const OPERATORS: [&[&str]; 4] = [&["<=", ">=", "<>", "<", ">", "="], &["+", "-"], &["*", "/"], &["^"]];

impl<'a> Reader<'a> {
    fn take(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(self.rest.find(|next| !wanted(next)).unwrap_or(self.rest.len()));
        taken
    }

    fn operation(&mut self, level: usize) -> f64 {
        let Some(operators) = OPERATORS.get(level) else { return self.operand() };
        let mut left = self.operation(level + 1);
        while let Some(&operator) = operators.iter().find(|operator| self.take(operator)) {
            let right = self.operation(level + 1);
            let result = match operator {
                _ if (left + right).is_nan() => f64::NAN,
                "+" => left + right,
                "-" => left - right,
                "*" => left * right,
                "/" => left / right,
                "^" if left == 0.0 && right == 0.0 => f64::NAN,
                "^" => left.powf(right),
                _ => f64::from(
                    operator.contains(["<", "=", ">"][usize::from(left >= right) + usize::from(left > right)]),
                ),
            };
            left = if result.is_finite() { result } else { f64::NAN };
        }
        left
    }

    fn operand(&mut self) -> f64 {
        if self.take("-") {
            return -self.operand();
        }
        if self.take("(") {
            let inner = self.operation(0);
            assert!(self.take(")"));
            return inner;
        }
        let word = self.take_while(|next| next.is_ascii_alphanumeric() || next == '.');
        if word.starts_with(|first: char| first.is_ascii_digit()) {
            let sign = if word.ends_with('E') && self.take("-") { "-" } else { "" };
            return format!("{word}{sign}{}", self.take_while(|next| next.is_ascii_digit())).parse().unwrap();
        }
        if self.take("(") { self.call(word) } else { self.cells(word) }
    }

    /// A range comes to its least value, as only `MIN` takes one.
    fn cells(&mut self, word: &'a str) -> f64 {
        let row = |reader: &mut Self| reader.take_while(|next| next.is_ascii_digit()).parse::<usize>().unwrap();
        let (sheet, first) = if self.take("!B") { (word, row(self)) } else { (self.sheet, word[1..].parse().unwrap()) };
        let last = if self.take(":B") { row(self) } else { first };
        (first..=last)
            .map(|row| self.workbook.cell(sheet, row))
            .reduce(|a, b| if a < b || a.is_nan() { a } else { b })
            .unwrap()
    }

    fn call(&mut self, function: &str) -> f64 {
        self.nesting += 1;
        let mut arguments = Vec::new();
        while !self.take(")") {
            arguments.push(self.operation(0));
            self.take(",");
        }
        assert!(self.nesting <= 64 && arguments.len() <= 255);
        self.nesting -= 1;
        match (function, &arguments[..]) {
            ("IF", &[condition, then, otherwise]) if !condition.is_nan() => {
                [otherwise, then][usize::from(condition != 0.0)]
            }
            _ if function == "NA" || arguments.iter().any(|argument| argument.is_nan()) => f64::NAN,
            ("MIN", _) => arguments.into_iter().fold(f64::INFINITY, f64::min),
            ("MAX", _) => arguments.into_iter().fold(f64::NEG_INFINITY, f64::max),
            ("ABS", [only]) => only.abs(),
            ("INT", [only]) => only.floor(),
            ("EXP", [only]) => only.exp(),
            ("LN", [only]) => only.ln(),
            ("SQRT", [only]) => only.sqrt(),
            _ => panic!("{function} of {arguments:?}"),
        }
    }
}

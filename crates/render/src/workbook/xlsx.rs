//! Sheets as an `.xlsx` file: a ZIP archive of XML, in the SpreadsheetML of ECMA-376.

use procchain_analysis::Error;
use procchain_model::internal::{Explain, Setting, error};
use procchain_model::remedy;

use super::zip::archive;

/// The narrowest and widest that a column is made, in characters.
const WIDTHS: [usize; 2] = [14, 60];

/// The most that spreadsheets take: rows, columns, and characters in a cell.
const MAX_ROWS: usize = 1 << 20;
const MAX_COLUMNS: usize = 1 << 14;
const MAX_TEXT: usize = 16_000;

const MAIN: &str = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const PACKAGE: &str = "http://schemas.openxmlformats.org/package/2006";
const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// Style 0 is plain, 1 is bold and 2 is shaded. The first two fills are required.
const STYLES: &str = concat!(
    r#"<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>"#,
    r#"<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>"#,
    r#"<fills count="3"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>"#,
    r#"<fill><patternFill patternType="solid"><fgColor rgb="FFFFF2CC"/></patternFill></fill></fills>"#,
    r#"<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>"#,
    r#"<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>"#,
    r#"<cellXfs count="3"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>"#,
    r#"<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/>"#,
    r#"<xf numFmtId="0" fontId="0" fillId="2" borderId="0" xfId="0" applyFill="1"/></cellXfs>"#,
    r#"<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>"#,
);

pub(super) struct Sheet {
    pub name: &'static str,
    pub rows: Vec<Vec<Entry>>,
}

/// What one cell holds.
pub(super) enum Entry {
    Text(String),
    Heading(String),
    /// NaN leaves the cell empty.
    Number(f64),
    /// A number that heads a row or a column.
    Label(f64),
    /// A number that the reader is meant to change.
    Input(f64),
    /// With its value, which a viewer that does not calculate shows. NaN is an error.
    Formula(String, f64),
}

pub(super) fn to_xlsx(sheets: &[Sheet]) -> Result<Vec<u8>, Error> {
    let fits = |sheet: &Sheet| sheet.rows.len() <= MAX_ROWS && sheet.rows.iter().all(|row| row.len() <= MAX_COLUMNS);
    let bytes = sheets.iter().all(fits).then(|| archive(&files(sheets)).ok()).flatten();
    bytes.ok_or_else(|| {
        let report = error("this answer has too many rows or columns for a workbook");
        Error::TooLarge(report.help(remedy!["use ", Setting::Format.to("csv")]))
    })
}

/// The name and the text of each.
fn files(sheets: &[Sheet]) -> Vec<(String, String)> {
    let worksheet = |(number, sheet)| (format!("worksheets/sheet{number}.xml"), "worksheet", worksheet(sheet));
    let styles = ("styles.xml".to_owned(), "styles", format!(r#"<styleSheet xmlns="{MAIN}">{STYLES}</styleSheet>"#));
    // What the workbook points to: its path, its kind and its text. Sheet n is relation n.
    let parts = Vec::from_iter((1..).zip(sheets).map(worksheet).chain([styles]));

    let tab = |(number, sheet): (usize, &Sheet)| {
        format!(r#"<sheet name="{}" sheetId="{number}" r:id="rId{number}"/>"#, sheet.name)
    };
    let tabs: String = (1..).zip(sheets).map(tab).collect();
    let workbook = format!(
        r#"<workbook xmlns="{MAIN}" xmlns:r="{RELATIONS}"><sheets>{tabs}</sheets><calcPr fullCalcOnLoad="1"/></workbook>"#
    );
    let paths_and_kinds = Vec::from_iter(parts.iter().map(|(path, kind, _)| (path.as_str(), *kind)));
    let index = [
        ("[Content_Types].xml", content_types(&paths_and_kinds)),
        ("_rels/.rels", relations(&[("xl/workbook.xml", "officeDocument")])),
        ("xl/workbook.xml", workbook),
        ("xl/_rels/workbook.xml.rels", relations(&paths_and_kinds)),
    ];
    let all = index
        .map(|(path, text)| (path.to_owned(), text))
        .into_iter()
        .chain(parts.into_iter().map(|(path, _, text)| (format!("xl/{path}"), text)));
    all.map(|(path, text)| (path, format!(r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>{text}"#)))
        .collect()
}

fn content_types(parts: &[(&str, &str)]) -> String {
    let prefix = "application/vnd.openxmlformats";
    let of_part = |(path, kind): &(&str, &str)| {
        format!(r#"<Override PartName="/xl/{path}" ContentType="{prefix}-officedocument.spreadsheetml.{kind}+xml"/>"#)
    };
    let of_parts: String = parts.iter().chain([&("workbook.xml", "sheet.main")]).map(of_part).collect();
    let of_relations = format!(r#"<Default Extension="rels" ContentType="{prefix}-package.relationships+xml"/>"#);
    let of_others = r#"<Default Extension="xml" ContentType="application/xml"/>"#;
    format!(r#"<Types xmlns="{PACKAGE}/content-types">{of_relations}{of_others}{of_parts}</Types>"#)
}

fn relations(parts: &[(&str, &str)]) -> String {
    let relation = |(number, (path, kind)): (usize, &(&str, &str))| {
        format!(r#"<Relationship Id="rId{number}" Type="{RELATIONS}/{kind}" Target="{path}"/>"#)
    };
    let all: String = (1..).zip(parts).map(relation).collect();
    format!(r#"<Relationships xmlns="{PACKAGE}/relationships">{all}</Relationships>"#)
}

fn worksheet(sheet: &Sheet) -> String {
    let mut widths = vec![WIDTHS[0]];
    let mut rows = String::new();
    for (row, entries) in (1..).zip(&sheet.rows) {
        widths.resize(widths.len().max(entries.len()), WIDTHS[0]);
        rows += &format!(r#"<row r="{row}">"#);
        for (column, entry) in entries.iter().enumerate() {
            rows += &cell(&format!("{}{row}", letters(column)), entry);
            if let Entry::Text(text) | Entry::Heading(text) = entry {
                widths[column] = (text.chars().count() + 2).clamp(widths[column], WIDTHS[1]);
            }
        }
        rows += "</row>";
    }
    let column = |(number, width)| format!(r#"<col min="{number}" max="{number}" width="{width}" customWidth="1"/>"#);
    let columns: String = (1..).zip(widths).map(column).collect();
    format!(r#"<worksheet xmlns="{MAIN}"><cols>{columns}</cols><sheetData>{rows}</sheetData></worksheet>"#)
}

fn cell(place: &str, entry: &Entry) -> String {
    let text = |text: &str| format!(r#"<is><t xml:space="preserve">{}</t></is>"#, escaped(text));
    let number = |number: &f64| format!("<v>{number:?}</v>");
    let (style, kind, content) = match entry {
        Entry::Number(value) if !value.is_finite() => return String::new(),
        Entry::Text(words) => (0, "inlineStr", text(words)),
        Entry::Heading(words) => (1, "inlineStr", text(words)),
        Entry::Number(value) => (0, "n", number(value)),
        Entry::Label(value) => (1, "n", number(value)),
        Entry::Input(value) => (2, "n", number(value)),
        Entry::Formula(formula, value) if value.is_nan() => (0, "e", format!("<f>{}</f><v>#N/A</v>", escaped(formula))),
        Entry::Formula(formula, value) => (0, "n", format!("<f>{}</f>{}", escaped(formula), number(value))),
    };
    format!(r#"<c r="{place}" s="{style}" t="{kind}">{content}</c>"#)
}

/// The name of a column, from A for 0.
fn letters(column: usize) -> String {
    let before = if column < 26 { String::new() } else { letters(column / 26 - 1) };
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}

/// Spreadsheets read `_x0041_` as the letter with that code, so the first underscore of such a word is written that way.
fn escaped(text: &str) -> String {
    let is_code = |rest: &str| matches!(rest.as_bytes(), [b'_', b'x', a, b, c, d, b'_', ..] if [a, b, c, d].iter().all(|digit| digit.is_ascii_hexdigit()));
    let mut written = String::new();
    for (place, letter) in text.char_indices().take(MAX_TEXT) {
        match letter {
            '&' => written += "&amp;",
            '<' => written += "&lt;",
            '>' => written += "&gt;",
            '_' if is_code(&text[place..]) => written += "_x005F_",
            // XML cannot hold these.
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => written.push(' '),
            _ => written.push(letter),
        }
    }
    written
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_never_a_formula_or_markup() {
        let written = cell("A1", &Entry::Text("=1<2 & _x0041_\u{7}".to_owned()));
        let expected = r#"t="inlineStr"><is><t xml:space="preserve">=1&lt;2 &amp; _x005F_x0041_ </t></is></c>"#;
        assert!(written.ends_with(expected), "{written}");
    }

    #[test]
    fn columns_are_lettered_as_in_a_spreadsheet() {
        assert_eq!([0, 25, 26, 701, 702, MAX_COLUMNS - 1].map(letters), ["A", "Z", "AA", "ZZ", "AAA", "XFD"]);
    }
}

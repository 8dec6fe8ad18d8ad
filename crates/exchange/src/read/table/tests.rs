use std::io::{Cursor, Write};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::{ChainFile, Orientation, ReadOptions, Spreadsheet, read_table};

const WEATHER: [[f64; 3]; 3] = [[0.7, 0.2, 0.1], [0.5, 0.0, 0.5], [0.3, 0.3, 0.4]];
const NAMES: &[&str] = &["dry", "fog", "wet"];

fn read_with(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<ChainFile, String> {
    let file = Spreadsheet::read("t", bytes.into()).and_then(|cells| read_table(&cells, options));
    file.map_err(|fault| fault.to_string())
}

fn read(bytes: impl Into<Vec<u8>>) -> Result<ChainFile, String> {
    read_with(bytes, &ReadOptions::default())
}

fn counts() -> ReadOptions {
    ReadOptions { counts: true, ..ReadOptions::default() }
}

/// A `|` stands for the end of a line.
fn lines(text: &str) -> String {
    text.replace('|', "\n")
}

#[track_caller]
fn assert_chain<const N: usize>(file: Result<ChainFile, String>, names: &[&str], rows: [[f64; N]; N], about: &str) {
    let chain = file.unwrap_or_else(|fault| panic!("{about}: {fault}")).chain;
    assert_eq!(
        (chain.matrix.states(), &chain.state_labels),
        (N, &Vec::from_iter(names.iter().map(ToString::to_string))),
        "{about}"
    );
    for (state, row) in rows.iter().enumerate() {
        let mut found = [0.0; N];
        chain.matrix.moves_from(state).into_iter().for_each(|(to, chance)| found[to] = chance);
        assert!(found.iter().zip(row).all(|(a, b)| (a - b).abs() < 1e-15), "{about}: {found:?}");
    }
}

#[track_caller]
fn assert_refused(file: Result<ChainFile, String>, words: &str) {
    let fault = file.expect_err(words);
    assert!(fault.contains(words) && fault.contains("help"), "{fault}");
}

#[test]
fn a_named_matrix_is_the_same_however_it_is_saved() {
    for text in [
        ",dry,fog,wet|dry,.7,.2,.1|fog,.5,,.5|wet,.3,.3,.4",
        "dry,fog,wet|.7,.2,.1|.5,0,.5|.3,.3,.4",
        "dry,.7,.2,.1|fog,.5,0,.5|wet,.3,.3,.4",
        // R's `write.table`, `print` and `write.csv`, and pandas with its own index.
        "\"dry\",\"fog\",\"wet\"|\"dry\",.7,.2,.1|\"fog\",.5,0,.5|\"wet\",.3,.3,.4",
        "    wet dry fog|dry .1 .7 .2|fog .5 .5 0|wet .4 .3 .3",
        ",V1,V2,V3|dry,.7,.2,.1|fog,.5,0,.5|wet,.3,.3,.4",
        ",dry,fog,wet|0,.7,.2,.1|1,.5,0,.5|2,.3,.3,.4",
        ",state,dry,fog,wet|0,dry,.7,.2,.1|1,fog,.5,0,.5|2,wet,.3,.3,.4",
        ",0,1,2|dry,.7,.2,.1|fog,.5,0,.5|wet,.3,.3,.4",
        "to dry fog wet|from|dry .7 .2 .1|fog .5 0 .5|wet .3 .3 .4",
        "from \\ to dry fog wet|dry .7 .2 .1|fog .5 0 .5|wet .3 .3 .4",
        "Table 1: the weather in 2020||dry .7 .2 .1|fog .5 0 .5|wet .3 .3 .4",
        "sep=;|Weather, by day;;;;;|Year;2020;;;;||;;;To;;|;;;WET;dry;fog|;From;dry;0,1;0,7;0,2|;;fog;0,5;0,5;-|;;wet;0,4;0,3;0,3||Source: us",
        "# made in 2020, by us|,To wet,To dry,To fog|From dry,10%,70%,20%|From fog,50 %,50%,0%|From wet,40%,30%,30%",
        ",dry,fog,wet||dry,70,20,10||fog,50,0,50||wet,30,30,40",
        ",dry,fog,wet|dry,\"0,7\",\"0,2\",\"0,1\"|fog,1/2,0,1/2|wet,3e-1,0.3,0.4",
        ",dry,fog,wet|dry,.7,.5,.3|fog,.2,0,.3|wet,.1,.5,.4|Sum,1,1,1",
        ",dry,fog,wet,Total,Notes|dry,.7,.2,.1,1,often|fog,.5,0,.5,1,|wet,.3,.3,.4,1,rain|Total,1.5,.5,1,3,",
        ",dry,fog,wet,|dry,.7,.2,.1,1|fog,.5,0,.5,1|wet,.3,.3,.4,1|,1.5,.5,1,",
        ",dry,fog,wet,Gesamt|dry,.7,.2,.1,1|fog,.5,0,.5,1|wet,.3,.3,.4,1|Gesamt,1.5,.5,1,3",
        ",dry,fog,wet|dry,.7,.2,.1|fog,.5,0,.5|wet,.3,.3,.4||Two days|,dry,fog,wet|dry,.62,.17,.21",
    ] {
        assert_chain(read(lines(text)), NAMES, WEATHER, text);
    }
}

#[test]
fn numbers_are_names_only_where_they_cannot_be_chances() {
    for (text, names) in [
        (".7,.2,.1|.5,0,.5|.3,.3,.4", &[][..]),
        ("70 20 10|50 0 50|30 30 40", &[]),
        ("The weather from day to day|.7 .2 .1|.5 0 .5|.3 .3 .4", &[]),
        (".7,.2,.1,1|.5,,.5,1|.3,.3,.4,1", &[]),
        (",0,1,2|0,.7,.2,.1|1,.5,0,.5|2,.3,.3,.4", &["0", "1", "2"]),
        ("0,1,2|.7,.2,.1|.5,0,.5|.3,.3,.4", &["0", "1", "2"]),
        ("  0 1 2|0 .7 .2 .1|1 .5 0 .5|2 .3 .3 .4", &["0", "1", "2"]),
        ("1,.7,.2,.1|2,.5,0,.5|3,.3,.3,.4", &["1", "2", "3"]),
        ("level,30,10,20|10,.1,.7,.2|20,.5,.5,0|30,.4,.3,.3", &["10", "20", "30"]),
        (",1,2,3+|1,.7,.2,.1|2,.5,0,.5|3+,.3,.3,.4", &["1", "2", "3+"]),
    ] {
        assert_chain(read(lines(text)), names, WEATHER, text);
    }
    assert_chain(read(lines(",0,1|0,.9,.1|1,.3,.7")), &["0", "1"], [[0.9, 0.1], [0.3, 0.7]], "pandas");
    assert_chain(read(lines("a,0,1|b,1,0")), &["a", "b"], [[0.0, 1.0], [1.0, 0.0]], "a side");
    assert_chain(
        read(lines(",30,70|30,,70|70,30,")),
        &[],
        [[0.0, 0.3, 0.7], [0.3, 0.0, 0.7], [0.7, 0.3, 0.0]],
        "percent",
    );
    assert_chain(
        read(lines("0,1,0|0,0,1|0,1,0")),
        &[],
        [[0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0, 1.0, 0.0]],
        "three rows",
    );
    assert_chain(read(lines(",1,|,,1|,1,")), &[], [[0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0, 1.0, 0.0]], "empty cells");
}

#[test]
fn a_list_of_moves_may_have_a_header_and_other_columns() {
    let rows = [[0.9, 0.1], [1.0, 0.0]];
    for (text, names) in [
        ("a,a,.9|a,B,.1|b,A,1", ["a", "B"]),
        ("Moves|von nach p|a a 0,9|a b 0,1|b a 1|Total 2", ["a", "b"]),
        ("from,to,chance|0,0,.9|0,1,.1|1,0,1", ["0", "1"]),
        ("7,7,90|7,8,10|8,7,100|8,8,0", ["7", "8"]),
        (",note,To state,From state,Probability|0,,a,a,90%|1,rare,b,a,10%|2,,a,b,100%||Made by us", ["a", "b"]),
    ] {
        assert_chain(read(lines(text)), &names, rows, text);
    }
}

#[test]
fn a_state_that_always_gets_a_half_is_no_total() {
    let file = read(lines(",a,b,end|a,.25,.25,.5|b,.1,.4,.5"));
    assert!(file.as_ref().unwrap().warnings[0].contains("`end` has no moves"));
    assert_chain(file, &["a", "b", "end"], [[0.25, 0.25, 0.5], [0.1, 0.4, 0.5], [0.0, 0.0, 1.0]], "halves");
}

#[test]
fn counts_are_divided_by_their_rows() {
    for text in [
        ",dry,fog,wet|dry,14,4,2|fog,3,,3|wet,3,3,4",
        "from,dry,fog,wet,All|dry,14,4,2,20|fog,3,0,3,6|wet,3,3,4,10|All,20,7,9,36",
    ] {
        assert_chain(read_with(lines(text), &counts()), NAMES, WEATHER, text);
        assert_refused(read(lines(text)), "counts");
    }
    assert_refused(read_with(lines("\ta\tb\na\t1,250\t3\nb\t1\t1"), &counts()), "cell B2 holds `1,250`");
    assert_refused(read_with(lines(";a;b|a;1.250;3|b;1;1"), &counts()), "decimals or thousands");
}

#[test]
fn sums_may_miss_only_by_the_rounding_of_their_decimals() {
    let with_first_row = |row: &str| read(lines(&format!("{row}|.5,0,.5|.2,.2,.6")));
    let file = with_first_row("0.33,0.33,0.33");
    assert!(file.as_ref().unwrap().warnings[0].contains("up to 1% off"));
    assert_chain(file, &[], [[1.0 / 3.0; 3], [0.5, 0.0, 0.5], [0.2, 0.2, 0.6]], "thirds");
    for row in ["0.330,0.330,0.330", "0.3,0.3,0.3", "1/3,1/3,33/100"] {
        assert_refused(with_first_row(row), "in row 1,");
    }
}

#[test]
fn a_slip_is_named_by_its_row_or_its_cell() {
    for (text, words) in [
        (",dry,fog,wet|dry,.7,.2,.1|fog,.5,0,.05|wet,.3,.3,.4", "`fog`, in row 3, sum to 0.55"),
        (",dry,fog,wet|dry,.7,.5,.3|fog,.2,0,.3|wet,.1,.05,.4", "`fog`, in column C,"),
        (",dry,fog,wet,|dry,70,20,10,100|fog,50,0,5,100|wet,30,30,40,100", "sum to 55%, not 100%"),
        (",dry,fog,wet|dry,.7,O.2,.1|fog,.5,0,.5|wet,.3,.3,.4", "cell C2 holds `O.2`"),
        (",dry,fog,wet|dry,.7,.2,.1|fog,n/a,n/a,n/a|wet,.3,.3,.4", "cell B3"),
        (",dry,fogg,wet|dry,.7,.2,.1|fog,.5,0,.5|wet,.3,.3,.4", "`fogg` in cell C1"),
        (",dry,fog,wet|dry,.7,.2,.1|Dry,.5,0,.5|wet,.3,.3,.4", "cells A2 and A3"),
        (",dry,fog,wet|dry,.7,.2,.1|,.5,0,.5|wet,.3,.3,.4", "row 3 has numbers, but no name"),
        (",sun,rain|dry,.7,.3|wet,.5,.5", "no row has the name of a column"),
        (".7,.2,.1|.5,0,.5", "A1:C2, have 2 rows and 3 columns"),
        (",a,b|a,-.2,.2|b,3,-3", "continuous"),
        (",a,b|a,1.2,-.2|b,0,1", "cell C2"),
        ("a,b,one|b,a,.5|b,b,.5", "cell C1"),
        ("a,b,1|b,a,.5|b,b,half", "cell C3"),
        ("from,to,p|a,a,.5|,b,.5|b,a,1", "cell A3 is empty"),
        ("from,to,p|a,a,.5|a,b,.4|b,a,1", "`a`, the first of which is in row 2"),
        ("only,words|in,here", "no numbers"),
    ] {
        assert_refused(read(lines(text)), words);
    }
}

#[test]
fn sums_that_fit_both_ways_give_both_readings() {
    let cycle = lines("0,1,0|0,0,1|1,0,0");
    assert_eq!(read(cycle.clone()).unwrap().by_rows.unwrap().matrix.moves_from(0), [(1, 1.0)]);
    let options = ReadOptions { orientation: Some(Orientation::Columns), ..ReadOptions::default() };
    assert_eq!(read_with(cycle, &options).unwrap().chain.matrix.moves_from(0), [(2, 1.0)]);
}

/// With notes on its first sheet, and on its second the weather from C5, after `change`.
fn xlsx(change: impl Fn(&mut rust_xlsxwriter::Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "Read me").unwrap();
    let sheet = workbook.add_worksheet().write(0, 0, "Weather").unwrap();
    sheet.write_row(4, 3, NAMES.iter().copied()).unwrap().write_column(5, 2, NAMES.iter().copied()).unwrap();
    change(sheet.write_row_matrix(5, 3, WEATHER).unwrap());
    workbook.save_to_buffer().unwrap()
}

#[test]
fn a_workbook_is_read_wherever_its_table_stands() {
    assert_chain(read(xlsx(|_| {})), NAMES, WEATHER, "plain");
    assert_chain(read(xlsx(|sheet| _ = sheet.write(1_048_575, 16_383, "far away"))), NAMES, WEATHER, "far");
    let (date, format) = (ExcelDateTime::from_ymd(2026, 1, 2).unwrap(), Format::new().set_num_format("d-mmm"));
    let with_date = xlsx(|sheet| _ = sheet.write_with_format(6, 3, &date, &format));
    assert_refused(read(with_date), "cell D7 holds `2026-01-02`");
    assert_refused(read(&xlsx(|_| {})[..2000]), "cut short");
}

fn zip(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        archive.start_file(*name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn ods(rows: &str) -> Vec<u8> {
    let content = format!(
        "<office:document-content><table:table table:name=\"one\">{rows}</table:table></office:document-content>"
    );
    let kind = b"application/vnd.oasis.opendocument.spreadsheet";
    zip(&[("mimetype", kind), ("META-INF/manifest.xml", b"<manifest/>"), ("content.xml", content.as_bytes())])
}

#[test]
fn a_workbook_that_unpacks_past_the_limit_is_refused() {
    assert_refused(read(zip(&[("xl/workbook.xml", &vec![b' '; 129 << 20])])), "unpacks past the limit of 128 MiB");
    let halves = |rows: u32, columns: u32| {
        ods(&format!(
            "<table:table-row table:number-rows-repeated=\"{rows}\"><table:table-cell office:value-type=\"float\" office:value=\"0.5\" \
             table:number-columns-repeated=\"{columns}\"/><table:table-cell table:number-columns-repeated=\"16000\"/></table:table-row>\
             <table:table-row table:number-rows-repeated=\"1000000\"><table:table-cell/></table:table-row>"
        ))
    };
    assert_chain(read(halves(2, 2)), &[], [[0.5; 2]; 2], "repeats");
    assert_refused(read(halves(40_000, 300)), "10,000,000 cells");
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn tables_never_panic(
        rows in prop::collection::vec(prop::collection::vec(prop::sample::select(vec![
            "", "", "0", "1", "2", ".5", "0,5", "50", "-", "-1", "a", "b", "Total", "from", "to", "p", "#", "\"", "to a", "1e308", "18446744073709551615",
        ]), 0..6), 0..6),
        separator in prop::sample::select(vec![",", ";", " ", "\t"]),
        counts: bool,
    ) {
        let text = Vec::from_iter(rows.iter().map(|row| row.join(separator))).join("\n");
        if let Ok(file) = read_with(text, &ReadOptions { counts, exact: true, ..ReadOptions::default() }) {
            prop_assert!([0, file.chain.matrix.states()].contains(&file.chain.state_labels.len()));
        }
    }
}

const HALF_AND_FIFTH: [[f64; 2]; 2] = [[0.5, 0.5], [0.2, 0.8]];

#[test]
fn any_numbers_can_name_states() {
    for [a, b] in [["1.0", "2.0"], ["25", "75"], ["-1", "1"], ["0.5", "1.5"], ["0.25", "0.75"]] {
        for corner in ["", "from"] {
            let text = lines(&format!("{corner},{a},{b}|{a},5,5|{b},2,8"));
            assert_chain(read_with(text.clone(), &counts()), &[a, b], HALF_AND_FIFTH, &text);
            let text = lines(&format!("{corner},{a},{b}|{a},.5,.5|{b},,"));
            assert_chain(read(text.clone()), &[a, b], [[0.5, 0.5], [0.0, 1.0]], &text);
        }
    }
    let nameless = [[0.0, 0.3, 0.7], [0.3, 0.0, 0.7], [0.7, 0.3, 0.0]];
    assert_chain(read(lines(",.3,.7|.3,,.7|.7,.3,")), &[], nameless, "a first row like the first column");
    let crosstab = [[0.0, 0.75, 0.25], [0.0, 0.6, 0.4], [0.0, 0.2, 0.8]];
    assert_chain(read_with(lines("from,2,3|1,3,1|2,3,2|3,1,4"), &counts()), &["1", "2", "3"], crosstab, "two columns");
}

#[test]
fn counts_are_read_as_pandas_and_r_write_them() {
    for text in [
        "from,to,0|a,a,5|a,b,5|b,a,2|b,b,8",
        ",Var1,Var2,Freq|1,a,a,5|2,b,a,2|3,a,b,5|4,b,b,8",
        ",state,next_state,n|0,a,a,5|1,a,b,5|2,b,a,2|3,b,b,8",
        "from,to,n|a,a,5|a,b,5|a,Total,10|b,a,2|b,b,8|b,Total,10|Total,Total,20",
        "from,to,probability,count|a,a,.51,5|a,b,.49,5|b,a,.21,2|b,b,.79,8",
        "from,a,b|a,.5,.5|b,.2,.8|All,.4,.6",
    ] {
        assert_chain(read_with(lines(text), &counts()), &["a", "b"], HALF_AND_FIFTH, text);
    }
    assert_chain(read(lines("from,to,n,p|a,a,5,.5|a,b,5,.5|b,a,2,.2|b,b,8,.8")), &["a", "b"], HALF_AND_FIFTH, "both");
    let one_row = lines("from,b,a,All|a,1,3,4|All,1,3,4");
    assert_chain(read_with(one_row, &counts()), &["a", "b"], [[0.75, 0.25], [0.0, 1.0]], "margins of one row");
    let camel = lines("FromState,ToState,Count|0,1,3|1,0,2|1,1,8");
    assert_chain(read_with(camel, &counts()), &["0", "1"], [[0.0, 1.0], [0.2, 0.8]], "three rows");
    assert_refused(read_with(lines("from to n|0 0 1|1 0 3|2 2|2 2 1"), &counts()), "row 4 has only two cells");
}

#[test]
fn a_state_may_have_the_name_of_a_heading() {
    let text = ",source,target,p|source,0,.5,.5|target,.2,0,.8|p,0,0,1";
    assert_chain(
        read(lines(text)),
        &["source", "target", "p"],
        [[0.0, 0.5, 0.5], [0.2, 0.0, 0.8], [0.0, 0.0, 1.0]],
        text,
    );
    assert_chain(read(lines(",None,All|None,.5,.5|All,.2,.8")), &["None", "All"], HALF_AND_FIFTH, "All");
}

#[test]
fn a_name_that_may_be_no_state_or_two_gets_a_warning() {
    let warnings = |text: &str| read_with(lines(text), &counts()).unwrap().warnings.join("\n");
    assert!(warnings("from,to,n|AA,Aa,3|Aa,b,1|b,AA,5").contains("`Aa` was taken for `AA`"));
    assert!(warnings(",a,b|a,5,5|b,2,8|Steady state,2,5").contains("no column: `Steady state`"));
}

//! Other tools' formats, out and in. `scripts/check_peers.py` tries them on the tools themselves.

use std::fs;

use nalgebra_sparse::io::load_coo_from_matrix_market_str;
use serde_json::Value;

use crate::{assert_near, json, piped, run, run_in};

#[track_caller]
fn assert_distribution(found: &Value, expected: &[f64]) {
    assert_eq!(found["distribution"].as_array().unwrap().len(), expected.len());
    expected.iter().enumerate().for_each(|(state, &share)| assert_near(&found["distribution"][state], share, 1e-12));
}

#[test]
fn our_matrix_market_is_column_stochastic_to_another_reader() {
    let matrix = load_coo_from_matrix_market_str::<f64>(&run("matrix simple --format mtx").text()).unwrap();
    assert!(
        matrix
            .triplet_iter()
            .all(|(row, column, &value)| (row, value) == (0, 0.1) || (row, value) == ((column + 1).min(5), 0.9))
    );
    assert_eq!((matrix.nrows(), matrix.nnz()), (6, 12));
}

#[test]
fn what_we_write_we_read_with_its_start_state() {
    // From any state but the pull, this chain would keep its buff for ever.
    let stuck = r#"(tick: 1, buffs: [(name: "b", duration: 2)], procs: [(name: "hit", roll: Chance("b"), on_proc: [Apply("b")])])"#;
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("stuck.ron"), stuck).unwrap();
    for model in ["stuck.ron", "windsong", "elemental-blast"] {
        let solved = run_in(folder.path(), &format!("solve {model} --distribution --format json")).json();
        let expected: Vec<f64> = serde_json::from_value(solved["distribution"].clone()).unwrap();
        for (format, file) in [("mtx", "chain.mtx"), ("prism", "chain.tra"), ("drn", "chain.drn")] {
            run_in(folder.path(), &format!("matrix {model} --format {format} --output {file}")).text();
            assert_distribution(&run_in(folder.path(), &format!("solve {file} --format json")).json(), &expected);
        }
    }
}

#[test]
fn prism_files_have_labels_and_rewards_with_the_partial_tick() {
    let folder = tempfile::tempdir().unwrap();
    run_in(folder.path(), "matrix simple --set tick=10 --format prism --output out").text();
    let file = |suffix| fs::read_to_string(folder.path().join(format!("out.{suffix}"))).unwrap();
    assert_eq!(file("tra"), "3 6\n0 0 0.1\n0 1 0.9\n1 0 0.1\n1 2 0.9\n2 0 0.1\n2 2 0.9\n");
    assert_eq!(file("sta"), "(buff,buff_timer)\n0:(1,2)\n1:(1,1)\n2:(0,0)\n");
    assert_eq!(file("lab"), "0=\"init\" 1=\"deadlock\" 2=\"buff\"\n0: 2\n1: 2\n2: 0\n");
    assert_eq!(file("srew"), "# Reward structure \"buff\"\n# State rewards\n3 2\n0 1.0\n1 0.5\n");
}

#[test]
fn every_dialect_gives_the_same_chain() {
    for text in [
        "2 3\n0 0 0.75\n0 1 .25 go\n1 0 1\n",
        "# Transitions (DTMC)\n2 3\n0 0.75:0 0.25:1\n1 1:0\n",
        "dtmc\n1 0 1\n0 1 1/4\n0 0 3/4\n",
        "// a comment\n@type: DTMC\n@value_type: double\n@parameters\n\n@reward_models\nr\n@nr_states\n2\n@model\n\
         state 0 [0] init\n\taction 0 [1]\n\t\t0 : 0.75\n\t\t1 : 0.25\nstate 1 [1] up\n//[x=1]\n\taction 0 [0]\n\t\t0 : 1\n",
        "%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 0.75\n1 2 0.25\n2 1 1\n",
        "%%MatrixMarket matrix coordinate real general\n% by columns\n2 2 3\n1 1 7.5E-1\n2 1 0.25\n1 2 1\n",
        "%%MatrixMarket matrix array real general\n2 2\n0.75\n1\n0.25\n0\n",
    ] {
        assert_distribution(&piped("solve - --format json", text).json(), &[0.8, 0.2]);
    }
    let symmetric = "%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 0.75\n2 1 0.25\n2 2 0.75\n";
    assert_distribution(&piped("solve - --format json", symmetric).json(), &[0.5, 0.5]);
}

#[test]
fn chains_that_break_other_solvers_are_right_by_default() {
    let two_classes = "dtmc\n0 1 0.25\n0 2 0.75\n1 1 1\n2 3 1\n3 2 1\n";
    assert_distribution(&piped("solve - --format json", two_classes).json(), &[0.0, 0.25, 0.375, 0.375]);
    assert_distribution(&piped("solve - --start 3 --format json", two_classes).json(), &[0.0, 0.0, 0.5, 0.5]);
    piped("solve - --start 4", two_classes).fails(2, "no start state 4");
    let barely_joined = "dtmc\n0 1 1\n1 0 0.99999999999999\n1 2 1e-14\n2 3 0.99999999999997\n2 1 3e-14\n3 2 1\n";
    assert_distribution(&piped("solve - --format json", barely_joined).json(), &[0.375, 0.375, 0.125, 0.125]);
}

#[test]
fn an_orientation_that_matters_must_be_stated() {
    let both = "%%MatrixMarket matrix coordinate real general\n2 2 4\n1 1 1\n1 2 1e-14\n2 1 3e-14\n2 2 1\n";
    piped("solve -", both).fails(2, "--stochastic");
    let exact_rows = both.replace("1 1 1\n", "1 1 0.99999999999999\n").replace("2 2 1\n", "2 2 0.99999999999997\n");
    assert_distribution(&piped("solve - --format json", exact_rows).json(), &[0.75, 0.25]);
    assert_distribution(&piped("solve - --stochastic rows --format json", both).json(), &[0.75, 0.25]);
    assert_distribution(&piped("solve - --stochastic columns --format json", both).json(), &[0.25, 0.75]);
}

#[test]
fn drn_rewards_average_to_the_mean_stacks() {
    let drn = run("matrix big-brained --format drn").text();
    let solved = json("solve big-brained --distribution");
    let rewards =
        drn.lines().filter_map(|line| line.strip_prefix("state ")?.split(['[', ',']).nth(1)?.parse::<f64>().ok());
    let mean: f64 =
        rewards.enumerate().map(|(state, reward)| reward * solved["distribution"][state].as_f64().unwrap()).sum();
    assert_near(&solved["buffs"]["big_brained"]["mean_stacks"], mean, 1e-14);
}

#[test]
fn a_file_that_is_read_in_pieces_gives_its_answer_or_its_first_fault() {
    // A ring of states. The even ones are left with a chance of a half, and so hold twice the time.
    let states = 60_000;
    let moves = |from: usize| match from % 2 {
        0 => format!("{0} {0} 0.5\n% a comment\n{0} {1} 0.5\n", from + 1, from + 2),
        _ => format!("{} {} 1\n", from + 1, (from + 1) % states + 1),
    };
    let header = format!("%%MatrixMarket matrix coordinate real general\n{states} {states} {}\n", 3 * states / 2);
    let text = header + &(0..states).map(moves).collect::<String>();
    let expected: Vec<f64> = (0..states).map(|state| (2 - state % 2) as f64 / 90_000.0).collect();
    assert_distribution(&piped("solve - --format json", &text).json(), &expected);

    let broken = text.replace("\n40000 40001 1\n", "\n40000 40001 one\n").replace("\n59000 59001 1\n", "\n59000 0 1\n");
    piped("solve -", broken).fails(2, "stdin:80002:13");
}

fn one_state(reward_models: &str) -> String {
    format!(
        "@type: DTMC\n@reward_models\n{reward_models}\n@nr_states\n1\n@model\nstate 0 [10, 1] init\naction 0 [0, 0]\n0 : 1\n"
    )
}

#[test]
fn a_reward_without_a_name_may_stand_anywhere() {
    for (header, cost, is_clear) in
        [("cost  ", 10.0, true), (" cost ", 1.0, true), (" cost", 1.0, true), ("cost", 10.0, false)]
    {
        let solved = piped("solve - --format json", one_state(header));
        assert_eq!(solved.stderr.is_empty(), is_clear, "{header:?}");
        assert_eq!(solved.json()["rewards"]["cost"], cost, "{header:?}");
    }
}

/// An extended header, and then each of `files`.
fn tar(files: &[&str]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (kind, data) in [(b'x', "20 mtime=1700000000\n")].into_iter().chain(files.iter().map(|&data| (b'0', data))) {
        let mut header = [0; 512];
        header[124..135].copy_from_slice(format!("{:011o}", data.len()).as_bytes());
        header[156] = kind;
        header[257..262].copy_from_slice(b"ustar");
        bytes.extend(header.iter().chain(data.as_bytes()));
        bytes.resize(bytes.len().next_multiple_of(512), 0);
    }
    [bytes, vec![0; 1024]].concat()
}

#[test]
fn a_chain_may_be_the_one_file_of_a_tar_inside_gzip() {
    let chain = one_state("cost time ");
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    std::io::Write::write_all(&mut packed, &tar(&[&chain])).unwrap();
    assert_eq!(piped("solve - --format json", packed.finish().unwrap()).json()["rewards"]["cost"], 10.0);
    piped("solve -", tar(&[&chain, &chain])).fails(2, "several files");
    piped("solve -", &tar(&[&chain])[..1560]).fails(2, "cut short");
}

#[test]
fn a_umb_archive_is_told_from_a_packed_chain() {
    let mut archive = tar(&["{}", "binary"]);
    archive[1024..1034].copy_from_slice(b"index.json");
    piped("solve -", archive).fails(2, "export DRN");
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("chain.umb.xz"), b"\xfd7zXZ\0 and so on").unwrap();
    run_in(folder.path(), "solve chain.umb.xz").fails(2, "export DRN");
}

#[test]
fn exports_in_one_folder_keep_their_rewards_apart() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line: &str| run_in(folder.path(), line);
    let rewards = |file: &str| {
        let answer = run(&format!("solve {file} --format json")).json();
        answer["rewards"].as_object().unwrap().keys().cloned().collect::<Vec<_>>()
    };
    let two_buffs = r#"(tick: 1, buffs: [(name: "a", duration: 1), (name: "minmax", duration: 2)],
        procs: [(name: "p", roll: Chance(0.5), on_proc: [Apply("a"), Apply("minmax")])])"#;
    std::fs::write(folder.path().join("two.ron"), two_buffs).unwrap();

    run("matrix simple -o run.tra").text();
    run("matrix three-stacks -o run1.tra").text();
    assert_eq!([rewards("run.tra"), rewards("run1.tra")], [["buff"], ["gaze"]]);
    assert!(run("matrix two.ron -o run.tra").stderr.contains("numbered copies of the rewards are left out"));
    assert_eq!([rewards("run.tra"), rewards("run1.tra")], [&["a", "minmax_"][..], &["gaze"]]);

    run("matrix two.ron -o other.tra").text();
    run("matrix simple -o other2.tra").fails(2, "belongs to `other.tra`");
    std::fs::remove_file(folder.path().join("other.srew")).unwrap();
    assert_eq!(rewards("other.tra"), ["a", "minmax_"]);

    for (entries, is_warned_of) in [("3 0\n", false), ("3 1\n0 1 5\n", true)] {
        std::fs::write(folder.path().join("other.trew"), format!("# Transition rewards\n{entries}")).unwrap();
        assert_eq!(run("solve other.tra").stderr.contains("rewards on transitions"), is_warned_of);
    }
}

#[test]
fn a_matrix_of_unsigned_integers_is_read() {
    let swap = "%%MatrixMarket matrix coordinate unsigned-integer general\n2 2 2\n1 2 1\n2 1 1\n";
    assert_eq!(piped("solve - --format json", swap).json()["distribution"][0], 0.5);
}

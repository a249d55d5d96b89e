//! What the paper's study varies: the examples, the rare patterns and the start.

use crate::scratch::{LEVEL, Scratch, TINY};

const ROPES: &str = include_str!("../../../../levels/rope-bridges.txt");

#[test]
fn a_corpus_gives_the_most_or_least_alike_levels_that_can_be_examples() {
    let scratch = Scratch::new();
    for (name, level) in [
        ("anchor", LEVEL),
        ("copy", LEVEL),
        ("near", &LEVEL.replacen('E', ".", 2)),
        ("no-player", &LEVEL.replace('M', ".")),
        ("far", ROPES),
    ] {
        scratch.write(&format!("study/corpus/{name}.txt"), level);
    }
    scratch.write("study/c.toml", "[corpus]\nfolder = 'corpus'\nanchor = 'anchor'\nothers = 1");
    let train = TINY.replace("quickstart --examples level.txt", "study/c.toml");
    for (divergence, other) in [("lowest", "near.txt"), ("highest", "far.txt")] {
        let words = format!("{train} --set corpus.divergence={divergence} --out {divergence}");
        scratch.ok(&words);
        let examples = scratch.levels(&format!("{divergence}/examples"));
        assert_eq!(examples.keys().collect::<Vec<_>>(), ["anchor.txt", other]);
        scratch.ok(&format!("{words} --resume"));
    }
    scratch.ok(&format!("{train} --examples level.txt --out flag"));
    assert_eq!(scratch.levels("flag/examples").len(), 1);
    for (flags, expected) in [
        ("--out highest --resume", "other examples"),
        ("--set corpus.others=3", "corpus.others is 3, and beside the anchor there are 2"),
        ("--set corpus.anchor=ancor", "corpus.anchor is \"ancor\", and no level here"),
        ("--set corpus.anchor=no-player.txt", "no-player.txt: there is no player"),
        ("--set corpus.folder=gone", "gone: no such folder"),
        ("--set examples=['level.txt']", "both `examples` and a [corpus]"),
    ] {
        scratch.refuses(&format!("{train} {flags}"), expected);
    }
}

#[test]
fn removing_rare_patterns_is_blamed_when_it_leaves_no_level() {
    let scratch = Scratch::new();
    scratch.write("level.txt", "..........\n....M....G\nbbbbbbbbbb\n");
    scratch.ok(TINY);
    scratch.refuses(&format!("{TINY} --set wfc.remove_rare=true"), "turn wfc.remove_rare off");
}

#[test]
fn random_collapse_changes_training_alone_and_eval_can_start_part_collapsed() {
    let scratch = Scratch::with_run();
    scratch.ok(&format!("{TINY} --seed 1 --set wfc.random_collapse=true --out rc"));
    let episodes = |run| scratch.metrics(run)[3]["episodes"].parse::<u32>().unwrap();
    assert!(episodes("rc") > episodes("run"), "shorter episodes end sooner");

    let gold = |flags: &str, generator: &str| -> Vec<_> {
        scratch.ok(&format!("eval --checkpoint {flags} --count 20 --seed 1 --out scores --force"));
        let rows = scratch.csv("scores/levels.csv").into_iter();
        rows.filter(|row| row["generator"] == generator)
            .map(|row| row["gold"].parse::<u32>().ok())
            .collect()
    };
    assert_eq!(gold("rc", "plain-wfc"), gold("run", "plain-wfc"));
    // With all but the last choice made, a generator can add or leave out one gold at most.
    let widest_gap = |flags: &str| {
        let pairs = gold(flags, "policy").into_iter().zip(gold(flags, "uniform"));
        pairs.filter_map(|(a, b)| Some(a?.abs_diff(b?))).max().unwrap()
    };
    assert!(widest_gap("run") > 5 && widest_gap("run --collapsed 1") <= 1);
    assert_eq!(scratch.csv("scores/summary.csv")[0]["collapsed"], "1.0");
    scratch.refuses("eval --checkpoint run --collapsed 50 --out other", "a share from 0 to 1");
}

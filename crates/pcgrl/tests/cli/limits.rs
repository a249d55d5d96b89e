//! What is too large, too deep or no sensible number is refused, and in little memory.

use std::fs::File;

use rand::{RngExt, SeedableRng};

use crate::scratch::{Scratch, finish};

/// On Linux the command gets 200 MB, and aborts if it takes more.
fn run_in_200_mb(scratch: &Scratch, words: &str, status: i32) -> String {
    let words = format!("{words} --threads 1");
    #[cfg(unix)]
    let mut command = scratch
        .command_after(if cfg!(target_os = "linux") { "ulimit -d 204800" } else { ":" }, &words);
    #[cfg(not(unix))]
    let mut command = scratch.command(&words);
    finish(&mut command, status).1
}

/// A level in which nearly every window is another pattern.
fn noise(side: usize) -> String {
    let rng = &mut rand_pcg::Pcg64Mcg::seed_from_u64(1);
    let mut tile = || char::from(b".bB#-GE"[rng.random_range(0..7)]);
    let text: String = (1..=side * (side + 1))
        .map(|at| if at % (side + 1) == 0 { '\n' } else { tile() })
        .collect();
    format!("M{}", &text[1..])
}

#[test]
fn past_each_limit_the_limit_is_named() {
    let scratch = Scratch::new();
    for (name, length) in [("large", 900 << 20), ("larger", 2 << 30)] {
        File::create(scratch.path(name)).unwrap().set_len(length).unwrap();
    }
    let list = |count, item: fn(usize) -> String| (1..=count).map(item).collect::<String>();
    for (name, content) in [
        ("tall.txt", ".\n".repeat(2_000_000)),
        ("kinds.txt", ('\u{100}'..='\u{200}').collect()),
        ("noise.txt", noise(1024)),
        ("varied.txt", noise(120)),
        ("deep.toml", format!("a = {}", "[".repeat(100_000))),
        (
            "keys.toml",
            format!("a = [{}]", "{a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a=1},".repeat(2900)),
        ),
        ("word.toml", format!("{} = 1", "k".repeat(130_000))),
        ("deep.json", format!(r#"{{"jump": {}"#, "[".repeat(100_000))),
        ("seeds.toml", format!("seeds = [{}]", list(10_001, |seed| format!("{seed},")))),
        (
            "extra.toml",
            format!("seeds = [1, 2]\nextra = [{}]", list(5000, |at| format!("{{name='{at}'}},"))),
        ),
        ("axes.toml", format!("[grid]\n{}", list(33, |at| format!("a{at} = [{{ name = '' }}]\n")))),
    ] {
        scratch.write(name, content);
    }
    (0..1001).for_each(|at| scratch.write(&format!("many/{at}.txt"), "...\nM.G\nbbb"));
    let nine = "noise.txt ".repeat(9);
    for (words, expected) in [
        ("check large", "over the limit of 16 MB"),
        ("train --config large", "over the limit of 128 KB"),
        ("generate --checkpoint large", "this is not a checkpoint"),
        ("generate --checkpoint larger", "over the limit of 1024 MB"),
        ("check tall.txt", "1x2000000; crop it to at most 1024"),
        ("wfc --examples kinds.txt", "use at most 256"),
        ("wfc --examples noise.txt --pattern-size 16 --symmetry 8", "more than 20000 patterns"),
        ("wfc --examples varied.txt --size 1024x1024", "too large to generate"),
        (
            "train --config quickstart --examples varied.txt",
            "128 environments of 120x120 take too much memory",
        ),
        (&format!("wfc --examples {nine}"), "over 8388608 tiles"),
        ("train --examples many", "at most 1000 files"),
        ("train --config deep.toml", "nested over 80 deep"),
        ("sweep --out out --config keys.toml", "unknown key `a`"),
        ("train --config word.toml", "kkk ... kkk"),
        ("check level.txt --game deep.json", "recursion limit"),
        ("sweep --out out --config seeds.toml", "more than 10000 runs"),
        ("sweep --out out --config extra.toml", "more than 10000 runs"),
        ("sweep --out out --config axes.toml", "33 axes; use at most 32"),
        ("train --set network.dense=[4096,4096,4096,4096,4096]", "at most 50000000"),
        ("train --set ppo.rollout_steps=65536 --set ppo.environments=4096", "too much memory"),
    ] {
        let log = run_in_200_mb(&scratch, words, 2);
        assert!(log.contains(expected), "{words}\n{log}");
    }
}

/// A table of patterns by patterns would take 400 MB at a byte each.
#[test]
fn nearly_20_000_patterns_fit_in_little_memory() {
    let scratch = Scratch::new();
    scratch.write("varied.txt", noise(142));
    let log = run_in_200_mb(&scratch, "wfc --examples varied.txt --size 9x9 --count 1", 0);
    assert!(log.contains("Made 1 level"), "{log}");
}

#[test]
fn the_most_examples_with_the_longest_names_still_give_a_run_that_resumes() {
    let scratch = Scratch::new();
    (0..1000).for_each(|at| scratch.write(&format!("many/{at:0200}.txt"), "...\nM.G\nbbb"));
    scratch.ok("train --examples many --steps 1 --set ppo.rollout_steps=8 --out run");
    scratch.ok("train --resume --out run");
}

#[test]
fn a_flag_that_is_zero_negative_or_no_number_is_refused_by_name() {
    let scratch = Scratch::new();
    for (command, flags) in [
        ("train", "--steps --threads --checkpoint-every"),
        ("wfc --examples level.txt", "--count --pattern-size --symmetry --tile-size --size"),
        ("sweep --config ablation --out out", "--jobs"),
        ("check level.txt --dig", "--budget"),
    ] {
        for flag in flags.split(' ') {
            for value in ["0", "-1", "nan", "inf"] {
                let expected = format!("invalid value '{value}' for '{flag} ");
                scratch.refuses(&format!("{command} {flag} {value}"), &expected);
            }
        }
    }
}

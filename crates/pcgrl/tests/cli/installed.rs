//! What a user with only the binary has: shipped files by name, completions and good manners.

use std::process::Stdio;

use crate::scratch::{Scratch, finish};

const BRIEF: &str =
    "--set steps=1 --set ppo.environments=2 --set ppo.rollout_steps=4 --set ppo.minibatch=8";

#[test]
fn a_shipped_config_is_the_same_by_name_as_unpacked() {
    let scratch = Scratch::new();
    scratch.refuses("train --config configs/zelda.toml", "for the shipped config, give zelda");
    scratch.refuses("train --config zeldo", "one of ablation, auto, benchmark-binary,");
    scratch.ok("unpack --out own");
    for name in ["quickstart", "targets", "dungeon", "platformer", "zelda", "lode-runner-editing"] {
        scratch.ok(&format!("train --config {name} {BRIEF} --seed 1"));
        scratch.ok(&format!("train --config own/configs/{name}.toml {BRIEF} --seed 1"));
        let [named, unpacked] =
            ["", "-2"].map(|end| scratch.checkpoint(&format!("runs/{name}{end}")));
        assert!(named == unpacked, "{name}");
    }

    scratch.write("own/configs/zelda.toml", "# mine");
    scratch.refuses("unpack --out own", "zelda.toml: it exists");
    assert_eq!(scratch.read("own/configs/zelda.toml"), "# mine");
}

#[test]
fn a_shipped_sweep_finds_its_bases_and_any_sweep_may_name_one() {
    let scratch = Scratch::new();
    scratch.write("sweeps/own.toml", "base = 'zelda'");
    for config in ["sweeps/shaping", "sweeps/own.toml"] {
        let out = config.replace(['/', '.'], "-");
        scratch.ok(&format!(
            "sweep --config {config} {BRIEF} --set seeds=[1] --set levels=1 --out {out}"
        ));
        assert_eq!(scratch.csv(&format!("{out}/results.csv"))[0]["editing.game"], "zelda");
    }
}

#[test]
fn it_has_a_version_and_completions_without_the_hidden_parts() {
    let scratch = Scratch::new();
    assert_eq!(scratch.ok("--version"), concat!("pcgrl ", env!("CARGO_PKG_VERSION"), "\n"));
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = scratch.ok(&format!("completions {shell}"));
        assert!(script.contains("checkpoint-every") && script.contains("threads"), "{shell}");
        assert!(!script.contains("sweep-job") && !script.contains("attached"), "{shell}");
    }
}

#[test]
fn no_color_wins_over_a_wish_for_colour() {
    let scratch = Scratch::new();
    for (words, status) in [("--help", 0), ("train --steps none", 2)] {
        let has_colour = |no_color: &str| {
            let mut command = scratch.command(words);
            let (out, log) =
                finish(command.env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color), status);
            (out + &log).contains('\x1b')
        };
        assert!(has_colour("") && !has_colour("1"), "{words}");
    }
}

#[test]
fn a_closed_pipe_ends_any_command_quietly() {
    let scratch = Scratch::with_run();
    for words in [
        "--help",
        "completions bash",
        "check level.txt",
        "wfc --examples level.txt --seed 1",
        "generate --checkpoint run --count 1",
        "eval --checkpoint run --count 2 --out scores --force",
        "train --out run --resume",
        "report run",
    ] {
        let closed = || Stdio::from(std::io::pipe().unwrap().1);
        let (_, log) = finish(scratch.command(words).stdout(closed()), 0);
        assert!(!log.contains("error"), "{words}: {log}");
        finish(scratch.command(words).stdout(closed()).stderr(closed()), 0);
    }
}

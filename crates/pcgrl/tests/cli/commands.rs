//! `train`, `generate`, `eval`, `wfc` and `check`.

use std::collections::HashSet;
use std::fs;

use crate::scratch::{LEVEL, Scratch, TINY};

#[test]
fn a_short_run_on_the_embedded_levels_beats_plain_wfc_without_losing_gold_or_variety() {
    let scratch = Scratch::new();
    let out = scratch.ok("train --config quickstart --steps 500000 --seed 1");
    assert!(
        out.contains("a raw sample") && out.contains("generate --checkpoint runs/quickstart "),
        "{out}"
    );
    assert!(fs::read(scratch.path("runs/quickstart/samples.png")).unwrap().starts_with(b"\x89PNG"));

    scratch.ok("eval --checkpoint runs/quickstart --count 200 --seed 1 --out scores");
    scratch.assert_beats_plain_wfc("scores/summary.csv");
}

#[test]
fn the_files_have_the_promised_columns() {
    let scratch = Scratch::with_run();
    scratch.ok("eval --checkpoint run --count 5 --out scores");
    for (file, rows, header) in [
        (
            "run/metrics.csv",
            4,
            "step,seconds,episodes,return,playable,contradiction,policy_loss,value_loss,entropy,approx_kl",
        ),
        (
            "scores/levels.csv",
            15,
            "generator,index,outcome,gold,gold_reached,style_distance,likeness",
        ),
        (
            "scores/summary.csv",
            3,
            "generator,attempts,playable,unplayable,contradiction,gold,diversity,style_distance,likeness,ms_per_level",
        ),
    ] {
        assert!(scratch.read(file).starts_with(header), "{file}");
        assert_eq!(scratch.csv(file).len(), rows, "{file}");
    }
}

#[test]
fn a_drawn_seed_is_recorded_and_the_moved_folders_config_repeats_the_run() {
    let scratch = Scratch::new();
    let (_, log) = scratch.run(&format!("{TINY} --out first --threads 1"), 0);
    let seed = log.lines().find_map(|line| line.split_once("--seed ")).unwrap().1;
    fs::remove_file(scratch.path("level.txt")).unwrap();
    fs::rename(scratch.path("first"), scratch.path("moved")).unwrap();
    assert!(scratch.read("moved/config.toml").contains(&format!("seed = {seed}\n")));

    scratch.ok("train --config moved/config.toml --out second --threads 3");
    assert!(scratch.checkpoint("moved") == scratch.checkpoint("second"));
    assert_eq!(scratch.metrics("moved"), scratch.metrics("second"));
    let generate = |run: &str, seed| {
        scratch.ok(&format!("generate --checkpoint {run} --count 2 --seed {seed}"))
    };
    assert_eq!(generate("moved", 1), generate("second/checkpoint.bin --threads 1", 1));
    assert_ne!(generate("moved", 1), generate("moved", 2));
}

#[test]
fn the_seed_that_was_drawn_for_some_levels_is_kept_beside_them_and_repeats_them() {
    let scratch = Scratch::with_run();
    for command in ["generate --checkpoint run", "wfc --examples level.txt"] {
        scratch.ok(&format!("{command} --count 2 --out first --force"));
        let seed = scratch.read("first/.seed");
        scratch.ok(&format!("{command} --count 2 --out again --force --seed {seed}"));
        assert_eq!(scratch.levels("first"), scratch.levels("again"));
    }
}

#[test]
fn generate_delivers_playable_levels_and_raw_delivers_what_eval_scores() {
    let scratch = Scratch::with_run();
    scratch.ok("generate --checkpoint run --count 20 --seed 1 --out good");
    let good = scratch.levels("good");
    assert_eq!(
        (good.keys().last().unwrap().as_str(), good.values().collect::<HashSet<_>>().len()),
        ("0019.txt", 20)
    );
    scratch.ok("check good");

    scratch.ok("generate --checkpoint run --count 40 --seed 1 --raw --out raw");
    scratch.run("check raw", 1);
    scratch.ok("eval --checkpoint run --count 40 --seed 1 --out own");
    scratch.ok("eval --levels raw --examples level.txt --out files");
    let finished = |folder: &str, generator: &str| -> Vec<_> {
        let rows = scratch.csv(&format!("{folder}/levels.csv")).into_iter();
        let rows =
            rows.filter(|row| row["generator"] == generator && row["outcome"] != "contradiction");
        rows.map(|row| (row["outcome"].clone(), row["style_distance"].clone())).collect()
    };
    assert_eq!(finished("own", "policy"), finished("files", "levels"));

    let wide = scratch.ok("generate --checkpoint run --count 1 --seed 1 --size 70x10");
    assert_eq!(wide.lines().map(str::len).collect::<Vec<_>>(), [70; 10]);
}

#[test]
fn generate_fails_and_writes_nothing_when_there_are_too_few_new_levels() {
    let scratch = Scratch::new();
    scratch.write("level.txt", "...\nM.G\nbbb\n");
    scratch.ok(&format!("{TINY} --out run"));
    let (_, log) = scratch.run("generate --checkpoint run --count 1 --out levels", 1);
    assert!(log.contains("1000 repeated a level or an example"), "{log}");
    assert!(!scratch.path("levels").exists());
}

#[test]
fn the_papers_config_trains_and_keeps_to_its_size() {
    let scratch = Scratch::new();
    scratch.ok("train --config paper --steps 64 --set ppo.rollout_steps=8 --set ppo.epochs=1 --set wfc.width=12 --set wfc.height=8");
    assert_eq!(scratch.metrics("runs/paper").len(), 1);
    scratch.refuses("generate --checkpoint runs/paper --size 32x22", "makes only 12x8 levels");
}

#[test]
fn wfc_takes_any_characters_and_places_one_player_only_for_a_game() {
    let scratch = Scratch::new();
    scratch.write("checks.txt", "é é\n é \né é\n");
    let out = scratch.ok("wfc --examples checks.txt --pattern-size 2 --size 4x2 --count 1");
    assert!(["é é \n é é\n", " é é\né é \n"].contains(&out.as_str()), "{out:?}");

    let players = |flags: &str| -> HashSet<_> {
        let out = scratch.ok(&format!("wfc --examples level.txt --count 30 --seed 1 {flags}"));
        assert_eq!(out.split("\n\n").count(), 30);
        out.split("\n\n").map(|level| level.matches('M').count()).collect()
    };
    assert_eq!(players("--game lode-runner"), HashSet::from([1]));
    assert!(players("").contains(&0));
}

#[test]
fn check_gives_each_levels_verdict_and_reason() {
    let scratch = Scratch::new();
    scratch.write("high.txt", "..G\nMG.\n");
    scratch.write("bad.txt", "M?G\n");
    assert_eq!(scratch.ok("check level.txt"), "level.txt: playable, with 13 gold\n");
    assert_eq!(
        scratch.run("check high.txt --json", 1).0,
        "{\"file\":\"high.txt\",\"playable\":false,\"gold\":2,\"gold_reached\":1,\"reason\":\
         \"1 gold cannot be reached without digging, the first at row 1, column 3\",\
         \"completable\":false}\n"
    );
    assert!(scratch.run("check bad.txt level.txt", 2).0.starts_with("level.txt: playable"));
    fs::copy(scratch.path("level.txt"), scratch.path("._level.txt")).unwrap();
    assert_eq!(scratch.run("check .", 2).0.lines().count(), 2);
}

#[test]
fn bad_input_exits_2_with_the_file_the_place_and_the_fix() {
    let scratch = Scratch::new();
    for (content, expected) in [
        (
            "....\nM.G\nbbbb",
            "bad.txt: line 2: the row has 3 tiles, but line 1 has 4; make all rows",
        ),
        (
            "....\nM.Gx\nbbbb",
            "bad.txt: line 2, column 4: unknown tile 'x'; use one of . b B # - G E M",
        ),
        ("....\n..G.\nbbbb", "bad.txt: there is no player; put one M"),
        ("....\nM.GM\nbbbb", "bad.txt: there is a second player at row 2, column 4; keep one M"),
        ("....\nM...\nbbbb", "bad.txt: there is no gold; add at least one G"),
        ("M.G", "bad.txt: 3x1 is smaller than a 2x2 pattern; use a larger level"),
        ("", "bad.txt: there is no level in it"),
    ] {
        scratch.write("bad.txt", content);
        scratch.refuses("train --examples level.txt bad.txt", expected);
    }
    scratch.write("typo.toml", "\nstpes = 5");
    scratch.write("huge.txt", vec![b'.'; 5 << 20]);
    for (words, expected) in [
        ("train --examples gone.txt", "gone.txt: no such file; check the path"),
        (
            "train --config typo.toml",
            "typo.toml: line 2, column 1: unknown key `stpes`; did you mean `steps`?",
        ),
        ("train --set ppo.gama=1", "--set ppo.gama=1: unknown key `gama`; did you mean `gamma`?"),
        (
            "train --set observation.window=2",
            "network.convolutions is a kernel of 3 on an input of 2x2",
        ),
        ("train --set ppo.minibatch=0", "ppo.minibatch is 0; use 1 to"),
        ("train --out level.txt", "level.txt: it is a file; give --out a folder"),
        ("check huge.txt", "huge.txt: the file is over the limit of 4 MB"),
        ("wfc --examples level.txt --size 32", "write a size as 32x22"),
        ("wfc --examples level.txt --size 2x2", "level size 2x2: it cannot hold a 3x3 pattern"),
        (
            "train --set wfc.width=600 --set wfc.height=600",
            "level size 600x600: a game's level has at most",
        ),
        ("generate --checkpoint nowhere", "nowhere: no such checkpoint"),
        ("generate --checkpoint level.txt", "level.txt: this is not a checkpoint; give a folder"),
    ] {
        scratch.refuses(words, expected);
    }
    assert!(!scratch.path("runs").exists());
}

#[test]
fn nothing_is_overwritten_unasked() {
    let scratch = Scratch::with_run();
    let before = scratch.checkpoint("run");
    scratch.write("run/notes.md", "mine");
    scratch.refuses(&format!("{TINY} --seed 2 --out run"), "there is a run here already");
    scratch.refuses("train --examples gone.txt --out run --force", "no such file");
    assert!(scratch.checkpoint("run") == before);
    scratch.ok(&format!("{TINY} --seed 2 --out run --force"));
    assert!(scratch.checkpoint("run") != before && scratch.read("run/notes.md") == "mine");

    assert!(scratch.ok(TINY).contains("runs/quickstart "));
    assert!(scratch.ok(TINY).contains("runs/quickstart-2 "));

    scratch.ok("wfc --examples level.txt --count 3 --out levels");
    scratch.write("levels/2024.txt", LEVEL);
    scratch.refuses("wfc --examples levels --out levels --force", "this input would be replaced");
    scratch.refuses("generate --checkpoint run --out levels", "0000.txt: it is one of 3 files");
    scratch.ok("generate --checkpoint run --count 1 --out levels --force");
    assert_eq!(scratch.levels("levels").keys().collect::<Vec<_>>(), ["0000.txt", "2024.txt"]);

    scratch.ok("eval --levels levels --examples level.txt --out scores");
    scratch.refuses("eval --checkpoint run --out scores", "levels.csv: it is one of 2 files");
}

#[test]
#[cfg_attr(all(feature = "gpu", not(target_os = "linux")), ignore = "it cannot hide the GPU")]
fn with_no_gpu_asking_for_one_says_what_to_do_and_auto_uses_the_cpu() {
    let scratch = Scratch::new();
    let train = |device: &str| {
        let mut command =
            scratch.command(&format!("{TINY} --seed 1 --device {device} --out {device}"));
        for drivers in ["VK_DRIVER_FILES", "VK_ICD_FILENAMES", "__EGL_VENDOR_LIBRARY_FILENAMES"] {
            command.env(drivers, scratch.path("none.json"));
        }
        let output = command.output().unwrap();
        (output.status.code(), String::from_utf8(output.stderr).unwrap())
    };
    let (status, log) = train("gpu");
    let fix = if cfg!(feature = "gpu") { "driver" } else { "--features gpu" };
    assert!(status == Some(2) && log.contains(fix) && log.contains("--device cpu"), "{log}");
    assert!(!scratch.path("gpu").exists());

    assert_eq!([train("auto").0, train("cpu").0], [Some(0); 2]);
    assert!(scratch.checkpoint("auto") == scratch.checkpoint("cpu"));
}

#[test]
#[ignore = "needs the gpu feature and an adapter: see scripts/check-gpu.sh"]
fn a_short_run_on_a_gpu_beats_plain_wfc() {
    let scratch = Scratch::new();
    let words = "train --config quickstart --steps 500000 --seed 1 --device gpu --out run";
    let (_, log) = scratch.run(words, 0);
    assert!(log.contains("Training on "), "{log}");
    println!("{log}{}", scratch.ok("eval --checkpoint run --count 300 --seed 1 --out run"));
    scratch.assert_beats_plain_wfc("run/summary.csv");
}

#[test]
#[ignore = "needs the gpu feature and an adapter: see scripts/check-gpu.sh"]
fn a_checkpoint_from_either_device_goes_on_on_the_other() {
    let scratch = Scratch::new();
    for (first, second) in [("cpu", "gpu"), ("gpu", "cpu")] {
        scratch.ok(&format!("{TINY} --seed 1 --device {first} --out {first}"));
        scratch.ok(&format!("train --resume --steps 640 --device {second} --out {first}"));
        scratch.ok(&format!("generate --checkpoint {first} --raw --count 2"));
        assert_eq!(scratch.metrics(first).last().unwrap()["step"], "640");
    }
}

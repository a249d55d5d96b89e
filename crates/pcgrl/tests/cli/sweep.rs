//! `sweep`, on this machine. `scripts/check-slurm.sh` tries it through Slurm.

use std::collections::BTreeMap;
use std::fs;
use std::process::Stdio;
use std::time::Duration;

use crate::scratch::{LEVEL, Scratch};

pub(crate) const SWEEP: &str = "sweep --config study/sweep.toml";

/// A folder with a sweep of tiny runs over `grid`.
pub(crate) fn with_grid(grid: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("study/own.txt", LEVEL);
    scratch.write(
        "study/bases/tiny.toml",
        "examples = ['../own.txt']\nnetwork.dense = [16]\n\
         ppo = { environments = 8, rollout_steps = 16, minibatch = 64 }",
    );
    let top = "base = 'bases/tiny.toml'\nsteps = 512\nseeds = [1, 2]\nlevels = 8";
    scratch.write("study/sweep.toml", format!("{top}\n[grid]\n{grid}"));
    scratch
}

fn results(scratch: &Scratch, out: &str) -> Vec<BTreeMap<String, String>> {
    let mut rows = scratch.csv(&format!("{out}/results.csv"));
    for row in &mut rows {
        assert!(row.remove("seconds").is_some() && row.remove("ms_per_level").is_some());
    }
    rows
}

#[test]
fn each_row_is_what_train_and_eval_give_for_its_settings_and_seed() {
    let scratch = with_grid(
        "wfc.random_collapse = [false, true]\n\"ppo.gamma\" = [0.9]\n\
         depth = [{ name = '' }, { name = 'deep', ppo.epochs = 2 }]",
    );
    scratch.ok(&format!("{SWEEP} --out out --set steps=256"));
    let rows = results(&scratch, "out");
    assert_eq!(rows.len(), 4 * 2 * 3);
    assert_eq!(rows[0]["experiment"], "wfc.random_collapse=false+ppo.gamma=0.9");
    assert_eq!(rows[0]["grid.wfc.random_collapse"], "false");
    scratch.ok(&format!("{SWEEP} --out out --set steps=256 --set grid.depth=['deep']"));
    assert_eq!(results(&scratch, "out"), [&rows[6..12], &rows[18..]].concat());
    scratch.refuses(&format!("{SWEEP} --out out --set grid.depth=dep"), r#"some of ["", "deep"]"#);

    scratch.ok("train --config study/bases/tiny.toml --steps 256 --seed 2 --out run \
                --set wfc.random_collapse=true --set ppo.gamma=0.9 --set ppo.epochs=2");
    scratch.ok("eval --checkpoint run --count 8 --seed 2 --out empty");
    scratch.ok("eval --checkpoint run --count 8 --seed 2 --collapsed 0.5 --out half");
    let (empty, half) = (scratch.csv("empty/summary.csv"), scratch.csv("half/summary.csv"));
    for ((row, empty), half) in rows[21..].iter().zip(empty).zip(half) {
        let settings = ["grid.depth", "ppo.epochs", "ppo.gamma", "steps", "examples"];
        assert_eq!(settings.map(|column| &row[column]), ["deep", "2", "0.9", "256", "own"]);
        assert!(scratch.checkpoint(&format!("out/{}", row["run"])) == scratch.checkpoint("run"));
        for (column, value) in empty.iter().filter(|(column, _)| *column != "ms_per_level") {
            assert_eq!(&row[column], value, "{column}");
        }
        for column in ["playable", "contradiction", "gold", "diversity", "style_distance"] {
            assert_eq!(row[&format!("part_{column}")], half[column], "{column}");
        }
    }
}

#[test]
fn a_sweep_killed_midway_and_run_again_gives_the_same_results() {
    let scratch = with_grid("ppo.epochs = [1, 2]");
    let sweep = format!("{SWEEP} --set steps=6400");
    scratch.ok(&format!("{sweep} --out whole --jobs 2"));

    let mut command = scratch.command(&format!("{sweep} --out killed --jobs 1"));
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let second = scratch.path("killed/runs/ppo.epochs=2/seed-1/metrics.csv");
    while !fs::metadata(&second).is_ok_and(|file| file.len() > 0) {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(2));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(!scratch.path("killed/report.html").exists());

    let first_log = || scratch.read("killed/runs/ppo.epochs=1/seed-1/log.txt");
    let before = first_log();
    scratch.ok(&format!("{sweep} --out killed"));
    assert_eq!(first_log(), before, "a finished run is skipped");
    assert_eq!(results(&scratch, "killed"), results(&scratch, "whole"));
}

#[test]
fn a_failed_run_stops_no_other_and_shows_in_the_status_and_the_report() {
    let scratch = with_grid("size = [{ name = 'a', wfc.width = 2 }, { name = 'b' }]");
    let (_, log) = scratch.run(&format!("{SWEEP} --out out --jobs 1"), 1);
    assert!(log.contains("\n  a, seed 2: level size 2x22"), "{log}");
    assert!(scratch.read("out/report.html").contains("a, seed 2: failed: level size 2x22"));
    assert_eq!(results(&scratch, "out").len(), 6);

    scratch.write("study/sweep.toml", scratch.read("study/sweep.toml").replace("= 2 ", "= 20 "));
    let (_, log) = scratch.run(&format!("{SWEEP} --out out"), 0);
    assert!(log.contains("Runs left: 2 of 4"), "{log}");
    assert!(!scratch.read("out/report.html").contains("failed"));
}

#[test]
fn a_sweep_can_grow_and_move_but_never_mixes_runs_of_other_settings() {
    let scratch = with_grid("ppo.epochs = [1]");
    scratch.ok(&format!("{SWEEP} --out first"));
    fs::rename(scratch.path("first"), scratch.path("out")).unwrap();
    let (sweep, before) = (format!("{SWEEP} --out out"), results(&scratch, "out"));
    scratch.refuses(&format!("{sweep} --set steps=640"), "have `steps = 512`, not `steps = 640`");
    scratch.write("study/own.txt", LEVEL.replacen('E', ".", 1));
    scratch.refuses(&sweep, "have other examples");
    scratch.write("study/own.txt", LEVEL);

    let (_, log) = scratch.run(&format!("{sweep} --set grid.ppo.epochs=[2,1]"), 0);
    assert!(log.contains("Runs left: 2 of 4"), "{log}");
    assert_eq!(results(&scratch, "out")[6..], before);
    scratch.ok(&format!("{sweep} --set levels=3"));
    assert!(results(&scratch, "out").iter().all(|row| row["attempts"] == "3"));

    // Neither training on by hand nor clearing out checkpoints changes what the scores are of.
    let before = results(&scratch, "out");
    scratch.ok("train --out out/runs/ppo.epochs=1/seed-1 --resume --steps 1024");
    for seed in [1, 2] {
        fs::remove_file(scratch.path(&format!("out/runs/ppo.epochs=1/seed-{seed}/checkpoint.bin")))
            .unwrap();
    }
    scratch.refuses(
        &format!("{sweep} --set wfc.width=20"),
        "`wfc.width` left out, not `wfc.width = 20`",
    );
    scratch.ok(&format!("{sweep} --set levels=3"));
    assert_eq!(results(&scratch, "out"), before);

    let lock = fs::File::open(scratch.path("out/.lock")).unwrap();
    lock.lock().unwrap();
    scratch.refuses(&sweep, "another process is training here");
    scratch.write("mine/results.csv", "mine");
    scratch.refuses(&format!("{SWEEP} --out mine"), "results.csv: it is not a sweep's");
    scratch.write("out/sweep.json", r#"{"version": 2}"#);
    scratch.refuses("report out", "version is 2");
}

#[test]
fn lazy_propagation_is_taken_up_only_by_an_experiment_that_has_not_begun() {
    let scratch = with_grid("ppo.epochs = [1, 2]");
    scratch.ok(&format!("{SWEEP} --out out"));
    for seed in [1, 2] {
        fs::remove_dir_all(scratch.path(&format!("out/runs/ppo.epochs=2/seed-{seed}"))).unwrap();
    }
    let (_, log) = scratch.run(&format!("{SWEEP} --out out --set wfc.lazy=true"), 0);
    for (epochs, is_lazy) in [(1, false), (2, true)] {
        let config = scratch.read(&format!("out/runs/ppo.epochs={epochs}/seed-1/config.toml"));
        assert!(config.contains(&format!("lazy = {is_lazy}")), "{config}");
        let warning = format!("`ppo.epochs={epochs}` began without wfc.lazy");
        assert_eq!(log.contains(&warning), !is_lazy, "{log}");
    }
}

#[test]
fn results_that_cannot_be_written_are_a_warning_until_every_run_has_ended() {
    let scratch = with_grid("");
    scratch.ok(&format!("{SWEEP} --out out --set seeds=[1]"));
    fs::remove_file(scratch.path("out/results.csv")).unwrap();
    fs::remove_file(scratch.path("out/report.html")).unwrap();
    fs::create_dir(scratch.path("out/results.csv")).unwrap();
    let (_, log) = scratch.run(&format!("{SWEEP} --out out"), 1);
    assert!(log.contains("The sweep goes on") && log.contains("The runs are kept"), "{log}");
    assert!(scratch.path("out/report.html").exists());
    assert!(!scratch.path("out/results.csv.partial").exists());

    fs::remove_dir(scratch.path("out/results.csv")).unwrap();
    assert!(scratch.run(&format!("{SWEEP} --out out"), 0).1.contains("Runs left: 0 of 2"));
    assert_eq!(results(&scratch, "out").len(), 2 * 3);
}

#[test]
#[cfg(unix)]
fn no_new_folder_or_copy_has_the_name_of_a_device_of_windows_and_an_old_one_is_kept() {
    let scratch = with_grid("kind = [{ name = 'aux' }]");
    scratch.write("nul.txt", LEVEL);
    let sweep = format!("{SWEEP} --out out --set seeds=[1] --set examples=['nul.txt']");
    scratch.ok(&sweep);
    let run = format!("out/{}", results(&scratch, "out")[0]["run"]);
    assert!(run.starts_with("out/runs/aux_"), "{run}");
    assert_eq!(scratch.read(&format!("{run}/examples/nul_.txt")), LEVEL);

    fs::rename(scratch.path(&run).parent().unwrap(), scratch.path("out/runs/aux")).unwrap();
    assert!(scratch.run(&sweep, 0).1.contains("Runs left: 0 of 1"));
    assert_eq!(results(&scratch, "out")[0]["run"], "runs/aux/seed-1");
}

#[test]
fn a_bad_sweep_is_refused_before_anything_is_written() {
    let many = format!("{:?}", (1..200).collect::<Vec<_>>());
    for (grid, flags, expected) in [
        ("ppo.gama = [1]", "", "line 6, column 5: unknown key `gama`; did you mean `gamma`?"),
        ("steps = [1, 'x']", "", "sweep.toml: line 6, column 13: grid.steps: invalid type"),
        ("steps = 1", "", "line 6, column 9: give steps a list"),
        ("steps = []", "", "give steps a list"),
        ("a = [{ steps = 1 }]", "", "line 6, column 6: give this choice a name"),
        ("seed = [1, 2]", "", "a sweep has no `seed`"),
        ("levels = [1, 2]", "", "move it out of the grid"),
        ("steps = [1, 1]", "", "two experiments are named `steps=1`"),
        ("ppo.gamma = [2]", "", "experiment `ppo.gamma=2`: ppo.gamma is 2; use 0 to 1"),
        ("examples = [['gone.txt']]", "", "gone.txt: no such file"),
        ("steps = [1]\na = [{ name = 'a', steps = 2 }]", "", "both vary steps"),
        ("steps = [1]", "--set steps=2", "the grid varies steps; give other choices with --set"),
        (&format!("steps = {many}\nppo.epochs = {many}"), "", "more than 10000 runs"),
        ("", "--set levles=2", "--set levles=2: unknown key `levles`; did you mean `levels`"),
        ("", "--set seeds=[1,1]", "seeds has 1 twice"),
        ("", "--set levels=0", "levels is 0; use 1 to"),
        ("", "--set slurm.partion=a", "did you mean `partition`?"),
    ] {
        let scratch = with_grid(grid);
        scratch.refuses(&format!("{SWEEP} --out out {flags}"), expected);
        assert!(!scratch.path("out").exists());
    }
}

#[test]
fn the_ablation_config_has_the_papers_twelve_experiments_and_plain_pcgrl() {
    let scratch = with_grid("");
    scratch.refuses("sweep --config ablation --out out", "import-vglc.sh");
    scratch.refuses("train --config ablation", "give it to `pcgrl sweep`");
    // Twice over, so that no pattern is rare.
    for (number, row) in [(22, "...G.."), (1, "..GG.."), (2, ".GGG.."), (3, "..EG..")] {
        let row = format!("..M...{row}{row}.");
        let [air, floor] = [".", "b"].map(|tile| tile.repeat(row.len()));
        scratch.write(&format!("levels/vglc/Level {number}.txt"), [air, row, floor].join("\n"));
    }
    scratch.ok("sweep --config ablation --out out --set base=study/bases/tiny.toml \
                --set steps=1 --set seeds=[1] --set levels=1");
    let mut rows = results(&scratch, "out");
    let edited = rows.split_off(12 * 3);
    let columns = ["experiment", "editing.game", "examples"].map(|column| &edited[0][column]);
    assert!(edited.len() == 2 && columns == ["PCGRL", "lode-runner", "Level 22"], "{edited:?}");
    for row in rows {
        let has = |part| row["experiment"].split('+').any(|each| each == part);
        assert_eq!(row["wfc.remove_rare"], has("RR").to_string());
        assert_eq!(row["wfc.random_collapse"], has("RC").to_string());
        assert_eq!(row["examples"].split(" | ").count(), if has("SI") { 1 } else { 3 });
    }
}

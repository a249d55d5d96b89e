//! `--force` replaces only what pcgrl wrote, and only once the new files are whole.

use std::fs;

use crate::scratch::{LEVEL, Scratch, TINY};

const WFC: &str = "wfc --examples level.txt --out out";

fn names(scratch: &Scratch, folder: &str) -> Vec<String> {
    scratch.levels(folder).into_keys().collect()
}

#[test]
fn only_what_was_written_is_removed() {
    let scratch = Scratch::with_run();
    scratch.ok("generate --checkpoint run --count 5 --seed 1 --out out");
    scratch.write("out/0005.txt", "mine");
    scratch.write("out/0003.txt", "changed");
    scratch.ok("generate --checkpoint run --count 2 --seed 2 --out out --force");
    assert_eq!(names(&scratch, "out"), ["0000.txt", "0001.txt", "0003.txt", "0005.txt"]);
    assert_eq!([scratch.read("out/0003.txt"), scratch.read("out/0005.txt")], ["changed", "mine"]);

    let before = scratch.levels("out");
    scratch.refuses(
        &format!("{WFC} --count 4 --force"),
        "0003.txt: pcgrl did not write it, or it has been changed",
    );
    assert_eq!(scratch.levels("out"), before);
    scratch.write("own/0000.txt", "mine");
    scratch
        .refuses("wfc --examples level.txt --out own --force", "0000.txt: pcgrl did not write it");
}

#[test]
fn in_a_folder_from_before_there_were_records_what_is_replaced_is_copied() {
    let scratch = Scratch::new();
    [".seed", "0000.txt", "0001.txt"]
        .iter()
        .for_each(|name| scratch.write(&format!("out/{name}"), name));
    let (_, log) = scratch.run(&format!("{WFC} --count 1 --force"), 0);
    assert!(log.contains("0001.txt is no level of this batch"), "{log}");
    assert_eq!(
        [scratch.read("out/replaced/0000.txt"), scratch.read("out/0001.txt")],
        ["0000.txt", "0001.txt"]
    );
    assert_eq!(scratch.read("out/0000.txt").lines().count(), LEVEL.lines().count());
}

#[test]
fn a_painted_tileset_is_kept_and_used_at_any_size() {
    let scratch = Scratch::with_run();
    let generate = "generate --checkpoint run --count 2 --format tmx --out out --force";
    scratch.ok(generate);
    let mut painted = Vec::new();
    let mut writer = png::Encoder::new(&mut painted, 8 * 40, 40).write_header().unwrap();
    writer.write_image_data(&[7; 8 * 40 * 40]).unwrap();
    drop(writer);
    for (picture, side) in [(&painted[..], 40), (b"no picture", 16)] {
        scratch.write("out/tileset.png", picture);
        scratch.ok(generate);
        assert!(fs::read(scratch.path("out/tileset.png")).unwrap() == picture);
        assert!(scratch.read("out/0000.tmx").contains(&format!("tilewidth=\"{side}\"")));
    }
}

#[test]
fn no_other_command_loses_a_file_of_the_users_to_force() {
    let scratch = Scratch::with_run();
    scratch.ok("convert level.txt --format tmx --out maps");
    for (file, words) in [
        ("maps/level.tmx", "convert level.txt --format tmx --out maps"),
        ("scores/levels.csv", "eval --checkpoint run --count 1 --out scores"),
        ("notes.md", "export run --out notes.md"),
        ("site/index.html", "export run --web site"),
    ] {
        scratch.write(file, "mine");
        scratch.refuses(&format!("{words} --force"), "pcgrl did not write it");
        assert_eq!(scratch.read(file), "mine");
    }
    for (folder, file, words) in [
        ("a", "game.toml", "init level.txt --out a/game.toml"),
        ("b", "levels/terraces.txt", "unpack --out b"),
        ("c", "config.toml", &format!("{TINY} --out c")),
    ] {
        scratch.write(&format!("{folder}/{file}"), "mine");
        scratch.ok(&format!("{words} --force"));
        assert_eq!(scratch.read(&format!("{folder}/replaced/{file}")), "mine");
    }
}

#[test]
fn a_forced_run_keeps_a_copy_of_what_was_changed_in_the_earlier_one() {
    let scratch = Scratch::with_run();
    let again = "train --config run/config.toml --out run --force";
    scratch.ok(again);
    assert!(!scratch.path("run/replaced").exists());
    let noted = scratch.read("run/config.toml") + "# My notes\n";
    scratch.write("run/config.toml", &noted);
    scratch.ok(again);
    assert_eq!(scratch.read("run/replaced/config.toml"), noted);
    assert!(!scratch.path("run/replaced/examples").exists());
}

#[cfg(unix)]
mod with_a_shell {
    use std::io::{BufRead, BufReader, Read};
    use std::os::unix::process::ExitStatusExt;

    use super::*;
    use crate::scratch::finish;
    use crate::survival::{send, start};

    #[test]
    fn on_a_full_disk_the_old_files_stay() {
        let scratch = Scratch::with_run();
        for (folder, words, other) in [
            ("out", "generate --checkpoint run --count 3 --out out", "--seed 2"),
            ("text", "convert level.txt --format txt --out text", ""),
            ("scores", "eval --checkpoint run --count 9 --out scores", "--seed 2"),
            ("run", &format!("{TINY} --out run"), "--seed 2"),
        ] {
            let contents = || {
                let entries =
                    fs::read_dir(scratch.path(folder)).unwrap().map(|it| it.unwrap().path());
                entries
                    .map(|path| (path.clone(), fs::read(path).ok()))
                    .collect::<std::collections::BTreeMap<_, _>>()
            };
            scratch.ok(&format!("{words} --force"));
            let before = contents();
            let (_, log) = finish(
                &mut scratch.command_after("ulimit -f 1", &format!("{words} --force {other}")),
                1,
            );
            assert!(log.contains("cannot write") && contents() == before, "{words}: {log}");
        }
    }

    #[test]
    fn a_folder_that_cannot_be_written_is_refused_before_any_work() {
        let scratch = Scratch::with_run();
        std::os::unix::fs::symlink("nowhere/at/all", scratch.path("broken")).unwrap();
        for words in
            ["generate --checkpoint run", "eval --checkpoint run", "wfc --examples level.txt"]
        {
            let (_, log) = scratch.run(&format!("{words} --count 1000000 --out broken/out"), 1);
            assert!(log.starts_with("error: broken/out: cannot write"), "{log}");
        }
    }

    /// Interrupts a command at its first line of progress, and gives the levels that this line counts.
    fn interrupt(scratch: &Scratch, words: &str) -> usize {
        let mut child = start(scratch.command(words));
        let (mut log, mut line) = (BufReader::new(child.stderr.take().unwrap()), String::new());
        log.read_line(&mut line).unwrap();
        send("INT", &child);
        let counted = line.split_once(" of 1000000 levels").expect(&line).0.parse().unwrap();
        log.read_to_string(&mut line).unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(2), "{line}");
        counted
    }

    #[test]
    fn a_long_batch_logs_its_progress_and_ctrl_c_keeps_the_finished_levels() {
        let scratch = Scratch::with_run();
        let generate = "generate --checkpoint run --seed 1 --threads 1";
        let counted = interrupt(&scratch, &format!("{generate} --count 1000000 --out out"));
        let kept = scratch.levels("out");
        assert!(!kept.is_empty() && kept.len() + 1 >= counted, "{} of {counted}", kept.len());
        scratch.ok(&format!("{generate} --count {} --out whole", kept.len()));
        assert!(kept == scratch.levels("whole"));

        // A batch that is not whole replaces none that is.
        interrupt(&scratch, "generate --checkpoint run --seed 2 --count 1000000 --out out --force");
        assert!(scratch.levels("out") == kept && !scratch.levels("out/stopped").is_empty());
    }
}

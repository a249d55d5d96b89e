//! The README and the docs keep up with the binary.

use std::fs;
use std::path::{Path, PathBuf};

use crate::scratch::{Scratch, finish};

fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths = docs.filter(|path| path.extension().is_some_and(|end| end == "md"));
    let read = |path: PathBuf| (path.clone(), fs::read_to_string(path).unwrap());
    paths.chain([root.join("README.md")]).map(read).collect()
}

#[test]
fn every_command_has_flags_that_exist() {
    let (scratch, mut count) = (Scratch::new(), 0);
    for (_, text) in pages() {
        let text = text.replace("\\\n", "");
        for line in text.split("```").filter(|block| block.starts_with("sh\n")).flat_map(str::lines)
        {
            let Some(words) = line.strip_prefix("pcgrl ") else { continue };
            // Help is given only if all that comes before it is understood.
            finish(&mut scratch.command_after(&format!("set -- {words} --help"), ""), 0);
            count += 1;
        }
    }
    assert!(count > 20);
}

#[test]
fn the_manual_is_short() {
    let words = |text: &str| text.split_whitespace().count();
    let manual: usize = pages().iter().map(|(_, text)| words(text)).sum();
    assert!(manual <= 24_000, "the manual has {manual} words");
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let readme = words(&fs::read_to_string(root.join("README.md")).unwrap());
    assert!(readme < 900, "the README has {readme} words");
}

#[test]
fn every_key_of_a_resolved_config_is_explained() {
    let scratch = Scratch::with_run();
    scratch.ok("train --config zelda --set editing.scans=1 --steps 1 --out edited");
    let manual: String = pages().into_iter().map(|(_, text)| text).collect();
    for run in ["run", "edited"] {
        for line in scratch.read(&format!("{run}/config.toml")).lines() {
            let Some((key, _)) = line.split_once(" = ") else { continue };
            let spellings = [
                format!("`{key}`"),
                format!("{{ {key},"),
                format!(", {key},"),
                format!(", {key} }}"),
            ];
            assert!(spellings.iter().any(|spelling| manual.contains(spelling)), "{key}");
        }
    }
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| -> String {
        let kept = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        kept.chars().filter(|&each| each.is_alphanumeric() || each == '-').collect()
    };
    for (page, text) in pages() {
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let text = fs::read_to_string(&target).unwrap_or_default();
            let has_heading =
                text.lines().any(|line| line.starts_with('#') && anchor(line) == heading);
            assert!(target.exists() && (heading.is_empty() || has_heading), "{page:?}: {link}");
        }
    }
}

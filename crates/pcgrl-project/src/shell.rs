//! The words of commands that are suggested, as a platform's shells read them. On Windows those are
//! cmd and PowerShell, and where no spelling suits both, it is PowerShell's.

use std::path::Path;

use crate::platform::Platform;

/// What PowerShell still reads between double quotes.
const NOT_IN_DOUBLE_QUOTES: &str = "$`\"“”„";
const SINGLE_QUOTES: &str = "'‘’‚‛";

/// A path as one word.
pub fn path(platform: Platform, path: &Path) -> String {
    let text = path.to_string_lossy();
    let start = if text.starts_with('-') { "./" } else { "" };
    quote(platform, &format!("{start}{text}"), "")
}

/// A flag or a value as one word.
pub fn word(platform: Platform, text: &str) -> String {
    quote(platform, text, "=")
}

/// A program's path as the first word.
pub fn program(platform: Platform, program: &Path) -> String {
    let word = path(platform, program);
    if platform == Platform::Posix {
        return word;
    }
    // PowerShell prints a first word that starts with a quote, and cmd does not know its `&`.
    match word.strip_prefix('"').map(|rest| (rest, rest.split_once(['\\', '/']))) {
        Some((_, Some((root, rest)))) if root.is_empty() || root.ends_with(':') => {
            format!("{root}\\\"{rest}")
        }
        Some((rest, _)) => format!(".\\\"{rest}"),
        None if word.starts_with('\'') => format!("& {word}"),
        None => word,
    }
}

/// The command that goes into a folder. The `cd` of cmd stays on its own drive.
pub fn enter(platform: Platform, folder: &Path) -> String {
    let command = if platform == Platform::Windows { "pushd" } else { "cd" };
    format!("{command} {}", path(platform, folder))
}

fn quote(platform: Platform, text: &str, also_plain: &str) -> String {
    let own = if platform == Platform::Windows { "/._-\\:" } else { "/._-" };
    let is_plain = |it: char| it.is_alphanumeric() || own.contains(it) || also_plain.contains(it);
    if text.chars().all(is_plain) {
        return text.into();
    }
    if platform == Platform::Posix {
        return format!("'{}'", text.replace('\'', r"'\''"));
    }
    // A backslash would escape the closing quote.
    let end = if text.ends_with('\\') { "." } else { "" };
    if !text.contains(|it| NOT_IN_DOUBLE_QUOTES.contains(it)) {
        return format!("\"{text}{end}\"");
    }
    let escape = |it| std::iter::repeat_n(it, 1 + usize::from(SINGLE_QUOTES.contains(it)));
    format!("'{}{end}'", text.chars().flat_map(escape).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::Platform::{Posix, Windows};
    use super::*;

    #[test]
    fn a_path_in_a_suggested_command_stays_one_word() {
        for (given, posix, windows) in [
            ("runs/level-22", "runs/level-22", "runs/level-22"),
            ("-run", "./-run", "./-run"),
            (r"C:\runs\one", r"'C:\runs\one'", r"C:\runs\one"),
            ("Bob's (1) & co", r"'Bob'\''s (1) & co'", r#""Bob's (1) & co""#),
            (r"my runs\", r"'my runs\'", r#""my runs\.""#),
            ("Bob's $(run)", r"'Bob'\''s $(run)'", "'Bob''s $(run)'"),
        ] {
            assert_eq!([Posix, Windows].map(|it| path(it, given.as_ref())), [posix, windows]);
        }
        assert_eq!(word(Windows, "--target=gold=3"), "--target=gold=3");
        assert_eq!(word(Windows, "targets.gold={}"), r#""targets.gold={}""#);
        assert_eq!(enter(Windows, r"D:\my game".as_ref()), r#"pushd "D:\my game""#);
    }

    #[test]
    fn on_windows_a_suggested_command_starts_with_no_quote() {
        for (given, expected) in [
            (r"C:\bin\pcgrl.exe", r"C:\bin\pcgrl.exe"),
            (r"C:\Users\Zoë Li\pcgrl.exe", r#"C:\"Users\Zoë Li\pcgrl.exe""#),
            (r"my tools\pcgrl", r#".\"my tools\pcgrl""#),
            (r"C:\$bin\pcgrl.exe", r"& 'C:\$bin\pcgrl.exe'"),
        ] {
            assert_eq!(program(Windows, given.as_ref()), expected);
        }
        assert_eq!(program(Posix, "/my tools/pcgrl".as_ref()), "'/my tools/pcgrl'");
    }
}

//! What Windows does not let be done to files.

use std::io;
use std::time::Duration;

/// Access is denied, or another process shares or has locked the file.
const HELD: [i32; 3] = [5, 32, 33];
const TRIES: usize = 100;
const PAUSE: Duration = Duration::from_millis(20);
/// The names that mean a device on Windows, whatever follows a dot.
const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "conin$", "conout$"];
/// The names that Windows takes for devices when a digit follows them.
const PORTS: [&str; 2] = ["com", "lpt"];
/// The most bytes of a name that are kept. File systems allow 255, and some is added.
const MAX_NAME_BYTES: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Platform {
    Posix,
    Windows,
}

impl Platform {
    pub const THIS: Self = if cfg!(windows) { Self::Windows } else { Self::Posix };

    /// Renames, removes or replaces a file. Windows refuses while a reader, such as the studio or a
    /// virus scanner, has it open.
    pub(crate) fn patiently<T>(self, mut change: impl FnMut() -> io::Result<T>) -> io::Result<T> {
        let is_held = |error: &io::Error| {
            self == Self::Windows && error.raw_os_error().is_some_and(|code| HELD.contains(&code))
        };
        for _ in 1..TRIES {
            match change() {
                Err(error) if is_held(&error) => std::thread::sleep(PAUSE),
                result => return result,
            }
        }
        change().map_err(|error| match is_held(&error) {
            true => io::Error::other(format!("{error}; close any program that has it open")),
            false => error,
        })
    }
}

/// A name, with a `_` after its first part if Windows would take that for a device.
pub fn no_device(name: &str) -> String {
    let first = name.split('.').next().unwrap_or_default().trim_end_matches(' ');
    let word = first.to_ascii_lowercase();
    let number = PORTS.iter().find_map(|port| word.strip_prefix(port)?.parse::<char>().ok());
    let is_device =
        DEVICES.contains(&&*word) || number.is_some_and(|digit| "0123456789¹²³".contains(digit));
    if is_device { format!("{first}_{}", &name[first.len()..]) } else { name.into() }
}

/// Whether a file can have this name on every system.
pub fn is_portable(name: &str) -> bool {
    !name.contains(is_forbidden) && !name.ends_with(['.', ' ']) && no_device(name) == name
}

/// A given file's name without its ending, made fit to be a name on any system.
pub fn plain_stem(name: &str) -> String {
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem).replace(is_forbidden, "_");
    let stem = stem[..stem.floor_char_boundary(MAX_NAME_BYTES)].trim_matches(['.', ' ']);
    no_device(if stem.is_empty() { "untitled" } else { stem })
}

fn is_forbidden(character: char) -> bool {
    character.is_control() || r#"/\:*?"<>|"#.contains(character)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The tries that are made at a change which fails so many `times`, and how it ends.
    fn tries(platform: Platform, code: i32, times: usize) -> (usize, Result<(), String>) {
        let mut made = 0;
        let result = platform.patiently(|| {
            made += 1;
            if made > times { Ok(()) } else { Err(io::Error::from_raw_os_error(code)) }
        });
        (made, result.map_err(|error| error.to_string()))
    }

    #[test]
    fn on_windows_a_file_that_another_process_holds_is_tried_again() {
        for code in HELD {
            assert_eq!(tries(Platform::Windows, code, 3), (4, Ok(())));
            assert_eq!(tries(Platform::Posix, code, 3).0, 1);
        }
        assert_eq!(tries(Platform::Windows, 2, 3).0, 1);
        let (made, result) = tries(Platform::Windows, 32, usize::MAX);
        assert!(made == TRIES && result.unwrap_err().ends_with("that has it open"));
    }

    #[test]
    fn any_name_gives_a_plain_one() {
        for (given, stem) in [
            ("../../a:b\n.txt", "_.._a_b_"),
            (".png", "untitled"),
            ("Höhle 2.v1.png", "Höhle 2.v1"),
            (&"€".repeat(99), &"€".repeat(33)),
            ("aux.txt", "aux_"),
            (" Nul .v2.txt", "Nul_ .v2"),
            ("COM1.tmx", "COM1_"),
            ("lpt².png", "lpt²_"),
            ("CONIN$", "CONIN$_"),
            ("com10.txt", "com10"),
            ("console.txt", "console"),
        ] {
            assert_eq!(plain_stem(given), stem);
            assert!(is_portable(&format!("{stem}.txt")), "{stem}");
        }
        assert!(!["con.png", "a:b.png", "art.", "art "].into_iter().any(is_portable));
    }
}

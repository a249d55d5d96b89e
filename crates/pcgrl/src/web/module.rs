//! Finding the WebAssembly module, which is built apart from the command.

use std::env;
use std::path::{Path, PathBuf};

use pcgrl_play::MODULE_MARK;
use pcgrl_project::{Error, Result, files};

const NAME: &str = "pcgrl.wasm";
const VARIABLE: &str = "PCGRL_WASM";
/// Many times its size.
const MAX_BYTES: u64 = 64 << 20;
const FIX: &str = "run scripts/build-wasm.sh in pcgrl's source";

/// The module that is `given`, or else the first that is in a usual place.
pub(crate) fn read_module(given: Option<&Path>) -> Result<Vec<u8>> {
    let named = env::var_os(VARIABLE).filter(|path| !path.is_empty()).map(PathBuf::from);
    let path = given.map(Path::to_owned).or(named).map_or_else(|| find(&usual_places()), Ok)?;
    let bytes = files::read(&path, MAX_BYTES)?;
    let mark = MODULE_MARK.trim_end_matches('\0').as_bytes();
    let problem = match bytes.strip_prefix(b"\0asm").and_then(|rest| rest.get(4..)) {
        Some(sections) if !is_whole(sections) => "the module was cut short",
        Some(sections) if sections.windows(mark.len()).any(|part| part == mark) => {
            return Ok(bytes);
        }
        Some(_) => "the module is not that of this release of pcgrl",
        None => "this is no WebAssembly module",
    };
    let problem = format!("{problem}; {FIX}, and use the {NAME} that it writes");
    Err(Error::input(path.display(), problem))
}

/// Beside the command, and in the source that the command was built from.
fn usual_places() -> Vec<PathBuf> {
    let built = Path::new(env!("CARGO_MANIFEST_DIR")).join("bindings/js").join(NAME);
    env::current_exe().map(|own| own.with_file_name(NAME)).into_iter().chain([built]).collect()
}

fn find(places: &[PathBuf]) -> Result<PathBuf> {
    places.iter().find(|path| path.is_file()).cloned().ok_or_else(|| {
        let tried: Vec<_> = places.iter().map(|path| path.display().to_string()).collect();
        let problem = format!(
            "the page needs the WebAssembly module, which is not at {}; {FIX}, or say where a \
             {NAME} is with --wasm or {VARIABLE}",
            tried.join(" or ")
        );
        Error::input("--web", problem)
    })
}

/// Whether the last section ends with the file. Each has a kind, and then its length in LEB128.
fn is_whole(mut sections: &[u8]) -> bool {
    while let [_, rest @ ..] = sections {
        let Some(last) = rest.iter().take(5).position(|&byte| byte < 0x80) else { return false };
        let length = rest[..=last].iter().rfold(0, |sum, &it| sum << 7 | usize::from(it & 0x7f));
        let Some(after) = rest[last + 1..].get(length..) else { return false };
        sections = after;
    }
    true
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_missing_module_is_told_with_its_places_and_its_fix() {
        let error = super::find(&["no/a.wasm".into(), "no/b.wasm".into()]).unwrap_err().to_string();
        assert!(error.contains("not at no/a.wasm or no/b.wasm; run scripts/build-wasm.sh"));
    }
}

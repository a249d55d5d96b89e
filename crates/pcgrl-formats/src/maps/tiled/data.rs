//! A layer's numbers, in each way that Tiled encodes them.

use std::io::{Read, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::read::{GzDecoder, ZlibDecoder};
use flate2::write::{GzEncoder, ZlibEncoder};
use ruzstd::decoding::StreamingDecoder;
use ruzstd::encoding::{CompressionLevel, compress_to_vec};
use serde_json::Value;

use crate::maps::element::{Element, integer};

/// A rectangle of a layer: all of it, or a chunk of an infinite one.
pub(super) struct Chunk {
    pub(super) corner: (i64, i64),
    pub(super) size: (usize, usize),
    /// In XML it has text or tiles, and in JSON it has `data`.
    holder: Element,
}

/// How a layer's numbers are written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding<'a> {
    /// An element for each in XML, and a list in JSON.
    Listed,
    Csv,
    /// With the name of its compression, or "".
    Base64(&'a str),
}

impl<'a> Encoding<'a> {
    pub(super) fn of(layer: &'a Element) -> Result<Self, String> {
        let (data, in_xml) = (layer.child("data").unwrap_or(layer), layer.child("data").is_some());
        match (data.word("encoding"), data.word("compression").unwrap_or_default()) {
            (Some("csv"), _) if in_xml => Ok(Self::Csv),
            (None | Some("csv"), _) => Ok(Self::Listed),
            (Some("base64"), packing @ ("" | "zlib" | "gzip" | "zstd")) => {
                Ok(Self::Base64(packing))
            }
            (Some(encoding), packing) => Err(data.at(&format!(
                "the layer format {:?} cannot be read; choose CSV in the map's properties",
                format!("{encoding} {packing}").trim()
            ))),
        }
    }

    /// Gives a layer's or a chunk's element these numbers, in rows of a `width`.
    pub(super) fn fill(self, holder: &mut Element, numbers: &[u32], width: usize, is_json: bool) {
        let text = match self {
            Self::Listed if is_json => return holder.set("data", numbers),
            Self::Listed => {
                let tile = |&number: &u32| {
                    let mut tile = Element::new("tile");
                    tile.set("gid", number);
                    tile
                };
                return holder.children.extend(numbers.iter().map(tile));
            }
            Self::Csv => {
                let row =
                    |row: &[u32]| row.iter().map(u32::to_string).collect::<Vec<_>>().join(",");
                numbers.chunks(width).map(row).collect::<Vec<_>>().join(",\n")
            }
            Self::Base64(packing) => {
                let bytes: Vec<_> = numbers.iter().flat_map(|it| it.to_le_bytes()).collect();
                BASE64_STANDARD.encode(pack(bytes, packing).expect("memory can be written to"))
            }
        };
        if is_json { holder.set("data", text) } else { holder.text = format!("\n{text}\n") }
    }
}

fn pack(bytes: Vec<u8>, packing: &str) -> std::io::Result<Vec<u8>> {
    match packing {
        "zlib" => {
            let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
            encoder.write_all(&bytes).and_then(|()| encoder.finish())
        }
        "gzip" => {
            let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
            encoder.write_all(&bytes).and_then(|()| encoder.finish())
        }
        "zstd" => Ok(compress_to_vec(&bytes[..], CompressionLevel::Fastest)),
        _ => Ok(bytes),
    }
}

/// Decodes little more than `most` bytes, however many there are.
fn unpack(text: &str, packing: &str, most: usize) -> Option<Vec<u8>> {
    let packed = BASE64_STANDARD.decode(text.split_whitespace().collect::<String>()).ok()?;
    let reader: Box<dyn Read> = match packing {
        "zlib" => Box::new(ZlibDecoder::new(&packed[..])),
        "gzip" => Box::new(GzDecoder::new(&packed[..])),
        "zstd" => Box::new(StreamingDecoder::new(&packed[..]).ok()?),
        _ => Box::new(&packed[..]),
    };
    let mut bytes = Vec::new();
    reader.take(most as u64 + 4).read_to_end(&mut bytes).ok().map(|_| bytes)
}

/// Takes the numbers out of a layer of a map of a `size`.
pub(super) fn take_chunks(layer: &mut Element, size: (i64, i64)) -> Result<Vec<Chunk>, String> {
    let mut whole = layer.child("data").unwrap_or(layer).clone();
    let listed = layer.get("chunks").and_then(Value::as_array).into_iter().flatten();
    let mut chunks: Vec<_> = listed.map(|it| Element::from_json("chunk", it.clone())).collect();
    chunks.extend(whole.children.extract_if(.., |child| child.tag == "chunk"));
    let has_numbers = whole.get("data").is_some() || !whole.text.trim().is_empty();
    let is_chunked = !chunks.is_empty() || !has_numbers && whole.child("tile").is_none();
    let side = |name, usual| layer.whole(name).unwrap_or(usual).max(0) as usize;
    let [x, y] = ["x", "y"].map(|name| layer.whole(name).unwrap_or(0));
    let chunk = |holder: Element| {
        let [left, top] = ["x", "y"].map(|name| holder.whole(name).unwrap_or(0));
        let size = (holder.count("width")?, holder.count("height")?);
        Ok(Chunk { corner: (x + left, y + top), size, holder })
    };
    let size = (side("width", size.0), side("height", size.1));
    let found = match is_chunked {
        true => chunks.into_iter().map(chunk).collect(),
        false => Ok(vec![Chunk { corner: (x, y), size, holder: whole }]),
    };
    ["data", "chunks"].iter().for_each(|name| layer.remove(name));
    for data in layer.children.iter_mut().filter(|child| child.tag == "data") {
        (data.children, data.text) = Default::default();
    }
    found
}

impl Chunk {
    pub(super) fn area(&self) -> usize {
        self.size.0.saturating_mul(self.size.1)
    }

    /// The places that have a tile, each with its number.
    pub(super) fn tiles(
        &self,
        encoding: Encoding,
    ) -> Result<impl Iterator<Item = ((i64, i64), u32)>, String> {
        let (holder, count) = (&self.holder, self.area());
        let text = holder.word("data").unwrap_or(&holder.text);
        let numbers: Option<Vec<u32>> = match (encoding, holder.get("data")) {
            (_, Some(Value::Array(list))) => {
                list.iter().map(|it| integer(it)?.try_into().ok()).collect()
            }
            (Encoding::Listed, _) => {
                holder.all("tile").map(|it| it.word("gid").unwrap_or("0").parse().ok()).collect()
            }
            (Encoding::Csv, _) => text.split(',').map(|it| it.trim().parse().ok()).collect(),
            (Encoding::Base64(packing), _) => {
                unpack(text, packing, 4 * count).filter(|bytes| bytes.len() % 4 == 0).map(|bytes| {
                    bytes.as_chunks().0.iter().map(|&it| u32::from_le_bytes(it)).collect()
                })
            }
        };
        let problem = format!("the layer does not hold its {count} tiles; save it again in Tiled");
        let numbers = numbers.filter(|it| it.len() == count).ok_or_else(|| holder.at(&problem))?;
        let ((left, top), width) = (self.corner, self.size.0 as i64);
        let filled = (0..).zip(numbers).filter(|&(_, number)| number << 4 != 0);
        Ok(filled.map(move |(at, number)| ((left + at % width, top + at / width), number)))
    }
}

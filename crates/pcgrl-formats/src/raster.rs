//! PNG files, whatever their colour type, as 8-bit RGBA.

use std::io::Cursor;

use pcgrl_game::Size;
use pcgrl_game::text::MAX_SIDE;
use png::{ColorType, DecodeOptions, Decoder, DecodingError, Encoder, Transformations};

/// The most pixels along a side of a picture.
const MAX_PIXELS: usize = 4096;

pub type Pixel = [u8; 4];

/// All the pixels that cannot be seen are this one, whatever colour they hide.
pub(super) const CLEAR: Pixel = [0; 4];

#[derive(Clone, Debug)]
pub(super) struct Raster {
    pub(super) size: Size,
    pub(super) pixels: Vec<Pixel>,
}

/// The most pixels along a side of a picture whose tiles have this side.
pub(super) fn max_side(tile_size: usize) -> usize {
    MAX_PIXELS.min(MAX_SIDE * tile_size)
}

/// The name of the picture format that some bytes start as.
pub(super) fn format_of(bytes: &[u8]) -> Option<&'static str> {
    Some(match bytes {
        [0x89, b'P', b'N', b'G', ..] => "PNG",
        [0xff, 0xd8, 0xff, ..] => "JPEG",
        [b'G', b'I', b'F', b'8', b'7' | b'9', b'a', ..] => "GIF",
        [b'B', b'M', _, _, _, _, 0, 0, 0, 0, ..] => "BMP",
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => "WebP",
        [0, 0, 0, _, b'f', b't', b'y', b'p', ..] => "HEIC or AVIF",
        [b'I', b'I', 42, 0, ..] | [b'M', b'M', 0, 42, ..] => "TIFF",
        _ => return None,
    })
}

fn broken(cause: &str) -> String {
    format!("the PNG is broken: {cause}; save or copy it again")
}

fn explain(error: DecodingError) -> String {
    match (&error, error.to_string()) {
        (DecodingError::IoError(_), _) => broken("it is cut short"),
        (_, text) if text.contains("CRC") => broken("a checksum is wrong"),
        // The decoder spells a chunk's name with all its flags.
        (_, text) if text.contains("ChunkType") => broken("a chunk is missing or malformed"),
        (_, text) => broken(text.trim_end_matches('.')),
    }
}

/// A pixel with another over it, whose own alpha is multiplied by an `opacity`.
pub(super) fn over(under: Pixel, pixel: Pixel, opacity: f64) -> Pixel {
    let share = f64::from(pixel[3]) / 255.0 * opacity;
    let mix =
        |at: usize| (f64::from(under[at]) * (1.0 - share) + f64::from(pixel[at]) * share).round();
    [mix(0) as u8, mix(1) as u8, mix(2) as u8, under[3].max(pixel[3])]
}

impl Raster {
    pub(super) fn blank(width: usize, height: usize, colour: Pixel) -> Self {
        Self { size: Size { width, height }, pixels: vec![colour; width * height] }
    }

    /// Puts down rows of `pixels` of a `width`, from a corner.
    pub(super) fn paste(&mut self, (x, y): (usize, usize), width: usize, pixels: &[Pixel]) {
        for (y, row) in (y..).zip(pixels.chunks(width)) {
            self.pixels[y * self.size.width + x..][..width].copy_from_slice(row);
        }
    }

    /// Lays a `colour` over a square of a `side`, from a corner.
    pub(super) fn tint(&mut self, (x, y): (usize, usize), side: usize, colour: Pixel) {
        for y in y..y + side {
            let row = &mut self.pixels[y * self.size.width + x..][..side];
            row.iter_mut().for_each(|pixel| *pixel = over(*pixel, colour, 1.0));
        }
    }

    /// Decodes a tileset's picture, which may be long if it is narrow.
    pub(super) fn decode_art(bytes: &[u8]) -> Result<Self, String> {
        let (Some("PNG"), Some(sides)) = (format_of(bytes), bytes.get(16..24)) else {
            return Err("it is no PNG".into());
        };
        let shorter = sides.as_chunks().0.iter().map(|&side| u32::from_be_bytes(side)).min();
        let most = MAX_PIXELS * MAX_PIXELS / shorter.unwrap_or(1).max(1) as usize;
        Self::decode(bytes, most.max(MAX_PIXELS))
    }

    /// Decodes a picture. One with a side over `most` is refused from its header.
    pub(super) fn decode(bytes: &[u8], most: usize) -> Result<Self, String> {
        let mut options = DecodeOptions::default();
        options.set_ignore_text_chunk(true);
        options.set_ignore_iccp_chunk(true);
        // Transparency is in an ancillary chunk, and without it two tiles could become one.
        options.set_skip_ancillary_crc_failures(false);
        let mut decoder = Decoder::new_with_options(Cursor::new(bytes), options);
        decoder.set_transformations(Transformations::normalize_to_color8());
        let (width, height) = decoder.read_header_info().map_err(explain)?.size();
        if width.max(height) as usize > most {
            return Err(format!(
                "the picture is {width}x{height} pixels, over the limit of {most} a side; give \
                 small pixel art and no photograph, or the tile size if a tile is several pixels"
            ));
        }
        let mut reader = decoder.read_info().map_err(explain)?;
        // The decoder would panic on it.
        let palette = reader.info().palette.as_deref().unwrap_or_default();
        if palette.len() % 3 != 0 || palette.len() > 3 * 256 {
            return Err(broken("its palette has the wrong length"));
        }
        // It would drop this, and two tiles could become one.
        let alphas = reader.info().trns.as_deref().unwrap_or_default();
        if reader.info().color_type == ColorType::Indexed && alphas.len() > palette.len() / 3 {
            return Err(broken("it has more transparencies than colours"));
        }
        let mut samples = vec![0; reader.output_buffer_size().unwrap_or_default()];
        let frame = reader.next_frame(&mut samples).map_err(explain)?;
        let pixels = samples[..frame.buffer_size()].chunks_exact(frame.color_type.samples());
        let pixels = pixels.map(|samples| match *samples {
            [grey] => [grey, grey, grey, 255],
            [red, green, blue] => [red, green, blue, 255],
            [grey, alpha @ 1..=255] => [grey, grey, grey, alpha],
            [red, green, blue, alpha @ 1..=255] => [red, green, blue, alpha],
            _ => CLEAR,
        });
        let size = Size { width: frame.width as usize, height: frame.height as usize };
        Ok(Self { size, pixels: pixels.collect() })
    }

    /// The picture as RGB, or as RGBA if it needs that.
    pub(super) fn encode(&self) -> Vec<u8> {
        let opaque = self.pixels.iter().all(|pixel| pixel[3] == 255);
        let colour = if opaque { ColorType::Rgb } else { ColorType::Rgba };
        let samples: Vec<_> =
            self.pixels.iter().flat_map(|pixel| &pixel[..colour.samples()]).copied().collect();
        let mut bytes = Vec::new();
        let mut encoder = Encoder::new(&mut bytes, self.size.width as u32, self.size.height as u32);
        encoder.set_color(colour);
        let written = encoder.write_header().and_then(|mut writer| {
            writer.write_image_data(&samples)?;
            writer.finish()
        });
        written.expect("a picture with pixels can be written to memory");
        bytes
    }
}

//! A writer that moves its bytes out of wasm memory as they come, since that memory never shrinks.

use js_sys::Uint8Array;
use std::io::{self, Write};

const CHUNK_BYTES: usize = 1 << 20;
/// A tab holds a download whole before it is saved.
const MOST_CHUNKS: usize = 1000;

#[derive(Default)]
pub(crate) struct Chunks {
    full: Vec<Uint8Array>,
    open: Vec<u8>,
}

impl Chunks {
    pub fn finish(mut self) -> Vec<Uint8Array> {
        self.full.push(self.open[..].into());
        self.full
    }
}

impl Write for Chunks {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.full.len() >= MOST_CHUNKS {
            return Err(io::Error::other(
                "the file would be over 1 GB; the command line can stream it to disk",
            ));
        }
        self.open.extend_from_slice(bytes);
        if self.open.len() >= CHUNK_BYTES {
            self.full.push(self.open[..].into());
            self.open.clear();
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

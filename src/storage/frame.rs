//! The envelope of every stored record, and the little-endian values inside it.

use crate::base::error::{Error, Result};
use crate::base::integer::{self, Integer};
use xxhash_rust::xxh3::xxh3_64;

/// Changes with the layout of any record. Readers of earlier versions then stay.
const VERSION: u32 = 1;
/// The tag, the version, the fingerprint and the length of the contents.
pub const HEAD: usize = 8 + 4 + 16 + 8;
pub const CHECKSUM: usize = 8;

/// Identifies a system's equations.
pub type Fingerprint = u128;

/// What a record holds: its tag, and its name in messages.
#[derive(Clone, Copy)]
pub struct Kind(pub &'static [u8; 8], pub &'static str);

impl Kind {
    pub fn error(self, fault: &str) -> Error {
        Error::invalid(format!("the {} {fault}", self.1))
    }

    pub fn damaged(self) -> Error {
        self.error("is damaged")
    }

    pub fn seal(self, fingerprint: Fingerprint, contents: &Writer) -> Vec<u8> {
        let length = (contents.0.len() as u64).to_le_bytes();
        let mut bytes =
            [&self.0[..], &VERSION.to_le_bytes(), &fingerprint.to_le_bytes(), &length, &contents.0].concat();
        bytes.extend(xxh3_64(&bytes).to_le_bytes());
        bytes
    }

    /// The fingerprint and the contents of a whole record.
    pub fn open(self, bytes: &[u8]) -> Result<(Fingerprint, Reader<'_>)> {
        if !self.0.starts_with(&bytes[..bytes.len().min(8)]) {
            return Err(Error::invalid(format!("this is no {} of rur", self.1)));
        }
        let Some(length) = record_length(bytes).filter(|&length| length <= bytes.len() as u64) else {
            return Err(self.error("is truncated"));
        };
        let (body, checksum) = bytes.split_at(bytes.len() - CHECKSUM);
        if length != bytes.len() as u64 || xxh3_64(body).to_le_bytes() != checksum {
            return Err(self.error("is damaged: its checksum is wrong"));
        }
        let mut reader = Reader { bytes: &body[8..], kind: self };
        match reader.half()? {
            VERSION => {}
            other => return Err(self.error(&format!("has format {other}, and this release reads format {VERSION}"))),
        }
        let fingerprint = u128::from_le_bytes(reader.array()?);
        reader.word()?;
        Ok((fingerprint, reader))
    }

    /// As [`open`](Self::open), for a record of a known system.
    pub fn open_for(self, fingerprint: Fingerprint, bytes: &[u8]) -> Result<Reader<'_>> {
        let (found, reader) = self.open(bytes)?;
        if found == fingerprint { Ok(reader) } else { Err(self.error("belongs to another system")) }
    }
}

/// The length of the whole record that starts with these bytes, if they hold its head.
pub fn record_length(bytes: &[u8]) -> Option<u64> {
    let length = bytes.get(HEAD - 8..)?.first_chunk()?;
    Some(u64::from_le_bytes(*length).saturating_add((HEAD + CHECKSUM) as u64))
}

#[derive(Default)]
pub struct Writer(pub Vec<u8>);

impl Writer {
    pub fn half(&mut self, value: u32) {
        self.0.extend(value.to_le_bytes());
    }

    pub fn word(&mut self, value: u64) {
        self.0.extend(value.to_le_bytes());
    }

    pub fn count(&mut self, value: usize) {
        self.word(value as u64);
    }

    pub fn list<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T)) {
        self.count(items.len());
        items.iter().for_each(|item| write(self, item));
    }

    pub fn text(&mut self, text: &str) {
        self.list(text.as_bytes(), |out, &byte| out.0.push(byte));
    }

    pub fn integer(&mut self, value: &Integer) {
        self.half(u32::from(*value < 0));
        self.list(integer::limbs(value), |out, &limb| out.word(limb));
    }
}

pub struct Reader<'a> {
    bytes: &'a [u8],
    kind: Kind,
}

impl Reader<'_> {
    pub fn require(&self, holds: bool) -> Result<()> {
        if holds { Ok(()) } else { Err(self.kind.damaged()) }
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (array, rest) = self.bytes.split_first_chunk().ok_or_else(|| self.kind.damaged())?;
        self.bytes = rest;
        Ok(*array)
    }

    pub fn half(&mut self) -> Result<u32> {
        self.array().map(u32::from_le_bytes)
    }

    pub fn word(&mut self) -> Result<u64> {
        self.array().map(u64::from_le_bytes)
    }

    pub fn count(&mut self) -> Result<usize> {
        usize::try_from(self.word()?).map_err(|_| self.kind.damaged())
    }

    /// Each item takes bytes, so a false count fails before it takes memory.
    pub fn several<T>(&mut self, count: usize, mut read: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..count).map(|_| read(self)).collect()
    }

    pub fn list<T>(&mut self, read: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let count = self.count()?;
        self.several(count, read)
    }

    pub fn text(&mut self) -> Result<String> {
        String::from_utf8(self.list(|reader| reader.array().map(u8::from_le_bytes))?).map_err(|_| self.kind.damaged())
    }

    pub fn integer(&mut self) -> Result<Integer> {
        Ok(integer::from_limbs(self.half()? != 0, &self.list(Self::word)?))
    }

    /// Hands back a value once nothing is left to read.
    pub fn has_more(&self) -> bool {
        !self.bytes.is_empty()
    }

    pub fn finish<T>(self, value: T) -> Result<T> {
        self.require(self.bytes.is_empty()).map(|()| value)
    }
}

//! A checkpoint's outer layer: signature, version, length and checksums, all little-endian.
//!
//! The header has a checksum of its own, so that damage to it is not taken for a newer version
//! or a truncated file. Every version keeps this layer.

use crc::{CRC_32_ISO_HDLC, Crc};

use crate::number::Number;
use crate::simd::Float;
use crate::slices::copy;
use crate::status::{Error, Result, require};

const SIGNATURE: [u8; 8] = *b"kg3ckpt\n";
pub const VERSION: u32 = 3;
const HEADER_LEN: usize = 24;
const CHECKSUM_LEN: usize = 4;

/// One table: the crate's faster variant would fill 16 KiB of flash, and has a path to a panic.
static CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

/// The length of a checkpoint whose body has `body_len` bytes.
pub fn framed_len(body_len: usize) -> usize {
    HEADER_LEN + body_len + CHECKSUM_LEN
}

/// Lets `write` fill the body of `checkpoint`, and frames it.
pub fn seal(checkpoint: &mut [u8], write: impl FnOnce(&mut Writer)) {
    let len = checkpoint.len() as u64;
    let Some((header, rest)) = checkpoint.split_first_chunk_mut::<HEADER_LEN>() else { return };
    let Some((body, checksum)) = rest.split_last_chunk_mut() else { return };
    write(&mut Writer(body));
    *checksum = CRC.checksum(body).to_le_bytes();

    let mut fields = Writer(header);
    fields.bytes(&SIGNATURE);
    fields.bytes(&VERSION.to_le_bytes());
    fields.integer(len);
    let (fields, checksum) = header.split_at_mut(HEADER_LEN - CHECKSUM_LEN);
    copy(&CRC.checksum(fields).to_le_bytes(), checksum);
}

/// The version and the body of the checkpoint at the start of `data`.
pub fn open(data: &[u8]) -> Result<(u32, Reader<'_>)> {
    require(data.iter().zip(&SIGNATURE).all(|(a, b)| a == b), Error::NotACheckpoint)?;
    let header = data.first_chunk::<HEADER_LEN>().ok_or(Error::CheckpointTruncated)?;
    let mut fields = checked(header)?;
    fields.take(SIGNATURE.len())?;
    let (version, len) = (little_endian(fields.take(4)?), fields.integer()?);
    require(version <= VERSION.into(), Error::CheckpointTooNew)?;
    require(version > 0, Error::CheckpointDamaged)?;
    require(len <= data.len() as u64, Error::CheckpointTruncated)?;
    checked(data.get(HEADER_LEN..len as usize).unwrap_or_default())
        .map(|body| (version as u32, body))
}

/// `data` without its last four bytes, which must be its checksum.
fn checked(data: &[u8]) -> Result<Reader<'_>> {
    let (content, &checksum) = data.split_last_chunk().ok_or(Error::CheckpointDamaged)?;
    require(CRC.checksum(content) == u32::from_le_bytes(checksum), Error::CheckpointDamaged)?;
    Ok(Reader(content))
}

fn little_endian(bytes: &[u8]) -> u64 {
    let mut padded = [0; 8];
    copy(bytes, &mut padded);
    u64::from_le_bytes(padded)
}

pub struct Writer<'a>(&'a mut [u8]);

impl<'a> Writer<'a> {
    pub fn bytes(&mut self, bytes: &[u8]) {
        copy(bytes, self.0.split_off_mut(..bytes.len()).unwrap_or_default());
    }

    pub fn integer(&mut self, value: u64) {
        self.bytes(&value.to_le_bytes());
    }

    pub fn number(&mut self, value: f64) {
        self.integer(value.to_bits());
    }

    /// Reserves `len` values, and returns the function that sets one.
    pub fn array<T: Float>(&mut self, len: usize) -> impl FnMut(usize, T) + use<'a, T> {
        let array = self.0.split_off_mut(..len * size_of::<T>()).unwrap_or_default();
        move |index, value| {
            let slot = crate::slices::part_mut(array, index * size_of::<T>(), size_of::<T>());
            copy(&value.to_raw().to_le_bytes(), slot);
        }
    }
}

/// A body has passed its checksum, so running out of it means that it was written wrongly.
pub struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    pub fn take(&mut self, len: usize) -> Result<&'a [u8]> {
        self.0.split_off(..len).ok_or(Error::CheckpointDamaged)
    }

    pub fn integer(&mut self) -> Result<u64> {
        self.take(8).map(little_endian)
    }

    /// A finite number.
    pub fn number(&mut self) -> Result<f64> {
        let value = f64::from_bits(self.integer()?);
        require(Number::is_finite(value), Error::CheckpointDamaged).map(|()| value)
    }

    /// `len` finite values.
    pub fn array<T: Float>(&mut self, len: u64) -> Result<Array<'a>> {
        let bytes = usize::try_from(len).ok().and_then(|len| len.checked_mul(size_of::<T>()));
        let array = Array(self.take(bytes.ok_or(Error::CheckpointDamaged)?)?);
        let finite = (0..array.len::<T>()).all(|index| array.get::<T>(index).is_finite());
        require(finite, Error::CheckpointDamaged).map(|()| array)
    }

    pub fn finish(self) -> Result {
        require(self.0.is_empty(), Error::CheckpointDamaged)
    }
}

#[derive(Clone, Copy, Default)]
pub struct Array<'a>(&'a [u8]);

impl Array<'_> {
    pub fn len<T>(self) -> usize {
        self.0.len() / size_of::<T>()
    }

    /// Zero beyond the end.
    pub fn get<T: Float>(self, index: usize) -> T {
        let start = index * size_of::<T>();
        T::from_raw(self.0.get(start..start + size_of::<T>()).map_or(0, little_endian))
    }
}

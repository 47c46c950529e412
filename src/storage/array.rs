//! An immutable array that is either owned or a part of a mapped file.

use std::ops::{Deref, Range};
use std::sync::Arc;

use bytemuck::Pod;

use super::mapping::Mapping;

#[derive(Clone, Debug)]
pub(crate) struct Array<T>(Storage<T>);

#[derive(Clone, Debug)]
enum Storage<T> {
    Owned(Box<[T]>),
    /// The range is in bytes.
    Mapped(Arc<Mapping>, Range<usize>),
}

impl<T: Pod> Array<T> {
    /// `None` unless the range lies in the mapping and holds whole, aligned items.
    pub(super) fn mapped(mapping: Arc<Mapping>, bytes: Range<usize>) -> Option<Self> {
        bytemuck::try_cast_slice::<u8, T>(mapping.get(bytes.clone())?).ok()?;
        Some(Self(Storage::Mapped(mapping, bytes)))
    }

    /// Some of its items, without a copy if they are mapped. `None` if they are out of bounds.
    pub fn part(&self, items: Range<usize>) -> Option<Self> {
        let part = self.get(items.clone())?;
        Some(Self(match &self.0 {
            Storage::Owned(_) => Storage::Owned(part.into()),
            Storage::Mapped(mapping, bytes) => {
                let start = bytes.start + items.start * size_of::<T>();
                Storage::Mapped(mapping.clone(), start..start + size_of_val(part))
            }
        }))
    }

    pub fn is_mapped(&self) -> bool {
        matches!(self.0, Storage::Mapped(..))
    }

    pub fn heap_bytes(&self) -> usize {
        if self.is_mapped() { 0 } else { size_of_val(&**self) }
    }
}

impl<T: Pod> Deref for Array<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match &self.0 {
            Storage::Owned(items) => items,
            Storage::Mapped(mapping, bytes) => bytemuck::cast_slice(&mapping[bytes.clone()]),
        }
    }
}

impl<T> Default for Array<T> {
    fn default() -> Self {
        Self(Storage::Owned(Box::default()))
    }
}

impl<T> From<Vec<T>> for Array<T> {
    fn from(items: Vec<T>) -> Self {
        Self(Storage::Owned(items.into()))
    }
}

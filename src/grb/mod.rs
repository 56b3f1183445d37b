//! Safe GraphBLAS.

/// A failed call.
#[derive(Debug, thiserror::Error)]
#[error("out of memory")]
pub struct Error;
/// The result of a call.
pub type Result<T> = std::result::Result<T, Error>;

/// An array that GraphBLAS can take over.
#[derive(Debug)]
pub struct Buffer<T>(Vec<T>);
impl<T: bytemuck::Pod> Buffer<T> {
    /// All zeros.
    pub fn zeroed(len: usize) -> Result<Self> {
        Ok(Self(bytemuck::zeroed_vec(len)))
    }
    /// A copy.
    pub fn from_slice(items: &[T]) -> Result<Self> {
        Ok(Self(items.to_vec()))
    }
    /// Shortens.
    pub fn truncate(&mut self, len: usize) {
        self.0.truncate(len)
    }
}
impl<T> std::ops::Deref for Buffer<T> {
    type Target = [T];
    fn deref(&self) -> &[T] {
        &self.0
    }
}
impl<T> std::ops::DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}
/// Limits threads.
pub fn set_threads(_: usize) -> Result<()> {
    Ok(())
}
/// The linked version.
pub fn version() -> Result<impl std::fmt::Display> {
    Ok("none")
}

//! What a shape lacks although it was made.
//!
//! An [`Error`](crate::Error) means that there is no shape. A shortfall means that there is one, which differs from
//! what was asked for. It arises deep within a triangulation or a cut, far from whoever knows the element, so each
//! thread keeps the set that has been raised and [`Shortfalls::during`] collects it. This crate starts no threads.

use std::cell::Cell;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Shortfall {
    #[error("a face is left out, since its outline cannot be filled")]
    FaceLeftOut,
    #[error("a curved face's edges cross each other, so its outline is followed only roughly")]
    CrossedEdges,
    #[error("a curve is too long to be followed to within the tolerance")]
    CoarseCurve,
    #[error("it has too many cuts to look for flush faces, so a skin may be left across an opening")]
    FlushNotSought,
    #[error("an operand of a boolean is open, and is closed across its holes")]
    OperandClosed,
    #[error("an operand of a union is left out, since it cannot be meshed")]
    OperandLeftOut,
    #[error("its cross-sections name their corners in orders that cross, so the nearest corners are joined")]
    CrossedCorners,
    #[error("its cross-sections have too many points or parts to pair, so they are joined as they are listed")]
    SectionsNotPaired,
    #[error("a curve has gaps, and too many segments to look for their right order")]
    SegmentsNotOrdered,
}

impl Shortfall {
    const ALL: [Self; 9] = [
        Self::FaceLeftOut,
        Self::CrossedEdges,
        Self::CoarseCurve,
        Self::FlushNotSought,
        Self::OperandClosed,
        Self::OperandLeftOut,
        Self::CrossedCorners,
        Self::SectionsNotPaired,
        Self::SegmentsNotOrdered,
    ];

    #[cold]
    pub(crate) fn raise(self) {
        tracing::debug!(shortfall = ?self, "a shape falls short");
        Shortfalls(self.bit()).raise();
    }

    fn bit(self) -> u16 {
        1 << self as u16
    }
}

/// A set of shortfalls.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Shortfalls(u16);

thread_local!(static RAISED: Cell<u16> = const { Cell::new(0) });

impl Shortfalls {
    /// Runs a job, and takes what it raised. An enclosing call does not see these, unless they are raised again.
    #[inline]
    pub fn during<T>(job: impl FnOnce() -> T) -> (T, Self) {
        let earlier = RAISED.replace(0);
        let result = job();
        (result, Self(RAISED.replace(earlier)))
    }

    /// Raises them again, as for each further use of a shape that was made once.
    #[inline]
    pub fn raise(self) {
        RAISED.set(RAISED.get() | self.0);
    }

    #[inline]
    pub fn iter(self) -> impl Iterator<Item = Shortfall> {
        Shortfall::ALL.into_iter().filter(move |shortfall| self.0 & shortfall.bit() != 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_job_gets_its_own() {
        let (inner, outer) = Shortfalls::during(|| {
            Shortfall::FaceLeftOut.raise();
            Shortfalls::during(|| Shortfall::SegmentsNotOrdered.raise()).1
        });
        assert!(outer.iter().eq([Shortfall::FaceLeftOut]) && inner.iter().eq([Shortfall::SegmentsNotOrdered]));
    }
}

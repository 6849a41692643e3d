//! Errors and warnings. Their numbers are the C interface's status codes.

use core::ffi::CStr;
use core::fmt;
use core::sync::atomic::{AtomicI32, Ordering::Relaxed};

/// Why a call was refused or a step failed. The state and the time are the last good ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[repr(C)]
pub enum Error {
    /// A required pointer is null or misaligned.
    NullPointer = -1,
    /// The size given for a struct is not one that this library can use.
    BadStructSize = -2,
    /// The solver was not made by an init call of this precision, or its workspace has moved.
    InvalidSolver = -3,
    /// A callback called the solver that is running it, or left it by longjmp: then call kg3_recover.
    Busy = -4,
    /// The method is not set, or is unknown.
    UnknownMethod = -5,
    /// A boundary, vector path or transform is unknown.
    UnknownOption = -6,
    /// The number of dimensions is not 1, 2 or 3.
    BadDimensions = -7,
    /// An axis has no points.
    EmptyGrid = -8,
    /// The grid is too large to address.
    GridTooLarge = -9,
    /// An axis length is not positive, or is beyond 1e-298 to 1e298.
    BadAxisLength = -10,
    /// The rest mass or the wave speed is negative or out of range.
    BadDispersion = -11,
    /// More than 1024 profiles or terms were asked for, or more fields than terms.
    BadCapacity = -12,
    /// This machine cannot run the vector path that was forced.
    SimdUnavailable = -13,
    /// The library was built without a Cargo feature that this needs.
    FeatureDisabled = -14,
    /// The chosen transform does not fit the grid, the precision or the init call.
    TransformUnsupported = -15,
    /// The host's transforms, eigenvalues or weights break their contract.
    BadHostOperator = -16,
    /// The workspace is too small.
    WorkspaceTooSmall = -17,
    /// A fixed-size solver has been initialised already.
    AlreadyInitialised = -18,
    /// An array's length is not the one required.
    WrongLength = -19,
    /// An argument is, or holds, a NaN or an infinity.
    NonFiniteInput = -20,
    /// There is no room for another profile.
    ProfilesFull = -21,
    /// There is no room for another term.
    TermsFull = -22,
    /// There is no room for another field term.
    FieldsFull = -23,
    /// No profile has this id.
    UnknownProfile = -24,
    /// No term has this id.
    UnknownTerm = -25,
    /// The grid has no such axis.
    UnknownAxis = -26,
    /// The number of steps is zero.
    NoSteps = -27,
    /// The step is so long that the phases of the modes would be lost to rounding.
    StepTooLarge = -28,
    /// The result is not finite.
    NonFiniteResult = -29,
    /// A callback asked to stop.
    CallbackFailed = -30,
    /// A callback gave a NaN or an infinity.
    CallbackNonFinite = -31,
    /// Xi3 has no error control.
    MethodWithoutControl = -32,
    /// The solver was configured without the memory for error control.
    ControlDisabled = -33,
    /// A tolerance is negative, or both are zero.
    BadTolerance = -34,
    /// The tolerance cannot be met in this precision.
    ToleranceUnreachable = -35,
    /// The step limit was reached before the end time.
    StepLimit = -36,
    /// The observer stopped the run before the end time.
    Stopped = -37,
    /// The width of the spectrum's bins is not positive.
    BadBinWidth = -38,
    /// The buffer is too small for the checkpoint.
    BufferTooSmall = -39,
    /// The data are not a checkpoint.
    NotACheckpoint = -40,
    /// The checkpoint is cut short.
    CheckpointTruncated = -41,
    /// The checkpoint fails its checksum or holds impossible values.
    CheckpointDamaged = -42,
    /// The checkpoint has a format that only a later release can read.
    CheckpointTooNew = -43,
    /// The checkpoint is of a different problem.
    CheckpointWrongProblem = -44,
    /// The number of threads is 0, or more than 1024.
    BadThreads = -45,
    /// The edges of the spectrum's bins are negative or do not rise.
    BadBinEdges = -46,
    /// The limit or the suggestion for the length of a step is negative.
    NegativeStep = -47,
    /// The steps that error control needs are so short that the end is out of reach.
    StepsTooShort = -48,
    /// The damping is negative or not finite.
    BadDamping = -49,
    /// The damping over one step is out of this precision's range.
    DampingTooLarge = -50,
    /// A power is above 15.
    BadLaw = -51,
    /// More than 16 laws would differ.
    LawsFull = -52,
    /// The slope of a callback's law is too large for this precision.
    LawOutOfRange = -53,
    /// A law's callback gave no finite antiderivative for the energy.
    NoPotential = -54,
    /// No field term has this id.
    UnknownFieldTerm = -55,
    /// Only Split4 takes laws.
    MethodWithoutLaws = -56,
    /// Only Split4 takes damping.
    MethodWithoutDamping = -57,
    /// A profile that was added as uniform has no array for other values.
    ProfileWithoutArray = -58,
    /// Split6 takes no field terms.
    MethodWithoutFields = -59,
    /// Split6 takes no host operator.
    MethodWithoutHost = -60,
    /// Split6 takes at most 8 profiles that vary in space.
    TooManyProfiles = -61,
}

/// The work was done, but its result deserves doubt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[repr(C)]
pub enum Warning {
    /// Xi3 may have amplified round-off until it matters.
    Unstable = 1,
    /// The step does not resolve modes that carry signal.
    Unresolved = 2,
    /// A nonlinear law has filled the highest wavenumbers of the grid.
    GridTooCoarse = 3,
}

/// What a callback returns to stop the solver.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stop;

/// A result whose error is [`Error`].
pub type Result<T = (), E = Error> = core::result::Result<T, E>;

/// Writes `message`, and `from_code` as its inverse, so that neither can miss a variant.
macro_rules! messages {
    ($status:ident { $($variant:ident => $message:literal,)* }) => {
        impl $status {
            /// A sentence that names the cause and, where there is one, the cure.
            pub const fn message(self) -> &'static CStr {
                match self {
                    $(Self::$variant => $message,)*
                }
            }

            /// The status whose number in the C interface is `code`.
            pub const fn from_code(code: i32) -> Option<Self> {
                $(if code == Self::$variant as i32 {
                    return Some(Self::$variant);
                })*
                None
            }
        }

        impl fmt::Display for $status {
            fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str(self.message().to_str().map_err(|_| fmt::Error)?)
            }
        }
    };
}

messages!(Error {
    NullPointer => c"A required pointer is null or misaligned.",
    BadStructSize => c"The struct size is not usable: pass sizeof, and start a config with kg3_config_init.",
    InvalidSolver => c"The solver was not made by an init call of this precision, or its workspace has moved.",
    Busy => c"A callback called the solver that is running it, or left it by longjmp: then call kg3_recover.",
    UnknownMethod => c"The method is not set or is unknown: choose Split4, Split6 or Xi3.",
    UnknownOption => c"A boundary, vector path or transform in the configuration is unknown.",
    BadDimensions => c"The number of dimensions must be 1, 2 or 3.",
    EmptyGrid => c"The grid is empty: every axis needs at least one point.",
    GridTooLarge => c"The grid is too large: its size overflows what can be addressed.",
    BadAxisLength => c"An axis length is not positive and finite, or it or its wavenumbers are beyond 1e298.",
    BadDispersion => c"The rest mass or the wave speed is negative, not finite or too large.",
    BadCapacity => c"At most 1024 profiles and 1024 terms are possible, and no more fields than terms.",
    SimdUnavailable => c"This CPU or operating system cannot run the forced vector path.",
    FeatureDisabled => c"The library was built without a Cargo feature that this needs.",
    TransformUnsupported => c"The transform does not fit: microfft needs f32, the portable path and one periodic power-of-two axis; the host's needs the host init call.",
    BadHostOperator => c"The host operator is inconsistent: eigenvalues and weights must not be negative, inverse must undo forward, and the weights must satisfy Parseval's identity.",
    WorkspaceTooSmall => c"The workspace is too small: ask for its size first.",
    AlreadyInitialised => c"This fixed-size solver has been initialised already.",
    WrongLength => c"An array has the wrong length.",
    NonFiniteInput => c"An argument is not finite: it holds a NaN or an infinity.",
    ProfilesFull => c"The capacity for profiles is full: raise max_profiles.",
    TermsFull => c"The capacity for terms is full: raise max_terms.",
    FieldsFull => c"The capacity for field terms is full: raise max_fields.",
    UnknownProfile => c"The profile id is unknown.",
    UnknownTerm => c"The term id is unknown, or names a field term, which has no coefficients.",
    UnknownAxis => c"The grid has no such axis.",
    NoSteps => c"The number of steps is zero.",
    StepTooLarge => c"The step is so long that rounding would lose the phases of the modes.",
    NonFiniteResult => c"The result is not finite; the last good state and time are kept.",
    CallbackFailed => c"A callback returned a failure; the state is as it was before the step.",
    CallbackNonFinite => c"A callback gave a NaN or an infinity; the state is as it was before the step.",
    MethodWithoutControl => c"Xi3 has no error control: use Split4, or take fixed steps.",
    ControlDisabled => c"The solver was configured without the memory for error control.",
    BadTolerance => c"Tolerances must not be negative, and one must be positive.",
    ToleranceUnreachable => c"The tolerance is unreachable in this precision: loosen it.",
    StepLimit => c"The step limit was reached before the end time: call again, or raise the limit.",
    Stopped => c"The observer stopped the run before the end time.",
    BadBinWidth => c"The width of the spectrum's bins must be positive.",
    BufferTooSmall => c"The buffer is too small for the checkpoint: ask for its size first.",
    NotACheckpoint => c"The data are not a kg3 checkpoint, or its first bytes are damaged.",
    CheckpointTruncated => c"The checkpoint is truncated.",
    CheckpointDamaged => c"The checkpoint is damaged: it fails its checksum or holds impossible values.",
    CheckpointTooNew => c"The checkpoint has a newer format version than this library reads.",
    CheckpointWrongProblem => c"The checkpoint is of a different problem: the precision, method, grid, operator, damping, profiles, laws or terms differ.",
    BadThreads => c"The number of threads must be from 1 to 1024.",
    BadBinEdges => c"The edges of the spectrum's bins must not be negative, and must rise.",
    NegativeStep => c"The length of a step must not be negative: give its magnitude, or 0 for none.",
    StepsTooShort => c"The steps have become too short to reach the end time: the solution blows up, a callback is singular or noisy, or the step limit is far too low for this run. If the field starts from nothing, give an atol.",
    BadDamping => c"The damping must be finite and not negative.",
    DampingTooLarge => c"The damping times the step is out of this precision's range: shorten the step.",
    BadLaw => c"The power of a law must be from 0 to 15.",
    LawsFull => c"At most 16 different laws are possible in one problem.",
    LawOutOfRange => c"The slope of a callback's law is too large for this precision: the solution blows up, or a factor belongs in the coefficient.",
    NoPotential => c"The energy needs a finite antiderivative from the law's callback.",
    UnknownFieldTerm => c"The term id does not name a field term: other terms take their profile's law.",
    MethodWithoutLaws => c"This method solves the linear equation only: use Split4 for laws and sources.",
    MethodWithoutDamping => c"This method has no damping: use Split4.",
    ProfileWithoutArray => c"This profile was added as uniform, and has no array for values that differ.",
    MethodWithoutFields => c"Split6 takes no field terms: use Split4, or write the term as profiles with envelopes.",
    MethodWithoutHost => c"Split6 takes no host operator: use Split4.",
    TooManyProfiles => c"Split6 takes at most 8 profiles that vary in space: use Split4.",
});

messages!(Warning {
    Unstable => c"Xi3 is unstable at this step on this grid, and amplified round-off may have spoilt the result: use Split4, or keep the step below 1 / (highest wavenumber).",
    Unresolved => c"The step does not resolve modes that carry signal: shorten it, or use error control.",
    GridTooCoarse => c"The grid no longer resolves the field, and a nonlinear force is aliased: use more points.",
});

impl core::error::Error for Error {}

/// `Ok` if `condition` holds.
pub fn require(condition: bool, otherwise: Error) -> Result {
    if condition { Ok(()) } else { Err(otherwise) }
}

pub fn require_finite<T: crate::number::Number>(values: &[T]) -> Result {
    // Adding one to an exponent of all ones carries out of it. As integers, because the vector
    // comparisons of some CPUs would fire the host's trap for invalid operations on a NaN.
    let exponent = T::from_f64(f64::INFINITY).to_raw();
    let unit = 1 << exponent.trailing_zeros();
    let carries =
        values.iter().fold(0, |carries, value| carries | ((value.to_raw() & exponent) + unit));
    require(carries & (exponent + unit) == 0, Error::NonFiniteInput)
}

/// Where the tasks of a pass leave an error, since the pass itself must go on to its end.
#[derive(Default)]
pub struct Failure(AtomicI32);

impl Failure {
    /// Does `work`, unless some has failed already.
    #[inline(always)]
    pub fn attempt(&self, work: impl FnOnce() -> Result) {
        if let Err(error) = self.outcome().and_then(|()| work()) {
            self.0.store(error as i32, Relaxed);
        }
    }

    #[inline(always)]
    pub fn outcome(&self) -> Result {
        // Only a law can fail.
        match if crate::features::FORCES { self.0.load(Relaxed) } else { 0 } {
            0 => Ok(()),
            code => Err(Error::from_code(code).unwrap_or(Error::CallbackFailed)),
        }
    }
}

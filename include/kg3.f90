!> The Fortran 2008 interface of kg3. Compile it with your program, and link with -lkg3.
!>
!> kg3 integrates  psi_tt = c^2 Laplacian(psi) - m0^2 psi + m(x, t) psi,  where m is a sum of terms
!> that may oscillate at any frequency, with steps that ignore those frequencies.
!>
!> - `status` is KG3_OK, a negative KG3_ERROR_* or a positive KG3_WARNING_*; kg3.h explains each.
!>   If it is left out, the message goes to the error unit, and an error stops the program.
!> - A refused call changes nothing. A failed step leaves the last good state and time.
!> - Grid arrays have the kind, the rank and the shape in the solver's kg3_config. Times, steps,
!>   frequencies and coefficients are always real64. Axes, profiles and terms count from 1.
!> - Inputs are copied, callback objects too. A callback sets its own `status` to 0, or to
!>   anything else to stop the call that is running it.
module kg3
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit, int8, int32, int64, real32, real64
  implicit none
  private

  public :: kg3_version, kg3_status_message, kg3_simd_name
  public :: kg3_workspace_size, kg3_init, kg3_init_host, kg3_get_simd, kg3_get_coordinates
  public :: kg3_add_profile, kg3_set_profile, kg3_set_coefficients
  public :: kg3_add_term, kg3_add_envelope_term, kg3_add_field_term
  public :: kg3_set_state, kg3_get_state, kg3_step, kg3_advance
  public :: kg3_integrate, kg3_set_step_limit, kg3_get_statistics, kg3_check_step
  public :: kg3_get_energy, kg3_get_moments, kg3_get_spectrum
  public :: kg3_checkpoint_size, kg3_save, kg3_restore

  ! ---- Constants ---------------------------------------------------------------------------------

  integer, parameter, public :: KG3_VERSION_MAJOR = 0
  integer, parameter, public :: KG3_VERSION_MINOR = 1
  integer, parameter, public :: KG3_VERSION_PATCH = 0

  integer, parameter, public :: KG3_METHOD_XI3 = 1
  integer, parameter, public :: KG3_METHOD_SPLIT4 = 2

  integer, parameter, public :: KG3_BOUNDARY_PERIODIC = 0
  integer, parameter, public :: KG3_BOUNDARY_DIRICHLET = 1
  integer, parameter, public :: KG3_BOUNDARY_NEUMANN = 2

  integer, parameter, public :: KG3_SIMD_AUTO = 0
  integer, parameter, public :: KG3_SIMD_PORTABLE = 1
  integer, parameter, public :: KG3_SIMD_AVX2 = 2
  integer, parameter, public :: KG3_SIMD_AVX512 = 3
  integer, parameter, public :: KG3_SIMD_NEON = 4

  integer, parameter, public :: KG3_TRANSFORM_BUILTIN = 0
  integer, parameter, public :: KG3_TRANSFORM_MICROFFT = 1
  integer, parameter, public :: KG3_TRANSFORM_HOST = 2

  integer, parameter, public :: KG3_REDUCTION_SUM = 0
  integer, parameter, public :: KG3_REDUCTION_MAX = 1

  integer, parameter, public :: KG3_OK = 0
  integer, parameter, public :: KG3_WARNING_UNSTABLE = 1
  integer, parameter, public :: KG3_WARNING_UNRESOLVED = 2
  integer, parameter, public :: KG3_ERROR_NULL_POINTER = -1
  integer, parameter, public :: KG3_ERROR_BAD_STRUCT_SIZE = -2
  integer, parameter, public :: KG3_ERROR_INVALID_SOLVER = -3
  integer, parameter, public :: KG3_ERROR_BUSY = -4
  integer, parameter, public :: KG3_ERROR_UNKNOWN_METHOD = -5
  integer, parameter, public :: KG3_ERROR_UNKNOWN_OPTION = -6
  integer, parameter, public :: KG3_ERROR_BAD_DIMENSIONS = -7
  integer, parameter, public :: KG3_ERROR_EMPTY_GRID = -8
  integer, parameter, public :: KG3_ERROR_GRID_TOO_LARGE = -9
  integer, parameter, public :: KG3_ERROR_BAD_AXIS_LENGTH = -10
  integer, parameter, public :: KG3_ERROR_BAD_DISPERSION = -11
  integer, parameter, public :: KG3_ERROR_BAD_CAPACITY = -12
  integer, parameter, public :: KG3_ERROR_SIMD_UNAVAILABLE = -13
  integer, parameter, public :: KG3_ERROR_FEATURE_DISABLED = -14
  integer, parameter, public :: KG3_ERROR_TRANSFORM_UNSUPPORTED = -15
  integer, parameter, public :: KG3_ERROR_BAD_HOST_OPERATOR = -16
  integer, parameter, public :: KG3_ERROR_WORKSPACE_TOO_SMALL = -17
  integer, parameter, public :: KG3_ERROR_ALREADY_INITIALISED = -18
  integer, parameter, public :: KG3_ERROR_WRONG_LENGTH = -19
  integer, parameter, public :: KG3_ERROR_NON_FINITE_INPUT = -20
  integer, parameter, public :: KG3_ERROR_PROFILES_FULL = -21
  integer, parameter, public :: KG3_ERROR_TERMS_FULL = -22
  integer, parameter, public :: KG3_ERROR_FIELDS_FULL = -23
  integer, parameter, public :: KG3_ERROR_UNKNOWN_PROFILE = -24
  integer, parameter, public :: KG3_ERROR_UNKNOWN_TERM = -25
  integer, parameter, public :: KG3_ERROR_UNKNOWN_AXIS = -26
  integer, parameter, public :: KG3_ERROR_NO_STEPS = -27
  integer, parameter, public :: KG3_ERROR_STEP_TOO_LARGE = -28
  integer, parameter, public :: KG3_ERROR_NON_FINITE_RESULT = -29
  integer, parameter, public :: KG3_ERROR_CALLBACK_FAILED = -30
  integer, parameter, public :: KG3_ERROR_CALLBACK_NON_FINITE = -31
  integer, parameter, public :: KG3_ERROR_METHOD_WITHOUT_CONTROL = -32
  integer, parameter, public :: KG3_ERROR_CONTROL_DISABLED = -33
  integer, parameter, public :: KG3_ERROR_BAD_TOLERANCE = -34
  integer, parameter, public :: KG3_ERROR_TOLERANCE_UNREACHABLE = -35
  integer, parameter, public :: KG3_ERROR_STEP_LIMIT = -36
  integer, parameter, public :: KG3_ERROR_STOPPED = -37
  integer, parameter, public :: KG3_ERROR_BAD_BIN_WIDTH = -38
  integer, parameter, public :: KG3_ERROR_BUFFER_TOO_SMALL = -39
  integer, parameter, public :: KG3_ERROR_NOT_A_CHECKPOINT = -40
  integer, parameter, public :: KG3_ERROR_CHECKPOINT_TRUNCATED = -41
  integer, parameter, public :: KG3_ERROR_CHECKPOINT_DAMAGED = -42
  integer, parameter, public :: KG3_ERROR_CHECKPOINT_TOO_NEW = -43
  integer, parameter, public :: KG3_ERROR_CHECKPOINT_WRONG_PROBLEM = -44

  ! ---- Configuration and results -----------------------------------------------------------------

  !> What a solver is built for. Set at least method, shape and length.
  type, public :: kg3_config
    integer :: method = 0                           !! KG3_METHOD_SPLIT4 or KG3_METHOD_XI3
    integer :: kind = real64                        !! of the grid arrays: real64 or real32
    integer :: ndim = 1                             !! their rank: 1, 2 or 3
    integer :: shape(3) = 0                         !! their shape
    real(real64) :: length(3) = 0                   !! of each axis
    integer :: boundary(3) = KG3_BOUNDARY_PERIODIC  !! at both ends of each axis
    real(real64) :: rest_mass = 0                   !! m0, which is exact at any step
    real(real64) :: wave_speed = 1                  !! c
    integer :: max_profiles = 1                     !! at one grid array each
    integer :: max_terms = 8                        !! of all kinds
    integer :: max_fields = 0                       !! field terms, at up to eight grid arrays each
    logical :: error_control = .true.               !! gives kg3_integrate its two grid arrays
    integer :: simd = KG3_SIMD_AUTO                 !! to force a vector path
    integer :: transform = KG3_TRANSFORM_BUILTIN    !! KG3_TRANSFORM_HOST for kg3_init_host
    integer(int64) :: host_points = 0               !! this process's share of the points
    integer(int64) :: host_modes = 0                !! and of the modes, each one real coefficient
  end type

  !> The work done since the solver was made, or since the start of the run that it restored.
  type, public, bind(c) :: kg3_statistics
    integer(c_int64_t) :: steps = 0       !! under error control, pairs of half steps
    integer(c_int64_t) :: rejections = 0  !! steps that error control tried and threw away
    integer(c_int64_t) :: transforms = 0  !! not counting those that read the state
  end type

  !> The result of kg3_check_step.
  type, public, bind(c) :: kg3_resolution
    real(c_double) :: max_step = 0    !! the longest that resolves every mode that matters
    real(c_double) :: unresolved = 0  !! the size of the modes with hG > 1, over the whole field's
  end type

  !> The energy, as integrals over the domain.
  type, public, bind(c) :: kg3_energy
    real(c_double) :: total = 0      !! the sum of the four parts
    real(c_double) :: kinetic = 0    !! of dpsi^2 / 2
    real(c_double) :: gradient = 0   !! of c^2 |grad psi|^2 / 2
    real(c_double) :: rest = 0       !! of m0^2 psi^2 / 2
    real(c_double) :: potential = 0  !! of -m(x, t) psi^2 / 2
  end type

  !> The mean and variance of psi and of dpsi over the grid's points.
  type, public, bind(c) :: kg3_moments
    real(c_double) :: mean = 0
    real(c_double) :: variance = 0
    real(c_double) :: dpsi_mean = 0
    real(c_double) :: dpsi_variance = 0
  end type

  !> The modes in one shell of wavenumbers. An empty shell is all zeros.
  type, public, bind(c) :: kg3_bin
    real(c_double) :: modes = 0        !! their number; k and -k count as two
    real(c_double) :: wavenumber = 0   !! their mean |k|
    real(c_double) :: power = 0        !! their share of the mean of psi^2
    real(c_double) :: oscillating = 0  !! how many have a positive squared frequency
    real(c_double) :: occupation = 0   !! the mean occupation number of those
  end type

  ! ---- Callbacks: extend one of the public types with your data ----------------------------------

  ! Dummy arguments of these types are targets. Otherwise gfortran assumes that no pointer in them
  ! outlives the call, and drops the caller's later stores to what they point to.
  type, abstract :: callback
  end type

  !> A factor of a term that depends on time alone.
  type, public, abstract, extends(callback) :: kg3_envelope
  contains
    procedure(envelope_evaluate), deferred :: evaluate
  end type

  !> The amplitudes of a term that depend on both space and time.
  type, public, abstract, extends(callback) :: kg3_field
  contains
    procedure(field_evaluate64), deferred :: evaluate
  end type

  !> kg3_field for real32.
  type, public, abstract, extends(callback) :: kg3f_field
  contains
    procedure(field_evaluate32), deferred :: evaluate
  end type

  !> Watches kg3_integrate.
  type, public, abstract :: kg3_observer
  contains
    procedure(observer_observe), deferred :: observe
  end type

  type, abstract, extends(callback) :: any_host_operator
  contains
    procedure :: reduce => host_reduce
  end type

  !> Any symmetric discretisation of -Laplacian, given by the transforms that diagonalise it.
  !> With more than one process, override `reduce` too.
  type, public, abstract, extends(any_host_operator) :: kg3_host_operator
  contains
    procedure(host_transform64), deferred :: forward  !! from points to modes
    procedure(host_transform64), deferred :: inverse  !! undoes it exactly, scale included
  end type

  !> kg3_host_operator for real32.
  type, public, abstract, extends(any_host_operator) :: kg3f_host_operator
  contains
    procedure(host_transform32), deferred :: forward
    procedure(host_transform32), deferred :: inverse
  end type

  ! ---- The solver --------------------------------------------------------------------------------

  integer(c_intptr_t), parameter :: address_bytes = storage_size(0_c_intptr_t) / 8
  !> The module's share of a workspace: three addresses, and slack to align them.
  integer, parameter :: header_bytes = 4 * address_bytes

  !> What the `user` pointer of a term or of a host operator points to.
  type :: callback_slot
    class(callback), allocatable :: object
    !> A field's shape, or a host operator's numbers of points and of modes.
    integer(int64) :: extents(3) = 1
  end type

  !> A solver, which frees what it has allocated when it goes out of scope. It cannot be copied:
  !> every call on a copy returns KG3_ERROR_INVALID_SOLVER. Use kg3_save and kg3_restore.
  type, public :: kg3_solver
    private
    type(c_ptr) :: handle = c_null_ptr
    type(kg3_config) :: config
    integer(int8), allocatable :: workspace(:)
    !> The host operator in slot 0, then the terms that have a callback.
    type(callback_slot), allocatable :: slots(:)
    integer :: slots_used = 0
    !> The library points into the two arrays, so a solver is live only where it was made.
    integer(c_intptr_t) :: home(3) = 0
    !> The workspace's header holds its owner's home, which shuts out all earlier owners.
    type(c_ptr) :: owner = c_null_ptr
  end type

  !> What the `user` pointer of an observer points to, for the length of one kg3_integrate.
  type :: observation
    class(kg3_observer), pointer :: observer
    type(kg3_solver), pointer :: solver
  end type

  !> An array of any kind and rank. The default is an absent one.
  type :: array_view
    type(c_ptr) :: address = c_null_ptr
    integer :: rank = 0
    integer(int64) :: extents(3) = 1
  end type

  abstract interface
    subroutine envelope_evaluate(self, t, value, status)
      import
      class(kg3_envelope), intent(inout) :: self
      real(real64), intent(in) :: t
      real(real64), intent(out) :: value
      integer, intent(out) :: status
    end subroutine

    !> Both arrays hold zeros beforehand. They have the grid's shape, padded with ones to rank 3.
    subroutine field_evaluate64(self, t, cos_amplitude, sin_amplitude, status)
      import
      class(kg3_field), intent(inout) :: self
      real(real64), intent(in) :: t
      real(real64), intent(inout) :: cos_amplitude(:, :, :), sin_amplitude(:, :, :)
      integer, intent(out) :: status
    end subroutine

    subroutine field_evaluate32(self, t, cos_amplitude, sin_amplitude, status)
      import
      class(kg3f_field), intent(inout) :: self
      real(real64), intent(in) :: t
      real(real32), intent(inout) :: cos_amplitude(:, :, :), sin_amplitude(:, :, :)
      integer, intent(out) :: status
    end subroutine

    !> Is called after each step, with the time reached. It may read or save the solver. If it
    !> stops the run, the step is kept and the result is KG3_ERROR_STOPPED.
    subroutine observer_observe(self, solver, t, status)
      import
      class(kg3_observer), intent(inout) :: self
      type(kg3_solver), intent(in) :: solver
      real(real64), intent(in) :: t
      integer, intent(out) :: status
    end subroutine

    !> Fills `to`. It may overwrite `from`.
    subroutine host_transform64(self, from, to, status)
      import
      class(kg3_host_operator), intent(inout) :: self
      real(real64), intent(inout), contiguous :: from(:)
      real(real64), intent(out), contiguous :: to(:)
      integer, intent(out) :: status
    end subroutine

    subroutine host_transform32(self, from, to, status)
      import
      class(kg3f_host_operator), intent(inout) :: self
      real(real32), intent(inout), contiguous :: from(:)
      real(real32), intent(out), contiguous :: to(:)
      integer, intent(out) :: status
    end subroutine
  end interface

  ! ---- Generic procedures ------------------------------------------------------------------------

  !> (solver, config, host, eigenvalues, [weights], [workspace], [status])
  !> kg3_init for KG3_TRANSFORM_HOST. Each mode has an eigenvalue of -Laplacian, and a weight in
  !> Parseval's identity unless all are equal. The transforms are called here, to check them.
  interface kg3_init_host
    module procedure init_host64, init_host32
  end interface

  !> (solver, values, profile, [status])
  !> Copies in a function of space for terms to share, and gives its id, or 0 if it is refused.
  interface kg3_add_profile
    module procedure add_profile64_1d, add_profile64_2d, add_profile64_3d
    module procedure add_profile32_1d, add_profile32_2d, add_profile32_3d
  end interface

  !> (solver, profile, values, [status])
  !> Replaces a profile's values.
  interface kg3_set_profile
    module procedure set_profile64_1d, set_profile64_2d, set_profile64_3d
    module procedure set_profile32_1d, set_profile32_2d, set_profile32_3d
  end interface

  !> (solver, omega, field, [status])
  !> m(x, t) += c(x, t) cos(omega t) + s(x, t) sin(omega t). It needs room from max_fields.
  interface kg3_add_field_term
    module procedure add_field_term64, add_field_term32
  end interface

  !> (solver, t, psi, dpsi, [status])
  !> Sets the time, the field and its rate, and forgets all that earlier steps left behind.
  interface kg3_set_state
    module procedure set_state64_1d, set_state64_2d, set_state64_3d
    module procedure set_state32_1d, set_state32_2d, set_state32_3d
  end interface

  !> (solver, [t], psi, [dpsi], [status]) or (solver, t, [status])
  !> Copies out the time, the field and its rate.
  interface kg3_get_state
    module procedure get_state64_1d, get_state64_2d, get_state64_3d
    module procedure get_state32_1d, get_state32_2d, get_state32_3d
    module procedure get_time
  end interface

  !> (solver, t_end, steps, [status])
  !> Takes equal steps, and lands on t_end exactly.
  interface kg3_advance
    module procedure advance_int64, advance_int32
  end interface

  !> (solver, limit, [status])
  !> Limits the steps, rejected ones included, that one kg3_integrate may try.
  interface kg3_set_step_limit
    module procedure set_step_limit_int64, set_step_limit_int32
  end interface

  ! ---- The C interface, in which grid arrays are addresses so that both kinds share it -----------

  type, bind(c) :: c_config
    integer(c_size_t) :: struct_size
    integer(c_int32_t) :: method, ndim
    integer(c_size_t) :: shape(3)
    real(c_double) :: length(3), rest_mass, wave_speed
    integer(c_int32_t) :: boundary(3), max_profiles, max_terms, max_fields
    integer(c_int32_t) :: error_control, simd, transform
    integer(c_size_t) :: host_points, host_modes
  end type

  type, bind(c) :: c_host_operator
    type(c_ptr) :: eigenvalues, weights
    type(c_funptr) :: forward, inverse, reduce
    type(c_ptr) :: user
  end type

  interface
    type(c_ptr) function c_version() bind(c, name="kg3_version")
      import
    end function

    type(c_ptr) function c_status_message(status) bind(c, name="kg3_status_message")
      import
      integer(c_int32_t), value :: status
    end function

    type(c_ptr) function c_simd_name(simd) bind(c, name="kg3_simd_name")
      import
      integer(c_int32_t), value :: simd
    end function

    integer(c_size_t) function c_strlen(string) bind(c, name="strlen")
      import
      type(c_ptr), value :: string
    end function
  end interface

  abstract interface
    integer(c_int32_t) function c_workspace_size(config, bytes) bind(c)
      import
      type(c_config), intent(in) :: config
      integer(c_size_t), intent(inout) :: bytes
    end function

    integer(c_int32_t) function c_init(config, workspace, bytes, solver) bind(c)
      import
      type(c_config), intent(in) :: config
      type(c_ptr), value :: workspace
      integer(c_size_t), value :: bytes
      type(c_ptr), intent(out) :: solver
    end function

    integer(c_int32_t) function c_init_host(config, host, workspace, bytes, solver) bind(c)
      import
      type(c_config), intent(in) :: config
      type(c_host_operator), intent(in) :: host
      type(c_ptr), value :: workspace
      integer(c_size_t), value :: bytes
      type(c_ptr), intent(out) :: solver
    end function

    integer(c_int32_t) function c_get_simd(solver, simd) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), intent(inout) :: simd
    end function

    integer(c_int32_t) function c_get_coordinates(solver, axis, x, len) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: axis
      real(c_double), intent(inout) :: x(*)
      integer(c_size_t), value :: len
    end function

    integer(c_int32_t) function c_add_profile(solver, values, len, profile) bind(c)
      import
      type(c_ptr), value :: solver, values
      integer(c_size_t), value :: len
      integer(c_int32_t), intent(inout) :: profile
    end function

    integer(c_int32_t) function c_set_profile(solver, profile, values, len) bind(c)
      import
      type(c_ptr), value :: solver, values
      integer(c_int32_t), value :: profile
      integer(c_size_t), value :: len
    end function

    integer(c_int32_t) function c_add_term(solver, profile, omega, cos_coeff, sin_coeff) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: profile
      real(c_double), value :: omega, cos_coeff, sin_coeff
    end function

    integer(c_int32_t) function c_add_envelope_term(solver, profile, omega, cos_coeff, sin_coeff, &
                                                    envelope, user) bind(c)
      import
      type(c_ptr), value :: solver, user
      integer(c_int32_t), value :: profile
      real(c_double), value :: omega, cos_coeff, sin_coeff
      type(c_funptr), value :: envelope
    end function

    integer(c_int32_t) function c_add_field_term(solver, omega, field, user) bind(c)
      import
      type(c_ptr), value :: solver, user
      real(c_double), value :: omega
      type(c_funptr), value :: field
    end function

    integer(c_int32_t) function c_set_coefficients(solver, term, cos_coeff, sin_coeff) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: term
      real(c_double), value :: cos_coeff, sin_coeff
    end function

    integer(c_int32_t) function c_set_state(solver, t, psi, dpsi, len) bind(c)
      import
      type(c_ptr), value :: solver, psi, dpsi
      real(c_double), value :: t
      integer(c_size_t), value :: len
    end function

    integer(c_int32_t) function c_get_state(solver, t, psi, dpsi, len) bind(c)
      import
      type(c_ptr), value :: solver, psi, dpsi
      real(c_double), intent(inout) :: t
      integer(c_size_t), value :: len
    end function

    integer(c_int32_t) function c_step(solver, h) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), value :: h
    end function

    integer(c_int32_t) function c_advance(solver, t_end, steps) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), value :: t_end
      integer(c_int64_t), value :: steps
    end function

    integer(c_int32_t) function c_integrate(solver, t_end, rtol, atol) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), value :: t_end, rtol, atol
    end function

    integer(c_int32_t) function c_set_observer(solver, observer, user) bind(c)
      import
      type(c_ptr), value :: solver, user
      type(c_funptr), value :: observer
    end function

    integer(c_int32_t) function c_set_step_limit(solver, limit) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: limit
    end function

    integer(c_int32_t) function c_get_statistics(solver, statistics, size) bind(c)
      import
      type(c_ptr), value :: solver
      type(kg3_statistics), intent(inout) :: statistics
      integer(c_size_t), value :: size
    end function

    integer(c_int32_t) function c_check_step(solver, h, rtol, resolution, size) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), value :: h, rtol
      type(kg3_resolution), intent(inout) :: resolution
      integer(c_size_t), value :: size
    end function

    integer(c_int32_t) function c_get_energy(solver, energy, size) bind(c)
      import
      type(c_ptr), value :: solver
      type(kg3_energy), intent(inout) :: energy
      integer(c_size_t), value :: size
    end function

    integer(c_int32_t) function c_get_moments(solver, moments, size) bind(c)
      import
      type(c_ptr), value :: solver
      type(kg3_moments), intent(inout) :: moments
      integer(c_size_t), value :: size
    end function

    integer(c_int32_t) function c_get_spectrum(solver, width, bins, count) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), value :: width
      type(kg3_bin), intent(inout) :: bins(*)
      integer(c_size_t), value :: count
    end function

    integer(c_int32_t) function c_checkpoint_size(solver, bytes) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_size_t), intent(inout) :: bytes
    end function

    integer(c_int32_t) function c_buffer(solver, buffer, bytes) bind(c)
      import
      type(c_ptr), value :: solver, buffer
      integer(c_size_t), value :: bytes
    end function
  end interface

  procedure(c_workspace_size), bind(c, name="kg3_workspace_size") :: c_workspace_size64
  procedure(c_workspace_size), bind(c, name="kg3f_workspace_size") :: c_workspace_size32
  procedure(c_init), bind(c, name="kg3_init") :: c_init64
  procedure(c_init), bind(c, name="kg3f_init") :: c_init32
  procedure(c_init_host), bind(c, name="kg3_init_host") :: c_init_host64
  procedure(c_init_host), bind(c, name="kg3f_init_host") :: c_init_host32
  procedure(c_get_simd), bind(c, name="kg3_get_simd") :: c_get_simd64
  procedure(c_get_simd), bind(c, name="kg3f_get_simd") :: c_get_simd32
  procedure(c_get_coordinates), bind(c, name="kg3_get_coordinates") :: c_get_coordinates64
  procedure(c_get_coordinates), bind(c, name="kg3f_get_coordinates") :: c_get_coordinates32
  procedure(c_add_profile), bind(c, name="kg3_add_profile") :: c_add_profile64
  procedure(c_add_profile), bind(c, name="kg3f_add_profile") :: c_add_profile32
  procedure(c_set_profile), bind(c, name="kg3_set_profile") :: c_set_profile64
  procedure(c_set_profile), bind(c, name="kg3f_set_profile") :: c_set_profile32
  procedure(c_add_term), bind(c, name="kg3_add_term") :: c_add_term64
  procedure(c_add_term), bind(c, name="kg3f_add_term") :: c_add_term32
  procedure(c_add_envelope_term), bind(c, name="kg3_add_envelope_term") :: c_add_envelope_term64
  procedure(c_add_envelope_term), bind(c, name="kg3f_add_envelope_term") :: c_add_envelope_term32
  procedure(c_add_field_term), bind(c, name="kg3_add_field_term") :: c_add_field_term64
  procedure(c_add_field_term), bind(c, name="kg3f_add_field_term") :: c_add_field_term32
  procedure(c_set_coefficients), bind(c, name="kg3_set_coefficients") :: c_set_coefficients64
  procedure(c_set_coefficients), bind(c, name="kg3f_set_coefficients") :: c_set_coefficients32
  procedure(c_set_state), bind(c, name="kg3_set_state") :: c_set_state64
  procedure(c_set_state), bind(c, name="kg3f_set_state") :: c_set_state32
  procedure(c_get_state), bind(c, name="kg3_get_state") :: c_get_state64
  procedure(c_get_state), bind(c, name="kg3f_get_state") :: c_get_state32
  procedure(c_step), bind(c, name="kg3_step") :: c_step64
  procedure(c_step), bind(c, name="kg3f_step") :: c_step32
  procedure(c_advance), bind(c, name="kg3_advance") :: c_advance64
  procedure(c_advance), bind(c, name="kg3f_advance") :: c_advance32
  procedure(c_integrate), bind(c, name="kg3_integrate") :: c_integrate64
  procedure(c_integrate), bind(c, name="kg3f_integrate") :: c_integrate32
  procedure(c_set_observer), bind(c, name="kg3_set_observer") :: c_set_observer64
  procedure(c_set_observer), bind(c, name="kg3f_set_observer") :: c_set_observer32
  procedure(c_set_step_limit), bind(c, name="kg3_set_step_limit") :: c_set_step_limit64
  procedure(c_set_step_limit), bind(c, name="kg3f_set_step_limit") :: c_set_step_limit32
  procedure(c_get_statistics), bind(c, name="kg3_get_statistics") :: c_get_statistics64
  procedure(c_get_statistics), bind(c, name="kg3f_get_statistics") :: c_get_statistics32
  procedure(c_check_step), bind(c, name="kg3_check_step") :: c_check_step64
  procedure(c_check_step), bind(c, name="kg3f_check_step") :: c_check_step32
  procedure(c_get_energy), bind(c, name="kg3_get_energy") :: c_get_energy64
  procedure(c_get_energy), bind(c, name="kg3f_get_energy") :: c_get_energy32
  procedure(c_get_moments), bind(c, name="kg3_get_moments") :: c_get_moments64
  procedure(c_get_moments), bind(c, name="kg3f_get_moments") :: c_get_moments32
  procedure(c_get_spectrum), bind(c, name="kg3_get_spectrum") :: c_get_spectrum64
  procedure(c_get_spectrum), bind(c, name="kg3f_get_spectrum") :: c_get_spectrum32
  procedure(c_checkpoint_size), bind(c, name="kg3_checkpoint_size") :: c_checkpoint_size64
  procedure(c_checkpoint_size), bind(c, name="kg3f_checkpoint_size") :: c_checkpoint_size32
  procedure(c_buffer), bind(c, name="kg3_save") :: c_save64
  procedure(c_buffer), bind(c, name="kg3f_save") :: c_save32
  procedure(c_buffer), bind(c, name="kg3_restore") :: c_restore64
  procedure(c_buffer), bind(c, name="kg3f_restore") :: c_restore32

contains

  ! ---- Strings -----------------------------------------------------------------------------------

  !> The library's version, such as "1.2.3".
  function kg3_version() result(version)
    character(:), allocatable :: version
    call copy_string(c_version(), version)
  end function

  !> A sentence that names the cause of a status.
  function kg3_status_message(status) result(message)
    integer, intent(in) :: status
    character(:), allocatable :: message
    call copy_string(c_status_message(int(status, c_int32_t)), message)
  end function

  !> The name of a KG3_SIMD_*, such as "avx2".
  function kg3_simd_name(simd) result(name)
    integer, intent(in) :: simd
    character(:), allocatable :: name
    call copy_string(c_simd_name(int(simd, c_int32_t)), name)
  end function

  ! ---- Making a solver ---------------------------------------------------------------------------

  !> The bytes of workspace that a solver needs on this machine.
  subroutine kg3_workspace_size(config, bytes, status)
    type(kg3_config), intent(in) :: config
    integer(int64), intent(out) :: bytes
    integer, intent(out), optional :: status
    integer(c_size_t) :: needed
    integer :: code
    needed = 0
    code = KG3_ERROR_UNKNOWN_OPTION
    if (config%kind == real64) code = c_workspace_size64(in_c_order(config), needed)
    if (config%kind == real32) code = c_workspace_size32(in_c_order(config), needed)
    bytes = merge(needed + header_bytes, needed, code == KG3_OK)
    call report("kg3_workspace_size", code, status)
  end subroutine

  !> Builds a solver, which starts at t = 0 with psi = dpsi = 0 and m = 0.
  subroutine kg3_init(solver, config, workspace, status)
    type(kg3_solver), intent(inout) :: solver
    type(kg3_config), intent(in) :: config
    !> A contiguous target that outlives the solver. Without it, the solver allocates its own.
    integer(int8), intent(in), pointer, optional :: workspace(:)
    integer, intent(out), optional :: status
    integer :: code
    call build(solver, config, workspace, code)
    call report("kg3_init", code, status)
  end subroutine

  subroutine init_host(solver, config, real_kind, host, eigenvalues, weights, workspace, status)
    type(kg3_solver), intent(inout) :: solver
    type(kg3_config), intent(in) :: config
    integer, intent(in) :: real_kind
    class(callback), intent(in), target :: host
    type(array_view), intent(in) :: eigenvalues, weights
    integer(int8), intent(in), pointer, optional :: workspace(:)
    integer, intent(out), optional :: status
    type(callback_slot), allocatable, target :: slots(:)
    integer(int64) :: bytes
    integer :: code
    call kg3_workspace_size(config, bytes, code)
    if (config%transform /= KG3_TRANSFORM_HOST .or. config%kind /= real_kind) then
      code = KG3_ERROR_TRANSFORM_UNSUPPORTED
    else if (.not. all(has_size([eigenvalues, weights], config%host_modes))) then
      code = KG3_ERROR_WRONG_LENGTH
    else if (code == KG3_OK) then
      call allocate_slots(slots, config)
      allocate (slots(0)%object, source=host)
      slots(0)%extents(:2) = [config%host_points, config%host_modes]
      call build(solver, config, workspace, code, &
                 c_host_operator(eigenvalues%address, weights%address, c_funloc(call_forward), &
                                 c_funloc(call_inverse), c_funloc(call_reduce), c_loc(slots(0))))
    end if
    if (code == KG3_OK) then
      call move_alloc(slots, solver%slots)
      call settle(solver)
    end if
    call report("kg3_init_host", code, status)
  end subroutine

  !> Replaces `solver` only once its successor stands.
  subroutine build(solver, config, workspace, code, host)
    type(kg3_solver), intent(inout) :: solver
    type(kg3_config), intent(in) :: config
    integer(int8), intent(in), pointer, optional :: workspace(:)
    integer, intent(out) :: code
    type(c_host_operator), intent(in), optional :: host
    integer(int8), allocatable, target :: own(:)
    integer(int8), pointer :: memory(:)
    type(c_config) :: c
    type(c_ptr) :: start, handle
    integer(c_size_t) :: bytes

    call find_memory(config, workspace, own, memory, code)
    if (code /= KG3_OK) return
    c = in_c_order(config)
    start = c_loc(memory(header_bytes + 1))
    bytes = size(memory, kind=c_size_t) - header_bytes
    if (present(host)) then
      if (config%kind == real64) code = c_init_host64(c, host, start, bytes, handle)
      if (config%kind == real32) code = c_init_host32(c, host, start, bytes, handle)
    else
      if (config%kind == real64) code = c_init64(c, start, bytes, handle)
      if (config%kind == real32) code = c_init32(c, start, bytes, handle)
    end if
    if (code /= KG3_OK) return

    solver%handle = handle
    solver%config = config
    solver%owner = c_loc(memory(1 + modulo(-address_of(c_loc(memory(1))), address_bytes)))
    call move_alloc(own, solver%workspace)
    if (allocated(solver%slots)) deallocate (solver%slots)
    solver%slots_used = 0
    call settle(solver)
  end subroutine

  !> Points `memory` at the caller's workspace, or at a new `own` if there is none.
  subroutine find_memory(config, workspace, own, memory, code)
    type(kg3_config), intent(in) :: config
    integer(int8), intent(in), pointer, optional :: workspace(:)
    integer(int8), intent(out), allocatable, target :: own(:)
    integer(int8), intent(out), pointer :: memory(:)
    integer, intent(out) :: code
    integer(int64) :: needed
    integer :: failure
    nullify (memory)
    call kg3_workspace_size(config, needed, code)
    if (code /= KG3_OK) return
    if (.not. present(workspace)) then
      allocate (own(needed), stat=failure)
      if (failure == 0) memory => own
      if (failure /= 0) code = KG3_ERROR_GRID_TOO_LARGE
    else if (.not. associated(workspace)) then
      code = KG3_ERROR_NULL_POINTER
    else if (size(workspace, kind=int64) < needed) then
      code = KG3_ERROR_WORKSPACE_TOO_SMALL
    else if (.not. is_contiguous(workspace)) then
      code = KG3_ERROR_NULL_POINTER
    else
      memory(1:) => workspace
    end if
  end subroutine

  !> C has its fastest axis last, so the same memory is the same grid with the axes reversed.
  type(c_config) function in_c_order(config) result(c)
    type(kg3_config), intent(in) :: config
    integer :: axis
    c = c_config(struct_size=c_sizeof(c), method=config%method, ndim=config%ndim, shape=0, &
                 length=0, rest_mass=config%rest_mass, wave_speed=config%wave_speed, boundary=0, &
                 max_profiles=config%max_profiles, max_terms=config%max_terms, &
                 max_fields=config%max_fields, error_control=merge(1, 0, config%error_control), &
                 simd=config%simd, transform=config%transform, &
                 host_points=config%host_points, host_modes=config%host_modes)
    if (config%ndim > size(config%shape)) return
    do axis = 1, config%ndim
      c%shape(config%ndim + 1 - axis) = max(config%shape(axis), 0)
      c%length(config%ndim + 1 - axis) = config%length(axis)
      c%boundary(config%ndim + 1 - axis) = config%boundary(axis)
    end do
  end function

  !> The KG3_SIMD_* that runs, which is never KG3_SIMD_AUTO.
  subroutine kg3_get_simd(solver, simd, status)
    type(kg3_solver), intent(in) :: solver
    integer, intent(out) :: simd
    integer, intent(out), optional :: status
    integer(c_int32_t) :: path
    integer :: code
    path = KG3_SIMD_AUTO
    code = KG3_ERROR_INVALID_SOLVER
    if (is_live(solver, real64)) code = c_get_simd64(solver%handle, path)
    if (is_live(solver, real32)) code = c_get_simd32(solver%handle, path)
    simd = path
    call report("kg3_get_simd", code, status)
  end subroutine

  !> Where the shape(axis) points of an axis lie, measured from its start.
  subroutine kg3_get_coordinates(solver, axis, x, status)
    type(kg3_solver), intent(in) :: solver
    integer, intent(in) :: axis
    real(real64), intent(inout), contiguous :: x(:)
    integer, intent(out), optional :: status
    integer(c_int32_t) :: c_axis
    integer :: code
    c_axis = solver%config%ndim - max(axis, 0)
    code = KG3_ERROR_INVALID_SOLVER
    if (is_live(solver, real64)) &
      code = c_get_coordinates64(solver%handle, c_axis, x, size(x, kind=c_size_t))
    if (is_live(solver, real32)) &
      code = c_get_coordinates32(solver%handle, c_axis, x, size(x, kind=c_size_t))
    call report("kg3_get_coordinates", code, status)
  end subroutine

  ! ---- The mass ----------------------------------------------------------------------------------

  subroutine add_profile(solver, real_kind, values, profile, status)
    type(kg3_solver), intent(inout) :: solver
    integer, intent(in) :: real_kind
    type(array_view), intent(in) :: values
    integer, intent(out) :: profile
    integer, intent(out), optional :: status
    integer(c_int32_t) :: id
    integer :: code
    id = -1
    if (.not. is_live(solver, real_kind)) then
      code = KG3_ERROR_INVALID_SOLVER
    else if (real_kind == real64) then
      code = c_add_profile64(solver%handle, values%address, grid_len(solver, [values]), id)
    else
      code = c_add_profile32(solver%handle, values%address, grid_len(solver, [values]), id)
    end if
    profile = id + 1
    call report("kg3_add_profile", code, status)
  end subroutine

  subroutine set_profile(solver, real_kind, profile, values, status)
    type(kg3_solver), intent(inout) :: solver
    integer, intent(in) :: real_kind, profile
    type(array_view), intent(in) :: values
    integer, intent(out), optional :: status
    integer(c_size_t) :: len
    integer :: code
    len = grid_len(solver, [values])
    if (.not. is_live(solver, real_kind)) then
      code = KG3_ERROR_INVALID_SOLVER
    else if (real_kind == real64) then
      code = c_set_profile64(solver%handle, c_id(profile), values%address, len)
    else
      code = c_set_profile32(solver%handle, c_id(profile), values%address, len)
    end if
    call report("kg3_set_profile", code, status)
  end subroutine

  !> m(x, t) += profile(x) * (cos_coeff cos(omega t) + sin_coeff sin(omega t)).
  !> A physical mass has m < 0. Terms of all kinds are numbered in the order of their adding.
  subroutine kg3_add_term(solver, profile, omega, cos_coeff, sin_coeff, status)
    type(kg3_solver), intent(inout) :: solver
    integer, intent(in) :: profile
    real(real64), intent(in) :: omega, cos_coeff, sin_coeff
    integer, intent(out), optional :: status
    integer :: code
    code = KG3_ERROR_INVALID_SOLVER
    if (is_live(solver, real64)) &
      code = c_add_term64(solver%handle, c_id(profile), omega, cos_coeff, sin_coeff)
    if (is_live(solver, real32)) &
      code = c_add_term32(solver%handle, c_id(profile), omega, cos_coeff, sin_coeff)
    call report("kg3_add_term", code, status)
  end subroutine

  !> kg3_add_term times an envelope, which must be smooth on the scale of a step.
  subroutine kg3_add_envelope_term(solver, profile, omega, cos_coeff, sin_coeff, envelope, status)
    type(kg3_solver), intent(inout) :: solver
    integer, intent(in) :: profile
    real(real64), intent(in) :: omega, cos_coeff, sin_coeff
    class(kg3_envelope), intent(in), target :: envelope
    integer, intent(out), optional :: status
    type(c_ptr) :: user
    integer :: code
    call fill_next_slot(solver, envelope, user)
    code = KG3_ERROR_INVALID_SOLVER
    if (is_live(solver, real64)) &
      code = c_add_envelope_term64(solver%handle, c_id(profile), omega, cos_coeff, sin_coeff, &
                                   c_funloc(call_envelope), user)
    if (is_live(solver, real32)) &
      code = c_add_envelope_term32(solver%handle, c_id(profile), omega, cos_coeff, sin_coeff, &
                                   c_funloc(call_envelope), user)
    if (code == KG3_OK) solver%slots_used = solver%slots_used + 1
    call report("kg3_add_envelope_term", code, status)
  end subroutine

  subroutine add_field_term(solver, real_kind, omega, field, status)
    type(kg3_solver), intent(inout) :: solver
    integer, intent(in) :: real_kind
    real(real64), intent(in) :: omega
    class(callback), intent(in), target :: field
    integer, intent(out), optional :: status
    type(c_ptr) :: user
    integer :: code
    call fill_next_slot(solver, field, user)
    if (.not. is_live(solver, real_kind)) then
      code = KG3_ERROR_INVALID_SOLVER
    else if (real_kind == real64) then
      code = c_add_field_term64(solver%handle, omega, c_funloc(call_field), user)
    else
      code = c_add_field_term32(solver%handle, omega, c_funloc(call_field), user)
    end if
    if (code == KG3_OK) solver%slots_used = solver%slots_used + 1
    call report("kg3_add_field_term", code, status)
  end subroutine

  !> Replaces the coefficients of a term that has a profile.
  subroutine kg3_set_coefficients(solver, term, cos_coeff, sin_coeff, status)
    type(kg3_solver), intent(inout) :: solver
    integer, intent(in) :: term
    real(real64), intent(in) :: cos_coeff, sin_coeff
    integer, intent(out), optional :: status
    integer :: code
    code = KG3_ERROR_INVALID_SOLVER
    if (is_live(solver, real64)) &
      code = c_set_coefficients64(solver%handle, c_id(term), cos_coeff, sin_coeff)
    if (is_live(solver, real32)) &
      code = c_set_coefficients32(solver%handle, c_id(term), cos_coeff, sin_coeff)
    call report("kg3_set_coefficients", code, status)
  end subroutine

  ! ---- The state and its steps -------------------------------------------------------------------

  subroutine set_state(solver, real_kind, t, psi, dpsi, status)
    type(kg3_solver), intent(inout) :: solver
    integer, intent(in) :: real_kind
    real(real64), intent(in) :: t
    type(array_view), intent(in) :: psi, dpsi
    integer, intent(out), optional :: status
    integer(c_size_t) :: len
    integer :: code
    len = grid_len(solver, [psi, dpsi])
    if (.not. is_live(solver, real_kind)) then
      code = KG3_ERROR_INVALID_SOLVER
    else if (real_kind == real64) then
      code = c_set_state64(solver%handle, t, psi%address, dpsi%address, len)
    else
      code = c_set_state32(solver%handle, t, psi%address, dpsi%address, len)
    end if
    call report("kg3_set_state", code, status)
  end subroutine

  subroutine get_state(solver, real_kind, t, psi, dpsi, status)
    type(kg3_solver), intent(in) :: solver
    integer, intent(in) :: real_kind
    real(real64), intent(out), optional :: t
    type(array_view), intent(in) :: psi, dpsi
    integer, intent(out), optional :: status
    real(c_double) :: time
    integer(c_size_t) :: len
    integer :: code
    time = 0
    len = grid_len(solver, [psi, dpsi])
    if (.not. is_live(solver, real_kind)) then
      code = KG3_ERROR_INVALID_SOLVER
    else if (real_kind == real64) then
      code = c_get_state64(solver%handle, time, psi%address, dpsi%address, len)
    else
      code = c_get_state32(solver%handle, time, psi%address, dpsi%address, len)
    end if
    if (present(t)) t = time
    call report("kg3_get_state", code, status)
  end subroutine

  subroutine get_time(solver, t, status)
    type(kg3_solver), intent(in) :: solver
    real(real64), intent(out) :: t
    integer, intent(out), optional :: status
    call get_state(solver, solver%config%kind, t, array_view(), array_view(), status)
  end subroutine

  !> Takes one step. h may change from call to call, and may be negative; zero does nothing.
  recursive subroutine kg3_step(solver, h, status)
    type(kg3_solver), intent(inout) :: solver
    real(real64), intent(in) :: h
    integer, intent(out), optional :: status
    integer :: code
    code = KG3_ERROR_INVALID_SOLVER
    if (is_live(solver, real64)) code = c_step64(solver%handle, h)
    if (is_live(solver, real32)) code = c_step32(solver%handle, h)
    call report("kg3_step", code, status)
  end subroutine

  recursive subroutine advance_int64(solver, t_end, steps, status)
    type(kg3_solver), intent(inout) :: solver
    real(real64), intent(in) :: t_end
    integer(int64), intent(in) :: steps
    integer, intent(out), optional :: status
    integer :: code
    code = KG3_ERROR_INVALID_SOLVER
    if (is_live(solver, real64)) code = c_advance64(solver%handle, t_end, unsigned(steps))
    if (is_live(solver, real32)) code = c_advance32(solver%handle, t_end, unsigned(steps))
    call report("kg3_advance", code, status)
  end subroutine

  !> Integrates to t_end, forward or backward, with steps of its own choosing. Split4 only.
  !> It aims at an error in psi of atol + rtol |psi| at the end, in root mean square.
  recursive subroutine kg3_integrate(solver, t_end, rtol, atol, observer, status)
    type(kg3_solver), intent(inout), target :: solver
    real(real64), intent(in) :: t_end, rtol, atol
    class(kg3_observer), intent(inout), target, optional :: observer  !! for this call only
    integer, intent(out), optional :: status
    type(observation), target :: watch
    integer :: code
    if (present(observer)) then
      watch%observer => observer
      watch%solver => solver
      call set_observer(solver, c_funloc(call_observer), c_loc(watch))
    end if
    code = KG3_ERROR_INVALID_SOLVER
    if (is_live(solver, real64)) code = c_integrate64(solver%handle, t_end, rtol, atol)
    if (is_live(solver, real32)) code = c_integrate32(solver%handle, t_end, rtol, atol)
    if (present(observer)) call set_observer(solver, c_null_funptr, c_null_ptr)
    call report("kg3_integrate", code, status)
  end subroutine

  !> It fails only on a solver that kg3_integrate refuses too.
  subroutine set_observer(solver, observer, user)
    type(kg3_solver), intent(inout) :: solver
    type(c_funptr), value :: observer
    type(c_ptr), value :: user
    integer :: ignored
    if (is_live(solver, real64)) ignored = c_set_observer64(solver%handle, observer, user)
    if (is_live(solver, real32)) ignored = c_set_observer32(solver%handle, observer, user)
  end subroutine

  subroutine set_step_limit_int64(solver, limit, status)
    type(kg3_solver), intent(inout) :: solver
    integer(int64), intent(in) :: limit
    integer, intent(out), optional :: status
    integer :: code
    code = KG3_ERROR_INVALID_SOLVER
    if (is_live(solver, real64)) code = c_set_step_limit64(solver%handle, unsigned(limit))
    if (is_live(solver, real32)) code = c_set_step_limit32(solver%handle, unsigned(limit))
    call report("kg3_set_step_limit", code, status)
  end subroutine

  ! ---- Diagnostics -------------------------------------------------------------------------------

  !> The work done so far.
  subroutine kg3_get_statistics(solver, statistics, status)
    type(kg3_solver), intent(in) :: solver
    type(kg3_statistics), intent(out) :: statistics
    integer, intent(out), optional :: status
    integer :: code
    code = KG3_ERROR_INVALID_SOLVER
    if (is_live(solver, real64)) &
      code = c_get_statistics64(solver%handle, statistics, c_sizeof(statistics))
    if (is_live(solver, real32)) &
      code = c_get_statistics32(solver%handle, statistics, c_sizeof(statistics))
    call report("kg3_get_statistics", code, status)
  end subroutine

  !> Gives KG3_WARNING_UNRESOLVED if steps of h do not resolve the field as it is now.
  recursive subroutine kg3_check_step(solver, h, rtol, resolution, status)
    type(kg3_solver), intent(in) :: solver
    real(real64), intent(in) :: h
    real(real64), intent(in) :: rtol  !! the change in a mode that matters, over the field's size
    type(kg3_resolution), intent(out), optional :: resolution
    integer, intent(out), optional :: status
    type(kg3_resolution) :: found
    integer :: code
    code = KG3_ERROR_INVALID_SOLVER
    if (is_live(solver, real64)) &
      code = c_check_step64(solver%handle, h, rtol, found, c_sizeof(found))
    if (is_live(solver, real32)) &
      code = c_check_step32(solver%handle, h, rtol, found, c_sizeof(found))
    if (present(resolution)) resolution = found
    call report("kg3_check_step", code, status)
  end subroutine

  !> The energy at the current time. It calls the terms' callbacks.
  recursive subroutine kg3_get_energy(solver, energy, status)
    type(kg3_solver), intent(in) :: solver
    type(kg3_energy), intent(out) :: energy
    integer, intent(out), optional :: status
    integer :: code
    code = KG3_ERROR_INVALID_SOLVER
    if (is_live(solver, real64)) code = c_get_energy64(solver%handle, energy, c_sizeof(energy))
    if (is_live(solver, real32)) code = c_get_energy32(solver%handle, energy, c_sizeof(energy))
    call report("kg3_get_energy", code, status)
  end subroutine

  !> The mean and variance of the field and of its rate.
  subroutine kg3_get_moments(solver, moments, status)
    type(kg3_solver), intent(in) :: solver
    type(kg3_moments), intent(out) :: moments
    integer, intent(out), optional :: status
    integer :: code
    code = KG3_ERROR_INVALID_SOLVER
    if (is_live(solver, real64)) code = c_get_moments64(solver%handle, moments, c_sizeof(moments))
    if (is_live(solver, real32)) code = c_get_moments32(solver%handle, moments, c_sizeof(moments))
    call report("kg3_get_moments", code, status)
  end subroutine

  !> The power spectrum and the occupation numbers. It calls the terms' callbacks.
  recursive subroutine kg3_get_spectrum(solver, width, bins, status)
    type(kg3_solver), intent(in) :: solver
    real(real64), intent(in) :: width
    !> The first is centred on |k| = 0, the next on `width`; the last also holds all beyond it.
    type(kg3_bin), intent(inout), contiguous :: bins(:)
    integer, intent(out), optional :: status
    integer :: code
    code = KG3_ERROR_INVALID_SOLVER
    if (is_live(solver, real64)) &
      code = c_get_spectrum64(solver%handle, width, bins, size(bins, kind=c_size_t))
    if (is_live(solver, real32)) &
      code = c_get_spectrum32(solver%handle, width, bins, size(bins, kind=c_size_t))
    call report("kg3_get_spectrum", code, status)
  end subroutine

  ! ---- Checkpoints -------------------------------------------------------------------------------

  !> The bytes that kg3_save writes. They change only when a profile or a term is added.
  subroutine kg3_checkpoint_size(solver, bytes, status)
    type(kg3_solver), intent(in) :: solver
    integer(int64), intent(out) :: bytes
    integer, intent(out), optional :: status
    integer(c_size_t) :: needed
    integer :: code
    needed = 0
    code = KG3_ERROR_INVALID_SOLVER
    if (is_live(solver, real64)) code = c_checkpoint_size64(solver%handle, needed)
    if (is_live(solver, real32)) code = c_checkpoint_size32(solver%handle, needed)
    bytes = needed
    call report("kg3_checkpoint_size", code, status)
  end subroutine

  !> Writes a checkpoint to the start of buffer.
  subroutine kg3_save(solver, buffer, status)
    type(kg3_solver), intent(in) :: solver
    integer(int8), intent(inout), contiguous, target :: buffer(:)
    integer, intent(out), optional :: status
    integer :: code
    code = KG3_ERROR_INVALID_SOLVER
    if (is_live(solver, real64)) &
      code = c_save64(solver%handle, c_loc(buffer), size(buffer, kind=c_size_t))
    if (is_live(solver, real32)) &
      code = c_save32(solver%handle, c_loc(buffer), size(buffer, kind=c_size_t))
    call report("kg3_save", code, status)
  end subroutine

  !> Continues a saved run, in a solver set up for the same problem.
  subroutine kg3_restore(solver, buffer, status)
    type(kg3_solver), intent(inout) :: solver
    integer(int8), intent(in), contiguous, target :: buffer(:)
    integer, intent(out), optional :: status
    integer :: code
    code = KG3_ERROR_INVALID_SOLVER
    if (is_live(solver, real64)) &
      code = c_restore64(solver%handle, c_loc(buffer), size(buffer, kind=c_size_t))
    if (is_live(solver, real32)) &
      code = c_restore32(solver%handle, c_loc(buffer), size(buffer, kind=c_size_t))
    call report("kg3_restore", code, status)
  end subroutine

  ! ---- From the library to the callbacks ---------------------------------------------------------
  ! These are module procedures, since gfortran calls internal ones through an executable stack.

  !> Copies `object` to the first free slot, which stays free until its term is accepted.
  subroutine fill_next_slot(solver, object, user)
    type(kg3_solver), intent(inout), target :: solver
    class(callback), intent(in), target :: object
    type(c_ptr), intent(out) :: user
    type(callback_slot), pointer :: slot
    user = c_null_ptr
    if (.not. is_live(solver, solver%config%kind)) return
    if (.not. allocated(solver%slots)) call allocate_slots(solver%slots, solver%config)
    call settle(solver)
    slot => solver%slots(solver%slots_used + 1)
    if (allocated(slot%object)) deallocate (slot%object)
    allocate (slot%object, source=object)
    slot%extents = grid_extents(solver%config)
    user = c_loc(slot)
  end subroutine

  !> All at once, so that none moves, and with one more for a term that will be refused.
  subroutine allocate_slots(slots, config)
    type(callback_slot), intent(out), allocatable :: slots(:)
    type(kg3_config), intent(in) :: config
    allocate (slots(0:config%max_terms + 1))
  end subroutine

  recursive integer(c_int) function call_envelope(t, value, user) result(code) bind(c, name="")
    real(c_double), value :: t
    real(c_double), intent(inout) :: value
    type(c_ptr), value :: user
    type(callback_slot), pointer :: slot
    integer :: status
    call c_f_pointer(user, slot)
    status = 1
    select type (envelope => slot%object)
    class is (kg3_envelope)
      call envelope%evaluate(t, value, status)
    end select
    code = merge(0, 1, status == 0)
  end function

  recursive integer(c_int) function call_field(t, cos_amplitude, sin_amplitude, len, user) &
    result(code) bind(c, name="")
    real(c_double), value :: t
    type(c_ptr), value :: cos_amplitude, sin_amplitude, user
    integer(c_size_t), value :: len
    real(real64), pointer :: cos64(:, :, :), sin64(:, :, :)
    real(real32), pointer :: cos32(:, :, :), sin32(:, :, :)
    type(callback_slot), pointer :: slot
    integer :: status
    call c_f_pointer(user, slot)
    status = 1
    if (len == product(slot%extents)) then
      select type (field => slot%object)
      class is (kg3_field)
        call c_f_pointer(cos_amplitude, cos64, slot%extents)
        call c_f_pointer(sin_amplitude, sin64, slot%extents)
        call field%evaluate(t, cos64, sin64, status)
      class is (kg3f_field)
        call c_f_pointer(cos_amplitude, cos32, slot%extents)
        call c_f_pointer(sin_amplitude, sin32, slot%extents)
        call field%evaluate(t, cos32, sin32, status)
      end select
    end if
    code = merge(0, 1, status == 0)
  end function

  recursive integer(c_int) function call_observer(t, user) result(code) bind(c, name="")
    real(c_double), value :: t
    type(c_ptr), value :: user
    type(observation), pointer :: watch
    integer :: status
    call c_f_pointer(user, watch)
    call watch%observer%observe(watch%solver, t, status)
    code = merge(0, 1, status == 0)
  end function

  integer(c_int) function call_forward(points, modes, user) bind(c, name="")
    type(c_ptr), value :: points, modes, user
    call_forward = call_transform(points, modes, user, is_forward=.true.)
  end function

  integer(c_int) function call_inverse(modes, points, user) bind(c, name="")
    type(c_ptr), value :: modes, points, user
    call_inverse = call_transform(points, modes, user, is_forward=.false.)
  end function

  integer(c_int) function call_transform(points, modes, user, is_forward) result(code)
    type(c_ptr), intent(in) :: points, modes, user
    logical, intent(in) :: is_forward
    real(real64), pointer, contiguous :: points64(:), modes64(:)
    real(real32), pointer, contiguous :: points32(:), modes32(:)
    type(callback_slot), pointer :: slot
    integer :: status
    call c_f_pointer(user, slot)
    status = 1
    select type (host => slot%object)
    class is (kg3_host_operator)
      call c_f_pointer(points, points64, slot%extents(1:1))
      call c_f_pointer(modes, modes64, slot%extents(2:2))
      if (is_forward) call host%forward(points64, modes64, status)
      if (.not. is_forward) call host%inverse(modes64, points64, status)
    class is (kg3f_host_operator)
      call c_f_pointer(points, points32, slot%extents(1:1))
      call c_f_pointer(modes, modes32, slot%extents(2:2))
      if (is_forward) call host%forward(points32, modes32, status)
      if (.not. is_forward) call host%inverse(modes32, points32, status)
    end select
    code = merge(0, 1, status == 0)
  end function

  integer(c_int) function call_reduce(values, count, reduction, user) result(code) bind(c, name="")
    integer(c_size_t), value :: count
    real(c_double), intent(inout) :: values(count)
    integer(c_int32_t), value :: reduction
    type(c_ptr), value :: user
    type(callback_slot), pointer :: slot
    integer :: status
    call c_f_pointer(user, slot)
    status = 1
    select type (host => slot%object)
    class is (any_host_operator)
      call host%reduce(values, int(reduction), status)
    end select
    code = merge(0, 1, status == 0)
  end function

  !> Combines `values` over all processes, leaving the same bits on each. One has nothing to do.
  subroutine host_reduce(self, values, reduction, status)
    class(any_host_operator), intent(inout) :: self
    real(real64), intent(inout), contiguous :: values(:)
    integer, intent(in) :: reduction  !! KG3_REDUCTION_SUM or KG3_REDUCTION_MAX
    integer, intent(out) :: status
    associate (unused_self => self, unused_values => values, unused_reduction => reduction)
    end associate
    status = 0
  end subroutine

  ! ---- Checks and conversions --------------------------------------------------------------------

  subroutine report(caller, code, status)
    character(*), intent(in) :: caller
    integer, intent(in) :: code
    integer, intent(out), optional :: status
    character(:), allocatable :: message
    if (present(status)) then
      status = code
    else if (code /= KG3_OK) then
      call copy_string(c_status_message(int(code, c_int32_t)), message)
      write (error_unit, "(3a)") caller, ": ", message
      flush (error_unit)
      if (code < 0) error stop 1
    end if
  end subroutine

  !> Whether an init call made this very solver, for arrays of this kind.
  logical function is_live(solver, real_kind)
    type(kg3_solver), intent(in) :: solver
    integer, intent(in) :: real_kind
    integer(c_intptr_t), pointer :: owner(:)
    is_live = solver%config%kind == real_kind
    ! A copy's workspace may be gone, so it must not be read.
    if (is_live) is_live = all(solver%home == whereabouts(solver))
    if (.not. is_live) return
    call c_f_pointer(solver%owner, owner, shape(solver%home))
    is_live = all(solver%home == owner)
  end function

  !> Makes the solver live where it is now.
  subroutine settle(solver)
    type(kg3_solver), intent(inout) :: solver
    integer(c_intptr_t), pointer :: owner(:)
    solver%home = whereabouts(solver)
    call c_f_pointer(solver%owner, owner, shape(solver%home))
    owner = solver%home
  end subroutine

  function whereabouts(solver) result(home)
    type(kg3_solver), intent(in), target :: solver
    integer(c_intptr_t) :: home(3)
    home = 0
    home(1) = address_of(c_loc(solver%handle))
    if (allocated(solver%workspace)) home(2) = address_of(c_loc(solver%workspace))
    if (allocated(solver%slots)) home(3) = address_of(c_loc(solver%slots(0)))
  end function

  pure integer(c_intptr_t) function address_of(location)
    type(c_ptr), value :: location
    address_of = transfer(location, address_of)
  end function

  type(array_view) function view(address, extents)
    type(c_ptr), value :: address
    integer, intent(in) :: extents(:)
    view%address = address
    view%rank = size(extents)
    view%extents(:size(extents)) = extents
  end function

  !> The `len` to give the library for grid arrays. If one does not fit, it is a length that no
  !> grid has: the refusal is left to the library, which tells a host operator's other processes.
  integer(c_size_t) function grid_len(solver, arrays) result(len)
    type(kg3_solver), intent(in) :: solver
    type(array_view), intent(in) :: arrays(:)
    integer(int64) :: extents(3)
    integer :: i
    extents = grid_extents(solver%config)
    len = int(product(extents), c_size_t)
    if (.not. all(has_size(arrays, product(extents)))) len = huge(len)
    ! Only the host knows the shape of its share.
    if (solver%config%transform == KG3_TRANSFORM_HOST) return
    do i = 1, size(arrays)
      if (arrays(i)%rank == 0) cycle
      if (arrays(i)%rank /= solver%config%ndim) len = huge(len)
      if (any(arrays(i)%extents /= extents)) len = huge(len)
    end do
  end function

  elemental logical function has_size(array, expected)
    type(array_view), intent(in) :: array
    integer(int64), intent(in) :: expected
    has_size = array%rank == 0 .or. product(array%extents) == expected
  end function

  pure function grid_extents(config) result(extents)
    type(kg3_config), intent(in) :: config
    integer(int64) :: extents(3)
    extents = 1
    if (config%transform == KG3_TRANSFORM_HOST) then
      extents(1) = config%host_points
    else
      extents(:config%ndim) = config%shape(:config%ndim)
    end if
  end function

  !> C counts from 0, and reads -1 as an id that nothing has.
  pure integer(c_int32_t) function c_id(id)
    integer, intent(in) :: id
    c_id = max(id, 0) - 1
  end function

  !> C would read a negative count as an endless one. It refuses zero.
  pure integer(c_int64_t) function unsigned(count)
    integer(int64), intent(in) :: count
    unsigned = max(count, 0_int64)
  end function

  subroutine copy_string(from, to)
    type(c_ptr), intent(in) :: from
    character(:), intent(out), allocatable :: to
    character(kind=c_char), pointer :: letters(:)
    call c_f_pointer(from, letters, [c_strlen(from)])
    allocate (character(size(letters)) :: to)
    to = transfer(letters, to)
  end subroutine

  ! ---- One specific for each kind and rank, since Fortran 2008 has no other way ------------------

  subroutine init_host64(solver, config, host, eigenvalues, weights, workspace, status)
    type(kg3_solver), intent(inout) :: solver
    type(kg3_config), intent(in) :: config
    class(kg3_host_operator), intent(in), target :: host
    real(real64), intent(in), contiguous, target :: eigenvalues(:)
    real(real64), intent(in), contiguous, target, optional :: weights(:)
    integer(int8), intent(in), pointer, optional :: workspace(:)
    integer, intent(out), optional :: status
    type(array_view) :: parseval
    if (present(weights)) parseval = view(c_loc(weights), shape(weights))
    call init_host(solver, config, real64, host, view(c_loc(eigenvalues), shape(eigenvalues)), &
                   parseval, workspace, status)
  end subroutine

  subroutine init_host32(solver, config, host, eigenvalues, weights, workspace, status)
    type(kg3_solver), intent(inout) :: solver
    type(kg3_config), intent(in) :: config
    class(kg3f_host_operator), intent(in), target :: host
    real(real32), intent(in), contiguous, target :: eigenvalues(:)
    real(real32), intent(in), contiguous, target, optional :: weights(:)
    integer(int8), intent(in), pointer, optional :: workspace(:)
    integer, intent(out), optional :: status
    type(array_view) :: parseval
    if (present(weights)) parseval = view(c_loc(weights), shape(weights))
    call init_host(solver, config, real32, host, view(c_loc(eigenvalues), shape(eigenvalues)), &
                   parseval, workspace, status)
  end subroutine

  subroutine add_field_term64(solver, omega, field, status)
    type(kg3_solver), intent(inout) :: solver
    real(real64), intent(in) :: omega
    class(kg3_field), intent(in), target :: field
    integer, intent(out), optional :: status
    call add_field_term(solver, real64, omega, field, status)
  end subroutine

  subroutine add_field_term32(solver, omega, field, status)
    type(kg3_solver), intent(inout) :: solver
    real(real64), intent(in) :: omega
    class(kg3f_field), intent(in), target :: field
    integer, intent(out), optional :: status
    call add_field_term(solver, real32, omega, field, status)
  end subroutine

  recursive subroutine advance_int32(solver, t_end, steps, status)
    type(kg3_solver), intent(inout) :: solver
    real(real64), intent(in) :: t_end
    integer(int32), intent(in) :: steps
    integer, intent(out), optional :: status
    call advance_int64(solver, t_end, int(steps, int64), status)
  end subroutine

  subroutine set_step_limit_int32(solver, limit, status)
    type(kg3_solver), intent(inout) :: solver
    integer(int32), intent(in) :: limit
    integer, intent(out), optional :: status
    call set_step_limit_int64(solver, int(limit, int64), status)
  end subroutine

  subroutine add_profile64_1d(solver, values, profile, status)
    type(kg3_solver), intent(inout) :: solver
    real(real64), intent(in), contiguous, target :: values(:)
    integer, intent(out) :: profile
    integer, intent(out), optional :: status
    call add_profile(solver, real64, view(c_loc(values), shape(values)), profile, status)
  end subroutine

  subroutine add_profile64_2d(solver, values, profile, status)
    type(kg3_solver), intent(inout) :: solver
    real(real64), intent(in), contiguous, target :: values(:, :)
    integer, intent(out) :: profile
    integer, intent(out), optional :: status
    call add_profile(solver, real64, view(c_loc(values), shape(values)), profile, status)
  end subroutine

  subroutine add_profile64_3d(solver, values, profile, status)
    type(kg3_solver), intent(inout) :: solver
    real(real64), intent(in), contiguous, target :: values(:, :, :)
    integer, intent(out) :: profile
    integer, intent(out), optional :: status
    call add_profile(solver, real64, view(c_loc(values), shape(values)), profile, status)
  end subroutine

  subroutine add_profile32_1d(solver, values, profile, status)
    type(kg3_solver), intent(inout) :: solver
    real(real32), intent(in), contiguous, target :: values(:)
    integer, intent(out) :: profile
    integer, intent(out), optional :: status
    call add_profile(solver, real32, view(c_loc(values), shape(values)), profile, status)
  end subroutine

  subroutine add_profile32_2d(solver, values, profile, status)
    type(kg3_solver), intent(inout) :: solver
    real(real32), intent(in), contiguous, target :: values(:, :)
    integer, intent(out) :: profile
    integer, intent(out), optional :: status
    call add_profile(solver, real32, view(c_loc(values), shape(values)), profile, status)
  end subroutine

  subroutine add_profile32_3d(solver, values, profile, status)
    type(kg3_solver), intent(inout) :: solver
    real(real32), intent(in), contiguous, target :: values(:, :, :)
    integer, intent(out) :: profile
    integer, intent(out), optional :: status
    call add_profile(solver, real32, view(c_loc(values), shape(values)), profile, status)
  end subroutine

  subroutine set_profile64_1d(solver, profile, values, status)
    type(kg3_solver), intent(inout) :: solver
    integer, intent(in) :: profile
    real(real64), intent(in), contiguous, target :: values(:)
    integer, intent(out), optional :: status
    call set_profile(solver, real64, profile, view(c_loc(values), shape(values)), status)
  end subroutine

  subroutine set_profile64_2d(solver, profile, values, status)
    type(kg3_solver), intent(inout) :: solver
    integer, intent(in) :: profile
    real(real64), intent(in), contiguous, target :: values(:, :)
    integer, intent(out), optional :: status
    call set_profile(solver, real64, profile, view(c_loc(values), shape(values)), status)
  end subroutine

  subroutine set_profile64_3d(solver, profile, values, status)
    type(kg3_solver), intent(inout) :: solver
    integer, intent(in) :: profile
    real(real64), intent(in), contiguous, target :: values(:, :, :)
    integer, intent(out), optional :: status
    call set_profile(solver, real64, profile, view(c_loc(values), shape(values)), status)
  end subroutine

  subroutine set_profile32_1d(solver, profile, values, status)
    type(kg3_solver), intent(inout) :: solver
    integer, intent(in) :: profile
    real(real32), intent(in), contiguous, target :: values(:)
    integer, intent(out), optional :: status
    call set_profile(solver, real32, profile, view(c_loc(values), shape(values)), status)
  end subroutine

  subroutine set_profile32_2d(solver, profile, values, status)
    type(kg3_solver), intent(inout) :: solver
    integer, intent(in) :: profile
    real(real32), intent(in), contiguous, target :: values(:, :)
    integer, intent(out), optional :: status
    call set_profile(solver, real32, profile, view(c_loc(values), shape(values)), status)
  end subroutine

  subroutine set_profile32_3d(solver, profile, values, status)
    type(kg3_solver), intent(inout) :: solver
    integer, intent(in) :: profile
    real(real32), intent(in), contiguous, target :: values(:, :, :)
    integer, intent(out), optional :: status
    call set_profile(solver, real32, profile, view(c_loc(values), shape(values)), status)
  end subroutine

  subroutine set_state64_1d(solver, t, psi, dpsi, status)
    type(kg3_solver), intent(inout) :: solver
    real(real64), intent(in) :: t
    real(real64), intent(in), contiguous, target :: psi(:), dpsi(:)
    integer, intent(out), optional :: status
    call set_state(solver, real64, t, view(c_loc(psi), shape(psi)), &
                   view(c_loc(dpsi), shape(dpsi)), status)
  end subroutine

  subroutine set_state64_2d(solver, t, psi, dpsi, status)
    type(kg3_solver), intent(inout) :: solver
    real(real64), intent(in) :: t
    real(real64), intent(in), contiguous, target :: psi(:, :), dpsi(:, :)
    integer, intent(out), optional :: status
    call set_state(solver, real64, t, view(c_loc(psi), shape(psi)), &
                   view(c_loc(dpsi), shape(dpsi)), status)
  end subroutine

  subroutine set_state64_3d(solver, t, psi, dpsi, status)
    type(kg3_solver), intent(inout) :: solver
    real(real64), intent(in) :: t
    real(real64), intent(in), contiguous, target :: psi(:, :, :), dpsi(:, :, :)
    integer, intent(out), optional :: status
    call set_state(solver, real64, t, view(c_loc(psi), shape(psi)), &
                   view(c_loc(dpsi), shape(dpsi)), status)
  end subroutine

  subroutine set_state32_1d(solver, t, psi, dpsi, status)
    type(kg3_solver), intent(inout) :: solver
    real(real64), intent(in) :: t
    real(real32), intent(in), contiguous, target :: psi(:), dpsi(:)
    integer, intent(out), optional :: status
    call set_state(solver, real32, t, view(c_loc(psi), shape(psi)), &
                   view(c_loc(dpsi), shape(dpsi)), status)
  end subroutine

  subroutine set_state32_2d(solver, t, psi, dpsi, status)
    type(kg3_solver), intent(inout) :: solver
    real(real64), intent(in) :: t
    real(real32), intent(in), contiguous, target :: psi(:, :), dpsi(:, :)
    integer, intent(out), optional :: status
    call set_state(solver, real32, t, view(c_loc(psi), shape(psi)), &
                   view(c_loc(dpsi), shape(dpsi)), status)
  end subroutine

  subroutine set_state32_3d(solver, t, psi, dpsi, status)
    type(kg3_solver), intent(inout) :: solver
    real(real64), intent(in) :: t
    real(real32), intent(in), contiguous, target :: psi(:, :, :), dpsi(:, :, :)
    integer, intent(out), optional :: status
    call set_state(solver, real32, t, view(c_loc(psi), shape(psi)), &
                   view(c_loc(dpsi), shape(dpsi)), status)
  end subroutine

  subroutine get_state64_1d(solver, t, psi, dpsi, status)
    type(kg3_solver), intent(in) :: solver
    real(real64), intent(out), optional :: t
    real(real64), intent(inout), contiguous, target :: psi(:)
    real(real64), intent(inout), contiguous, target, optional :: dpsi(:)
    integer, intent(out), optional :: status
    type(array_view) :: rate
    if (present(dpsi)) rate = view(c_loc(dpsi), shape(dpsi))
    call get_state(solver, real64, t, view(c_loc(psi), shape(psi)), rate, status)
  end subroutine

  subroutine get_state64_2d(solver, t, psi, dpsi, status)
    type(kg3_solver), intent(in) :: solver
    real(real64), intent(out), optional :: t
    real(real64), intent(inout), contiguous, target :: psi(:, :)
    real(real64), intent(inout), contiguous, target, optional :: dpsi(:, :)
    integer, intent(out), optional :: status
    type(array_view) :: rate
    if (present(dpsi)) rate = view(c_loc(dpsi), shape(dpsi))
    call get_state(solver, real64, t, view(c_loc(psi), shape(psi)), rate, status)
  end subroutine

  subroutine get_state64_3d(solver, t, psi, dpsi, status)
    type(kg3_solver), intent(in) :: solver
    real(real64), intent(out), optional :: t
    real(real64), intent(inout), contiguous, target :: psi(:, :, :)
    real(real64), intent(inout), contiguous, target, optional :: dpsi(:, :, :)
    integer, intent(out), optional :: status
    type(array_view) :: rate
    if (present(dpsi)) rate = view(c_loc(dpsi), shape(dpsi))
    call get_state(solver, real64, t, view(c_loc(psi), shape(psi)), rate, status)
  end subroutine

  subroutine get_state32_1d(solver, t, psi, dpsi, status)
    type(kg3_solver), intent(in) :: solver
    real(real64), intent(out), optional :: t
    real(real32), intent(inout), contiguous, target :: psi(:)
    real(real32), intent(inout), contiguous, target, optional :: dpsi(:)
    integer, intent(out), optional :: status
    type(array_view) :: rate
    if (present(dpsi)) rate = view(c_loc(dpsi), shape(dpsi))
    call get_state(solver, real32, t, view(c_loc(psi), shape(psi)), rate, status)
  end subroutine

  subroutine get_state32_2d(solver, t, psi, dpsi, status)
    type(kg3_solver), intent(in) :: solver
    real(real64), intent(out), optional :: t
    real(real32), intent(inout), contiguous, target :: psi(:, :)
    real(real32), intent(inout), contiguous, target, optional :: dpsi(:, :)
    integer, intent(out), optional :: status
    type(array_view) :: rate
    if (present(dpsi)) rate = view(c_loc(dpsi), shape(dpsi))
    call get_state(solver, real32, t, view(c_loc(psi), shape(psi)), rate, status)
  end subroutine

  subroutine get_state32_3d(solver, t, psi, dpsi, status)
    type(kg3_solver), intent(in) :: solver
    real(real64), intent(out), optional :: t
    real(real32), intent(inout), contiguous, target :: psi(:, :, :)
    real(real32), intent(inout), contiguous, target, optional :: dpsi(:, :, :)
    integer, intent(out), optional :: status
    type(array_view) :: rate
    if (present(dpsi)) rate = view(c_loc(dpsi), shape(dpsi))
    call get_state(solver, real32, t, view(c_loc(psi), shape(psi)), rate, status)
  end subroutine

end module kg3

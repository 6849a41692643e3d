!> Ranks, axis order, walls and array sections.
module test_arrays
  use, intrinsic :: iso_c_binding, only: c_double, c_int
  use checks
  implicit none
  private
  public :: run_array_tests

  integer, parameter :: nx = 4, ny = 6, nz = 5, extents(3) = [nx, ny, nz]
  real(dp), parameter :: sides(3) = [2.0_dp, 3.5_dp, 5.0_dp]
  integer, parameter :: walls(3) = [KG3_BOUNDARY_PERIODIC, KG3_BOUNDARY_DIRICHLET, &
                                    KG3_BOUNDARY_NEUMANN]

  interface
    integer(c_int) function solve_in_c(method, psi) bind(c)
      import
      integer(c_int), value :: method
      real(c_double), intent(out) :: psi(*)
    end function
  end interface

contains

  subroutine run_array_tests()
    integer :: i, ndim
    do i = 1, size(methods)
      do ndim = 1, 3
        call standing_wave(methods(i), ndim)
      end do
      call same_field_as_c(methods(i))
    end do
    call coordinates()
    call wrong_arrays()
    call sections()
  end subroutine

  !> The first `ndim` axes of a grid on which no two are alike.
  type(kg3_config) function uneven_box(method, ndim)
    integer, intent(in) :: method, ndim
    uneven_box = kg3_config(method=method, kind=wp, ndim=ndim, shape=extents, length=sides, &
                            boundary=walls)
  end function

  !> One mode, under a rest mass and a constant term whose profile is replaced.
  subroutine standing_wave(method, ndim)
    integer, intent(in) :: method, ndim
    real(dp), parameter :: k(3) = [2, 2, 3] * pi / sides
    type(kg3_config) :: config
    type(kg3_solver) :: solver
    real(wp), dimension(nx, merge(ny, 1, ndim > 1), merge(nz, 1, ndim > 2)) :: mode, one, psi, dpsi
    real(dp) :: omega, t
    integer :: i, j, l, profile

    do concurrent (i = 1:nx, j = 1:size(mode, 2), l = 1:size(mode, 3))
      mode(i, j, l) = real(cos(2 * pi * (i - 1) / nx) * sin(2 * pi * (j - 0.5_dp) / ny) &
                           * cos(3 * pi * (l - 0.5_dp) / nz), wp)
    end do
    one = 1
    config = uneven_box(method, ndim)
    config%rest_mass = 1.5_dp
    config%wave_speed = 0.5_dp
    omega = sqrt(0.25_dp * sum(k(:ndim)**2) + 2.25_dp + 1)
    call kg3_init(solver, config)

    select case (ndim)
    case (1)
      call kg3_add_profile(solver, mode(:, 1, 1), profile)
      call kg3_set_profile(solver, profile, one(:, 1, 1))
      call kg3_set_state(solver, 2.0_dp, mode(:, 1, 1), 0 * one(:, 1, 1))
    case (2)
      call kg3_add_profile(solver, mode(:, :, 1), profile)
      call kg3_set_profile(solver, profile, one(:, :, 1))
      call kg3_set_state(solver, 2.0_dp, mode(:, :, 1), 0 * one(:, :, 1))
    case (3)
      call kg3_add_profile(solver, mode, profile)
      call kg3_set_profile(solver, profile, one)
      call kg3_set_state(solver, 2.0_dp, mode, 0 * one)
    end select
    call kg3_add_term(solver, profile, 0.0_dp, -1.0_dp, 0.0_dp)
    call kg3_advance(solver, 2.5_dp, 100)
    if (ndim == 1) call kg3_get_state(solver, t, psi(:, 1, 1), dpsi(:, 1, 1))
    if (ndim == 2) call kg3_get_state(solver, t, psi(:, :, 1), dpsi(:, :, 1))
    if (ndim == 3) call kg3_get_state(solver, t, psi, dpsi)

    call check_small("standing wave: time", [t - 2.5_dp], 0.0_dp)
    call check_small("standing wave: psi", [psi - cos(omega / 2) * mode], truncation)
    call check_small("standing wave: dpsi", [dpsi + omega * sin(omega / 2) * mode], truncation)
  end subroutine

  !> C's psi[i][j][k] and Fortran's psi(i, j, k) are the same point, at different addresses.
  subroutine same_field_as_c(method)
    integer, intent(in) :: method
    type(kg3_solver) :: solver
    real(dp) :: x(nx), y(ny), z(nz), from_c(nx * ny * nz)
    real(wp), dimension(nx, ny, nz) :: values, psi, dpsi
    integer :: i, j, k, profile

    call kg3_init(solver, uneven_box(method, 3))
    call kg3_get_coordinates(solver, 1, x)
    call kg3_get_coordinates(solver, 2, y)
    call kg3_get_coordinates(solver, 3, z)
    do concurrent (i = 1:nx, j = 1:ny, k = 1:nz)
      values(i, j, k) = real(x(i) + y(j) * z(k) / 4, wp)
      psi(i, j, k) = real(sin(x(i) + 2 * y(j) + 3 * z(k)), wp)
      dpsi(i, j, k) = real(cos(x(i) * y(j) - z(k)), wp)
    end do
    call kg3_add_profile(solver, values, profile)
    call kg3_add_term(solver, profile, 30.0_dp, -1.0_dp, 0.5_dp)
    call kg3_set_state(solver, 0.0_dp, psi, dpsi)
    call kg3_advance(solver, 1.0_dp, 20)
    call kg3_get_state(solver, psi=psi)

    call check("C solves the 4x6x5 problem", solve_in_c(method, from_c) == 0)
    call check_small("the same field as C", [psi - reshape(from_c, extents, order=[3, 2, 1])], &
                     round_off)
  end subroutine

  subroutine coordinates()
    integer, parameter :: unknown_axes(*) = [-huge(1), -1, 0, 4, huge(1)]
    type(kg3_solver) :: solver
    real(dp) :: x(ny), offset
    integer :: axis, j, n, status
    call kg3_init(solver, uneven_box(KG3_METHOD_SPLIT4, 3))
    do axis = 1, 3
      n = extents(axis)
      offset = merge(0.0_dp, 0.5_dp, walls(axis) == KG3_BOUNDARY_PERIODIC)
      call kg3_get_coordinates(solver, axis, x(:n))
      call check_small("coordinates", x(:n) - [(j + offset, j = 0, n - 1)] * sides(axis) / n, &
                       1e-14_dp)
    end do
    do j = 1, size(unknown_axes)
      call kg3_get_coordinates(solver, unknown_axes(j), x, status)
      call check_status("an unknown axis", status, KG3_ERROR_UNKNOWN_AXIS)
    end do
    call kg3_get_coordinates(solver, 1, x, status)
    call check_status("coordinates of another axis's length", status, KG3_ERROR_WRONG_LENGTH)
  end subroutine

  !> Most have the right number of elements, which is all that C could check.
  subroutine wrong_arrays()
    type(kg3_solver) :: solver
    real(wp) :: right(4, 6), turned(6, 4), flat(24), deep(4, 6, 1), empty(4, 0)
    real(other_kind) :: foreign(4, 6)
    integer :: profile, status
    right = 1
    turned = 2
    flat = 2
    deep = 2
    foreign = 2
    call kg3_init(solver, box([4, 6]))
    call kg3_set_state(solver, 0.0_dp, right, right)

    call kg3_add_profile(solver, turned, profile, status)
    call check_status("a transposed profile", status, KG3_ERROR_WRONG_LENGTH)
    call check("a refused profile has no id", profile == 0)
    call kg3_add_profile(solver, empty, profile, status)
    call check_status("an empty profile", status, KG3_ERROR_WRONG_LENGTH)
    call kg3_add_profile(solver, right, profile)
    call check("profiles count from 1", profile == 1)
    call kg3_set_profile(solver, profile, flat, status)
    call check_status("too low a rank", status, KG3_ERROR_WRONG_LENGTH)
    call kg3_set_profile(solver, profile, deep, status)
    call check_status("too high a rank", status, KG3_ERROR_WRONG_LENGTH)
    call kg3_set_state(solver, 1.0_dp, turned, right, status)
    call check_status("a transposed psi", status, KG3_ERROR_WRONG_LENGTH)
    call kg3_set_state(solver, 1.0_dp, 2 * right, turned, status)
    call check_status("a transposed dpsi", status, KG3_ERROR_WRONG_LENGTH)
    call kg3_set_state(solver, 1.0_dp, foreign, foreign, status)
    call check_status("the other kind", status, KG3_ERROR_INVALID_SOLVER)
    call kg3_get_state(solver, psi=right, dpsi=turned, status=status)
    call check_status("a transposed output", status, KG3_ERROR_WRONG_LENGTH)

    call kg3_get_state(solver, psi=right)
    call check_small("refusals change nothing", [real(dp) :: right - 1, turned - 2], 0.0_dp)
    call check_small("not even the time", [time_of(solver)], 0.0_dp)
  end subroutine

  !> The interior of an array with ghost cells, reversed axes, and interleaved psi and dpsi.
  subroutine sections()
    type(kg3_solver) :: solver
    real(wp) :: input(2, 0:5, 0:7), output(2, 0:5, 0:7), psi(4, 6), dpsi(4, 6)
    integer :: i, status
    input = reshape([(real(i, wp), i = 1, size(input))], shape(input))
    call kg3_init(solver, box([4, 6]))
    call kg3_set_state(solver, 0.0_dp, input(1, 1:4, 6:1:-1), input(2, 1:4, 1:6))
    call kg3_get_state(solver, psi=psi, dpsi=dpsi)
    call check_small("sections are read", &
                     [real(dp) :: psi - input(1, 1:4, 6:1:-1), dpsi - input(2, 1:4, 1:6)], 0.0_dp)

    output = input
    output(:, 1:4, 1:6) = 0
    call kg3_get_state(solver, psi=output(1, 1:4, 6:1:-1), dpsi=output(2, 1:4, 1:6))
    call check_small("sections are written", [real(dp) :: output - input], 0.0_dp)
    call kg3_get_state(solver, psi=output(1, :, :), status=status)
    call check_status("a section of the wrong shape", status, KG3_ERROR_WRONG_LENGTH)
    call check_small("a refused section is left alone", [real(dp) :: output - input], 0.0_dp)
  end subroutine

end module

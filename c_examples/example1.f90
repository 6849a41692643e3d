!> Example 1 of Kropielnicka and Lademann (arXiv 2212.13762), with both schemes:
!>
!>   psi_tt = psi_xx - (1 + cos(omega t)) x^2 psi  on [-10, 10],  psi = exp(-x^2 / 2) at rest.
!>
!> Even the shortest step spans about 200 periods of the mass. The program fails unless each scheme
!> shows its order.
program example1
  use, intrinsic :: iso_fortran_env, only: real64
  use kg3
  implicit none

  integer, parameter :: points = 200
  real(real64), parameter :: length = 20, omega = 1e5_real64, t_end = 1, rtol = 1e-12_real64
  type(kg3_solver) :: solver
  real(real64) :: reference(points)

  call set_up(KG3_METHOD_SPLIT4)
  call kg3_integrate(solver, t_end, rtol, atol=0.0_real64)
  call kg3_get_state(solver, psi=reference)

  print "(3a, es7.1)", "kg3 ", kg3_version(), ", Example 1 at omega = ", omega
  print "(a, es7.1)", "L2 errors at t = 1, against kg3_integrate with rtol = ", rtol
  print "(/, a6, a7, a11, a7)", "scheme", "steps", "error", "order"
  call tabulate("Xi3", KG3_METHOD_XI3, expected_order=3)
  call tabulate("Split4", KG3_METHOD_SPLIT4, expected_order=4)

contains

  !> No call is given a `status`, so an error would stop the program with its message.
  subroutine set_up(method)
    integer, intent(in) :: method
    type(kg3_config) :: config
    real(real64) :: x(points)
    integer :: trap

    config%method = method
    config%shape(1) = points
    config%length(1) = length
    call kg3_init(solver, config)

    call kg3_get_coordinates(solver, 1, x)
    x = x - length / 2
    call kg3_add_profile(solver, -x**2, trap)
    call kg3_add_term(solver, trap, omega=0.0_real64, cos_coeff=1.0_real64, sin_coeff=0.0_real64)
    call kg3_add_term(solver, trap, omega=omega, cos_coeff=1.0_real64, sin_coeff=0.0_real64)
    call kg3_set_state(solver, t=0.0_real64, psi=exp(-x**2 / 2), dpsi=0 * x)
  end subroutine

  real(real64) function error_after(steps, method)
    integer, intent(in) :: steps, method
    real(real64) :: psi(points)
    integer :: step

    call set_up(method)
    do step = 1, steps
      call kg3_step(solver, t_end / steps)
    end do
    call kg3_get_state(solver, psi=psi)
    error_after = sqrt(length / points) * norm2(psi - reference)
  end function

  subroutine tabulate(name, method, expected_order)
    character(*), intent(in) :: name
    integer, intent(in) :: method, expected_order
    integer, parameter :: steps(*) = [20, 40, 80]
    real(real64) :: error, previous, order
    integer :: row

    error = error_after(steps(1), method)
    print "(a6, i7, es11.2)", name, steps(1), error
    do row = 2, size(steps)
      previous = error
      error = error_after(steps(row), method)
      order = log(previous / error) / log(2.0_real64)
      print "(a6, i7, es11.2, f7.2)", name, steps(row), error, order
      if (.not. abs(order - expected_order) < 0.25) error stop "The order is not the scheme's."
    end do
  end subroutine

end program example1

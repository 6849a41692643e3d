!> Several components, and the lattice Laplacian.
module test_components
  use checks
  use test_callbacks, only: sampled_field
  implicit none
  private
  public :: run_component_tests

  !> The gradient of (psi_1 - 2 psi_2)^2 / 2.
  type, extends(coupled_base) :: spring
    real(wp) :: lever = 2
  contains
    procedure :: evaluate
  end type

contains

  subroutine run_component_tests()
    integer :: way
    do way = 1, 6
      call joined(way)
    end do
    call masses_on_a_lattice()
  end subroutine

  subroutine evaluate(self, psi, force, potential, status)
    class(spring), intent(in) :: self
    real(wp), intent(in) :: psi(:, :)
    real(wp), intent(out) :: force(:, :)
    real(wp), intent(out), optional :: potential(:)
    integer, intent(out) :: status
    force(:, 1) = psi(:, 1) - self%lever * psi(:, 2)
    force(:, 2) = -self%lever * force(:, 1)
    if (present(potential)) potential = force(:, 1)**2 / 2
    status = 0
  end subroutine

  !> Uniform fields of 1 and 0 on a grid of three axes, joined by that spring in one of six ways.
  subroutine joined(way)
    integer, intent(in) :: way
    real(dp), parameter :: coefficients(3) = [0.5_dp, -2.0_dp, 2.0_dp], direction(2) = [1, -2]
    real(dp), parameter :: second = 0.4_dp * (1 - cos(sqrt(5.0_dp)))
    integer, parameter :: powers(2, 3) = reshape([2, 0, 1, 1, 0, 2], [2, 3])
    type(kg3_config) :: config
    type(kg3_solver) :: solver
    type(sampled_field) :: field
    type(kg3_moments) :: moments
    type(kg3_energy) :: energy
    type(kg3_bin) :: bins(2)
    real(wp) :: psi(2, 3, 4, 2)
    integer :: profile, status
    config = box([2, 3, 4])
    config%components = 2
    config%max_monomials = 3
    config%max_fields = 1
    call kg3_init(solver, config)
    if (way <= 3) then
      call kg3_add_uniform_profile(solver, -1.0_dp, profile)
      call kg3_add_term(solver, profile, 0.0_dp, 1.0_dp, 0.0_dp)
    else
      allocate (field%cos_part(2, 3, 4), source=-1.0_wp)
      call kg3_add_field_term(solver, 0.0_dp, field)
    end if
    if (way == 1) call kg3_set_polynomial_law(solver, 1, coefficients, powers)
    if (way == 2) call kg3_set_coupled_law(solver, 1, spring())
    if (way == 3) call kg3_set_direction(solver, 1, direction)
    if (way == 4) call kg3_set_field_polynomial_law(solver, 1, coefficients, powers)
    if (way == 5) call kg3_set_field_coupled_law(solver, 1, spring())
    if (way == 6) call kg3_set_field_direction(solver, 1, direction)
    psi = 0
    psi(:, :, :, 1) = 1
    call kg3_set_state(solver, 0.0_dp, psi, 0 * psi)
    call kg3_advance(solver, 1.0_dp, 32)
    call kg3_get_state(solver, psi=psi)
    call kg3_get_component_moments(solver, 2, moments)
    call kg3_get_component_spectrum(solver, 2, 1.0_dp, bins(1:1))
    call kg3_get_component_spectrum_between(solver, 2, [0.0_dp, 9.0_dp], bins(2:2))
    call kg3_get_energy(solver, energy)
    call check_small("a spring", [real(psi(2, 3, 4, 2), dp), moments%mean] - second, truncation)
    call check_small("its spectra", bins%power - second**2, truncation)
    call check_small("its energy", [energy%total / (2 * pi)**3 - 0.5_dp], truncation)

    call kg3_get_state(solver, psi=psi(:, :, :, 1), status=status)
    call check_status("a state without components", status, KG3_ERROR_WRONG_LENGTH)
    call kg3_set_polynomial_law(solver, 1, coefficients, transpose(powers), status)
    call check_status("powers the wrong way round", status, KG3_ERROR_WRONG_LENGTH)
    call kg3_get_component_moments(solver, 0, moments, status)
    call check_status("component 0", status, KG3_ERROR_UNKNOWN_COMPONENT)
  end subroutine

  subroutine masses_on_a_lattice()
    real(dp), parameter :: highest = 4 / pi
    type(kg3_config) :: config
    type(kg3_solver) :: solver
    real(wp) :: psi(4, 2)
    config = box([4])
    config%components = 2
    config%stencil = 2
    call kg3_init(solver, config)
    call kg3_set_dispersion(solver, 2, 3.0_dp, 2.0_dp)
    psi = spread([1, -1, 1, -1], 2, 2)
    call kg3_set_state(solver, 0.0_dp, psi, 0 * psi)
    call kg3_step(solver, 1.0_dp)
    call kg3_get_state(solver, psi=psi)
    call check_small("a lattice", psi(1, :) - cos([highest, hypot(2 * highest, 3.0_dp)]), round_off)
  end subroutine

end module

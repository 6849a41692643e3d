!> Backgrounds and absorbing layers.
module test_edges
  use checks
  implicit none
  private
  public :: run_edge_tests

contains

  subroutine run_edge_tests()
    call background()
    call layers()
  end subroutine

  subroutine background()
    type(kg3_config) :: config
    type(kg3_solver) :: solver
    real(wp) :: twist(4)
    config = box([4])
    config%background = .true.
    call kg3_init(solver, config)
    twist = real(angles(4), wp)
    call kg3_set_state(solver, 0.0_dp, twist, 0 * twist)
    call kg3_set_background(solver, twist)
    call kg3_step(solver, 1.0_dp)
    call check_small("a twist stays", psi_of(solver) - twist, round_off)
    call kg3_set_background(solver, twist, 2 + 0 * twist)
    call kg3_step(solver, 1.0_dp)
    call check_small("its Laplacian pushes", psi_of(solver) - twist - 1, round_off)
  end subroutine

  !> One layer, at the end of the first axis, is the same by its width and by its rates.
  subroutine layers()
    type(kg3_config) :: config
    type(kg3_solver) :: solver
    real(wp) :: rates(12, 3), psi(12, 3, 2)
    real(dp) :: x(12), widths(2, 2)
    integer :: way, status
    config = box([12, 3])
    config%boundary(1) = KG3_BOUNDARY_NEUMANN
    config%absorber = .true.
    call kg3_init(solver, config)
    call kg3_get_coordinates(solver, 1, x)
    rates = real(spread(8 * max(0.0_dp, 1 - (2 * pi - x) / 3)**3, 2, 3), wp)
    widths = 0
    widths(2, 1) = 3
    psi = 1
    do way = 1, 2
      if (way == 1) call kg3_set_absorber(solver, widths)
      if (way == 2) call kg3_set_absorber_rates(solver, rates)
      call kg3_set_state(solver, 0.0_dp, psi(:, :, way), 0 * rates)
      call kg3_step(solver, 0.25_dp)
      call kg3_get_state(solver, psi=psi(:, :, way))
    end do
    call check_small("widths and rates", real(psi(:, 1, 1) - psi(:, 3, 2), dp), round_off)
    call check("the layer absorbs", psi(12, 1, 1) < 0.5 .and. psi(1, 1, 1) > 0.99)
    call kg3_step(solver, 1.0_dp, status)
    call check_status("a long step", status, KG3_WARNING_LAYER_JUMPED)
    call kg3_set_absorber(solver, widths(:, 1:1), status)
    call check_status("too few widths", status, KG3_ERROR_WRONG_LENGTH)
  end subroutine

end module

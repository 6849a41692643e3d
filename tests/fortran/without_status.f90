!> Causes a warning and then an error with no `status` to take them. run.sh reads the outcome.
program without_status
  use, intrinsic :: iso_fortran_env, only: real64
  use kg3
  implicit none
  real(real64), parameter :: zigzag(4) = [1, -1, 1, -1]
  type(kg3_solver) :: solver
  integer :: profile

  call kg3_init(solver, kg3_config(method=KG3_METHOD_SPLIT4, shape=4, length=1))
  call kg3_add_profile(solver, zigzag, profile)
  call kg3_add_term(solver, profile, 0.0_real64, 1.0_real64, 0.0_real64)
  call kg3_set_state(solver, 0.0_real64, zigzag, zigzag)
  call kg3_check_step(solver, 1.0_real64, 1e-6_real64)
  call kg3_advance(solver, 1.0_real64, 0)
end program

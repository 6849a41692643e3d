!> Stops with an error unless the module was compiled with OpenMP.
program openmp
  use kg3
  implicit none
  type(kg3_config) :: config
  type(kg3_solver) :: solver
  config%method = KG3_METHOD_SPLIT4
  config%shape(1) = 8
  config%length(1) = 1
  config%threads = 2
  call kg3_init(solver, config)
  call kg3_use_openmp(solver)
end program

!> The tests of one kind. It is built twice, with real64.f90 and with real32.f90.
program suite
  use checks, only: finish, is_on_the_general_path
  use test_arrays
  use test_callbacks
  use test_components
  use test_diagnostics
  use test_edges
  use test_forces
  use test_host
  use test_recovery
  use test_setup
  use test_stepping
  use test_threads
  implicit none

  call run_setup_tests()
  call run_array_tests()
  call run_stepping_tests()
  call run_diagnostic_tests()
  call run_callback_tests()
  call run_host_tests()
  call run_thread_tests()
  call run_force_tests()
  call run_component_tests()
  call run_edge_tests()
  call run_recovery_tests()

  is_on_the_general_path = .true.
  call run_stepping_tests()
  call run_diagnostic_tests()
  call run_callback_tests()
  call finish()
end program

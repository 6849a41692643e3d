!> Makes the suite test real32.
module working_precision
  use, intrinsic :: iso_fortran_env, only: wp => real32, other_kind => real64, dp => real64
  use kg3, only: field_base => kg3f_field, host_base => kg3f_host_operator, law_base => kg3f_law, &
                 coupled_base => kg3f_coupled_law
  implicit none
  real(dp), parameter :: round_off = 2e-5_dp
end module

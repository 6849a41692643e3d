!> Makes the suite test real64.
module working_precision
  use, intrinsic :: iso_fortran_env, only: wp => real64, other_kind => real32, dp => real64
  use kg3, only: field_base => kg3_field, host_base => kg3_host_operator, law_base => kg3_law, &
                 coupled_base => kg3_coupled_law
  implicit none
  real(dp), parameter :: round_off = 1e-12_dp
end module

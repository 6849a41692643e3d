!> OpenMP, and the caller's own parallel-for.
module test_threads
  use checks
  !$ use omp_lib, only: omp_get_num_threads, omp_set_num_threads
  implicit none
  private
  public :: run_thread_tests

  integer, parameter :: side = 256

  type, extends(kg3_parallel_for) :: last_first
    integer, pointer :: tasks_run
  contains
    procedure :: run
  end type

  !> The linear law, which fails on a team of more than two threads.
  type, extends(law_base) :: small_team
  contains
    procedure :: evaluate
  end type

contains

  subroutine run_thread_tests()
    type(kg3_solver) :: solver
    real(wp), allocatable :: alone(:, :), shared(:, :)
    integer, target :: tasks_run
    integer :: status, expected
    allocate (alone(side, side), shared(side, side))
    call start(solver, 1)
    call take_steps(solver, alone)

    call start(solver, 3)
    tasks_run = 0
    call kg3_set_parallel_for(solver, last_first(tasks_run))
    call take_steps(solver, shared)
    call check("the caller's threads run tasks", tasks_run > 0)
    call check_small("and change no bit", [real(shared - alone, dp)], 0.0_dp)
    tasks_run = 0
    call kg3_set_parallel_for(solver)
    call kg3_step(solver, 0.01_dp)
    call check("they can be taken back", tasks_run == 0)

    call start(solver, 2)
    expected = KG3_ERROR_FEATURE_DISABLED
    !$ expected = KG3_OK
    call kg3_use_openmp(solver, status)
    call check_status("OpenMP is there if it was compiled in", status, expected)
    call take_steps(solver, shared)
    call check_small("and changes no bit", [real(shared - alone, dp)], 0.0_dp)

    !$ call omp_set_num_threads(4)
    call kg3_set_callback_law(solver, 1, small_team())
    call kg3_step(solver, 0.01_dp, status)
    call check_status("it starts no more threads than there are tasks", status, KG3_OK)
  end subroutine

  subroutine evaluate(self, psi, f, df, d2f, potential, status)
    class(small_team), intent(in) :: self
    real(wp), intent(in) :: psi(:)
    real(wp), intent(out) :: f(:), df(:), d2f(:)
    real(wp), intent(out), optional :: potential(:)
    integer, intent(out) :: status
    associate (unused_self => self)
    end associate
    f = psi
    df = 1
    d2f = 0
    if (present(potential)) potential = psi**2 / 2
    status = 0
    !$ if (omp_get_num_threads() > 2) status = 1
  end subroutine

  subroutine run(self, tasks, count)
    class(last_first), intent(inout) :: self
    type(kg3_tasks), intent(in) :: tasks
    integer, intent(in) :: count
    integer :: i
    do i = count, 1, -1
      call tasks%run(i)
    end do
    self%tasks_run = self%tasks_run + count
  end subroutine

  subroutine start(solver, threads)
    type(kg3_solver), intent(inout) :: solver
    integer, intent(in) :: threads
    type(kg3_config) :: config
    real(wp), allocatable :: wave(:, :)
    integer :: profile
    config = box([side, side])
    config%threads = threads
    call kg3_init(solver, config)
    allocate (wave(side, side))
    wave = real(sin(spread(angles(side), 1, side) + 2 * spread(angles(side), 2, side)), wp)
    call kg3_add_profile(solver, wave, profile)
    call kg3_add_term(solver, profile, 30.0_dp, -1.0_dp, 0.5_dp)
    call kg3_set_state(solver, 0.0_dp, wave, wave**2)
  end subroutine

  subroutine take_steps(solver, psi)
    type(kg3_solver), intent(inout) :: solver
    real(wp), intent(inout) :: psi(:, :)
    call kg3_advance(solver, 0.02_dp, 2)
    call kg3_get_state(solver, psi=psi)
  end subroutine

end module

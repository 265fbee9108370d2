! The problem of same.cpp, after which it tries the rest of the module.
module equation
  use parareal
  implicit none
  integer, parameter :: dp = kind(1d0)
  type(parareal_solver) :: solver
  integer :: observed = 0, highest_level = 0
contains
  function advanced(u, t0, t1, steps) result(v)
    real(dp), intent(in) :: u(6), t0, t1
    integer, intent(in) :: steps
    real(dp) :: v(6), dt
    integer :: step, i
    dt = (t1 - t0)/steps
    v = u
    do step = 1, steps
      v = (v + dt*cos(t0 + step*dt))/(1 + dt*[(i, i=1, 6)])
    end do
  end function
  subroutine fine(u, t0, t1)
    real(dp), intent(inout) :: u(:)
    real(dp), intent(in) :: t0, t1
    u = advanced(u, t0, t1, 20)
    if (t0 > 9) call solver%fail("too late")
  end subroutine
  subroutine coarse(u, t0, t1)
    real(dp), intent(inout) :: u(:)
    real(dp), intent(in) :: t0, t1
    u = advanced(u, t0, t1, 1)
  end subroutine
  subroutine coarser(u, t0, t1, level)
    real(dp), intent(inout) :: u(:)
    real(dp), intent(in) :: t0, t1
    integer, intent(in) :: level
    highest_level = max(highest_level, level)
    u = advanced(u, t0, t1, 2)
  end subroutine
  subroutine stepper(u, t0, t1, steps)
    real(dp), intent(inout) :: u(:)
    real(dp), intent(in) :: t0, t1
    integer, intent(in) :: steps
    u = u * (1 + (t1 - t0) / steps)**(-steps)
  end subroutine
  subroutine fine_block(u, t0, t1)
    real(dp), intent(inout) :: u(:, :, :)
    real(dp), intent(in) :: t0, t1
    u = reshape(advanced(u, t0, t1, 20), [2, 1, 3])
  end subroutine
  subroutine observe(u, t)
    real(dp), intent(in) :: u(:), t
    if (size(u) == 6 .and. nint(4*t) == observed) observed = observed + 1
  end subroutine
  real(dp) function tiny_norm(difference)
    real(dp), intent(in) :: difference(:)
    tiny_norm = 1e-4_dp*norm2(difference)
  end function
end module

program same
  use equation
  use mpi_f08
  implicit none
  real(dp) :: table(2, 6), cube(2, 1, 3), u(6), times(17)
  integer :: rank, status, iterations, all_observed, level

  call MPI_Init()
  if (command_argument_count() > 0) call solver%set("tolerence", 1)
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  times = parareal_uniform_times(0.0_dp, 4.0_dp, 16)
  table = 1
  call solver%set("schedule  ", "sync")
  call solver%set("tolerance", 1e-6_dp)
  call solver%set_observer(observe)
  call solver%solve(MPI_COMM_WORLD, table(2, :), times, fine, coarse) ! not contiguous
  iterations = nint(solver%get("iterations"))
  if (rank == 0) print "(i0, *(/, es25.17))", iterations, table(2, :)
  call MPI_Allreduce(observed, all_observed, 1, MPI_INTEGER, MPI_SUM, MPI_COMM_WORLD)
  if (all_observed /= 17 .or. any(table(1, :) < 1)) error stop "observer"

  cube = 1
  call solver%solve(MPI_COMM_WORLD%MPI_VAL, cube, times, fine_block, fine_block) ! as the module `mpi` has it
  if (maxval(abs(reshape(cube, [6]) - table(2, :))) > 1e-5_dp) error stop "rank 3"

  u = 1
  call solver%check(u, times(1), times(2), stepper, 100)
  call solver%solve(MPI_COMM_WORLD, u, times, stepper, 100)
  if (abs(u(1) - (1 + (times(17) - times(1)) / 1600)**(-1600)) > 1e-5_dp .or. solver%note(1) == "") error stop "stepper"

  u = 1
  call solver%set_coarser(coarser)
  call solver%set("schedule", "multilevel")
  call solver%set("levels", 3)
  call solver%solve(MPI_COMM_WORLD, u, times, fine, coarse)
  call MPI_Allreduce(highest_level, level, 1, MPI_INTEGER, MPI_MAX, MPI_COMM_WORLD)
  if (level /= 2 .or. maxval(abs(u - table(2, :))) > 1e-5_dp) error stop "coarser"
  call solver%set("schedule", "sync")

  u = 1
  call solver%set_norm(tiny_norm)
  call solver%set("accelerate", .true.)
  call solver%check(u, 0.0_dp, 0.25_dp, fine, coarse)
  call solver%solve(MPI_COMM_WORLD, u, times, fine, coarse)
  if (nint(solver%get("iterations")) >= iterations .or. solver%warning(9) /= "") error stop "norm"

  call solver%solve(MPI_COMM_WORLD, u, 3*times, fine, coarse, status)
  if (status /= PARAREAL_FAILED .or. index(solver%message(), "too late") == 0) error stop "failure"
  call solver%set("windw", 8, status)
  if (status /= PARAREAL_BAD_INPUT .or. index(solver%message(), "window") == 0) error stop "option"
  call solver%free()
  call MPI_Finalize()
end program

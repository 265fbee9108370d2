! Tests an adaptive solver, tolerances by component and emitted rows through the Fortran module. A main species decays
! at the rate 1, and a trace species at the rate 2.
module kinetics
  use parareal
  implicit none
  integer, parameter :: dp = kind(1d0)
  type(parareal_solver) :: solver
  integer :: streamed = 0
contains
  !> Only the trace species has an error, which follows the tolerance.
  subroutine advance(u, t0, t1, tolerance)
    real(dp), intent(inout) :: u(:)
    real(dp), intent(in) :: t0, t1, tolerance
    u = u*exp([1.0_dp, 2 + tolerance]*(t0 - t1))
    call solver%count_steps(nint(100*tolerance**(-0.2_dp)*(t1**2 - t0**2)))
    call solver%emit(t1, u)
  end subroutine
  subroutine on_emit(values, t)
    real(dp), intent(in) :: values(:), t
    if (abs(values(1) - exp(-t)) < 1e-9_dp) streamed = streamed + 1
  end subroutine
end module

program chemistry
  use kinetics
  use mpi_f08
  implicit none
  real(dp) :: u(2), t
  real(dp), allocatable :: values(:), times(:)
  integer :: i, status

  call MPI_Init()
  u = [1.0_dp, 1e-12_dp]
  call solver%set_tolerances([1e-14_dp, 1e-28_dp])
  call solver%set("window", 8)
  call solver%check(u, 0.0_dp, 1.0_dp, advance, 1e-10_dp)
  call solver%solve(MPI_COMM_WORLD, u, parareal_uniform_times(0.0_dp, 4.0_dp, 8), advance, 1e-10_dp)
  allocate (times, source=solver%list("times"))
  if (solver%rows() /= 8 .or. size(times) /= 9 .or. times(2) < 0.7_dp) error stop "placement"
  do i = 1, solver%rows()
    call solver%row(i, t, values)
    if (abs(t - times(i + 1)) > 0 .or. any(abs(values/[exp(-t), 1e-12_dp*exp(-2*t)] - 1) > 1e-9_dp)) error stop "rows"
  end do

  u = [1.0_dp, 1e-12_dp]
  call solver%set_on_emit(on_emit)
  call solver%solve(MPI_COMM_WORLD, u, times, advance, 1e-10_dp)
  if (solver%rows() /= 0 .or. streamed /= merge(8, 0, solver%get("rank") < 1)) error stop "on_emit"
  call solver%emit(0.0_dp, u, status)
  if (status /= PARAREAL_BAD_INPUT .or. solver%emitting()) error stop "outside"
  call solver%free()
  call MPI_Finalize()
end program

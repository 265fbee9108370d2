! u' = -u from u(0) = 1, in Fortran.
!   mpiexec -n 2 minimal_fortran    prints    u(2) = 0.1353
module decay
  implicit none
contains
  subroutine fine(u, t0, t1)
    double precision, intent(inout) :: u(:)
    double precision, intent(in) :: t0, t1
    u = u*(1 - (t1 - t0)/1000)**1000
  end subroutine
  subroutine coarse(u, t0, t1)
    double precision, intent(inout) :: u(:)
    double precision, intent(in) :: t0, t1
    u = u/(1 + (t1 - t0))
  end subroutine
end module

program minimal
  use decay
  use mpi_f08
  use parareal
  implicit none
  type(parareal_solver) :: solver
  double precision :: u(1) = 1
  call MPI_Init()
  call solver%solve(MPI_COMM_WORLD, u, parareal_uniform_times(0d0, 2d0, 16), fine, coarse)
  if (nint(solver%get("rank")) == 0) print "(a, f6.4)", "u(2) = ", u
  call MPI_Finalize()
end program

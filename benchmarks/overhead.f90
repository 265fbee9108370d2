! As overhead.c, for the Fortran module.
module busy
  use mpi
  implicit none
  double precision :: inside = 0
contains
  subroutine fine(u, t0, t1)
    double precision, intent(inout) :: u(:, :)
    double precision, intent(in) :: t0, t1
    double precision :: begin
    begin = MPI_Wtime()
    u(1, 1) = u(1, 1) + t1 - t0
    do while (MPI_Wtime() < begin + 0.01d0)
    end do
    inside = inside + MPI_Wtime() - begin
  end subroutine
end module

program overhead
  use busy
  use parareal
  implicit none
  type(parareal_solver) :: solver
  double precision, save :: u(100, 100) = 0
  integer :: error
  call MPI_Init(error)
  call solver%set("schedule", "sequential")
  call solver%solve(MPI_COMM_WORLD, u, parareal_uniform_times(0d0, 1d0, 100), fine, fine)
  print *, solver%get("seconds")/inside - 1
  call MPI_Finalize(error)
end program

! A stencil code as F and G: u_t = u_xx + u_yy on the unit square, with u = 0 on its edge.
!   mpiexec -n 2 stencil    prints    centre 0.139, within 10 x tolerance of the sequential run
module plate
  use parareal
  implicit none
  integer, parameter :: dp = kind(1d0), n = 31
  real(dp), parameter :: h = 1.0_dp/(n + 1)
  type(parareal_solver) :: solver
contains

  ! 1. F is the explicit five-point stencil, whose steps must be short. It polls, so that messages move meanwhile.
  subroutine fine(u, t0, t1)
    real(dp), intent(inout) :: u(:, :)
    real(dp), intent(in) :: t0, t1
    real(dp) :: v(0:n + 1, 0:n + 1), ratio
    integer :: step, steps
    steps = ceiling((t1 - t0)/(h**2/10))
    ratio = (t1 - t0)/steps/h**2
    v = 0
    do step = 1, steps
      v(1:n, 1:n) = u
      u = u + ratio*(v(0:n - 1, 1:n) + v(2:n + 1, 1:n) + v(1:n, 0:n - 1) + v(1:n, 2:n + 1) - 4*u)
      if (.not. solver%poll(real(step, dp)/steps)) return
    end do
  end subroutine

  ! 2. G is one implicit step along each axis.
  subroutine coarse(u, t0, t1)
    real(dp), intent(inout) :: u(:, :)
    real(dp), intent(in) :: t0, t1
    real(dp) :: ratio, pivot(n)
    integer :: axis, j
    ratio = (t1 - t0)/h**2
    pivot = 1 + 2*ratio
    do j = 2, n
      pivot(j) = pivot(j) - ratio**2/pivot(j - 1)
    end do
    do axis = 1, 2
      do j = 2, n
        u(:, j) = u(:, j) + ratio/pivot(j - 1)*u(:, j - 1)
      end do
      u(:, n) = u(:, n)/pivot(n)
      do j = n - 1, 1, -1
        u(:, j) = (u(:, j) + ratio*u(:, j + 1))/pivot(j)
      end do
      u = transpose(u)
    end do
  end subroutine

end module

program stencil
  use mpi
  use plate
  implicit none
  integer, parameter :: slices = 16
  real(dp), parameter :: tolerance = 1e-7_dp, pi = acos(-1.0_dp)
  real(dp) :: u(n, n), alone(n, n), times(slices + 1)
  integer :: i, j, error

  call MPI_Init(error)
  u = reshape([((sin(pi*i*h)*sin(pi*j*h), i=1, n), j=1, n)], shape(u))
  alone = u
  times = parareal_uniform_times(0.0_dp, 0.1_dp, slices)

  ! 3. Check the propagators, solve, and compare with F alone.
  call solver%set("tolerance", tolerance)
  call solver%set("schedule", "eager")
  call solver%check(u, times(1), times(2), fine, coarse)
  call solver%solve(MPI_COMM_WORLD, u, times, fine, coarse)
  if (nint(solver%get("rank")) == 0) then
    do i = 1, slices
      call fine(alone, times(i), times(i + 1))
    end do
    print "(a, f5.3, 3a)", "centre ", u(16, 16), ", ", &
      trim(merge("within    ", "NOT within", maxval(abs(u - alone)) < 10*tolerance)), &
      " 10 x tolerance of the sequential run"
  end if
  call solver%free()
  call MPI_Finalize(error)
end program

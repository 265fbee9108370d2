!> Parallel-in-time integration from Fortran. docs/reference/fortran.md is its manual.
!> A communicator may be of `mpi` or of `mpi_f08`. Without `status`, a call that does not succeed stops the program.
module parareal
  use, intrinsic :: iso_c_binding
  use parareal_c_api
  use parareal_callbacks
  use parareal_handles
  implicit none
  private
  public :: parareal_uniform_times, PARAREAL_OK, PARAREAL_FAILED, PARAREAL_BAD_INPUT, PARAREAL_NOT_CONVERGED

  !> Do not copy one: `free` ends all copies.
  type, public, extends(parareal_handle) :: parareal_solver
  contains
    generic :: solve => solve_1, solve_2, solve_3, solve_steps_1, solve_steps_2, solve_steps_3, &
      solve_adaptive_1, solve_adaptive_2, solve_adaptive_3
    generic :: check => check_1, check_2, check_3, check_steps_1, check_steps_2, check_steps_3, &
      check_adaptive_1, check_adaptive_2, check_adaptive_3
    procedure, private :: solve_1, solve_2, solve_3, solve_flat, check_1, check_2, check_3, check_flat
    procedure, private :: solve_steps_1, solve_steps_2, solve_steps_3, check_steps_1, check_steps_2, check_steps_3
    procedure, private :: solve_adaptive_1, solve_adaptive_2, solve_adaptive_3
    procedure, private :: check_adaptive_1, check_adaptive_2, check_adaptive_3
    procedure, private :: take_stepper, take_adaptive, take
  end type

contains

  function parareal_uniform_times(start, finish, slices) result(times)
    real(c_double), intent(in) :: start, finish
    integer, intent(in) :: slices
    real(c_double) :: times(max(slices, 0) + 1)
    type(c_ptr) :: same
    same = uniform_times(start, finish, size(times, kind=c_size_t) - 1, times)
  end function

  subroutine solve_1(self, comm, u, times, fine, coarse, status)
    class(parareal_solver), intent(inout), target :: self
    type(*), intent(in) :: comm
    real(c_double), intent(inout) :: u(:)
    real(c_double), intent(in) :: times(:)
    procedure(propagator_1) :: fine, coarse
    integer, intent(out), optional :: status
    call self%solve_flat(comm, u, shape(u), times, propagator(of_1=fine), propagator(of_1=coarse), status)
  end subroutine

  subroutine solve_2(self, comm, u, times, fine, coarse, status)
    class(parareal_solver), intent(inout), target :: self
    type(*), intent(in) :: comm
    real(c_double), intent(inout) :: u(:, :)
    real(c_double), intent(in) :: times(:)
    procedure(propagator_2) :: fine, coarse
    integer, intent(out), optional :: status
    call self%solve_flat(comm, u, shape(u), times, propagator(of_2=fine), propagator(of_2=coarse), status)
  end subroutine

  subroutine solve_3(self, comm, u, times, fine, coarse, status)
    class(parareal_solver), intent(inout), target :: self
    type(*), intent(in) :: comm
    real(c_double), intent(inout) :: u(:, :, :)
    real(c_double), intent(in) :: times(:)
    procedure(propagator_3) :: fine, coarse
    integer, intent(out), optional :: status
    call self%solve_flat(comm, u, shape(u), times, propagator(of_3=fine), propagator(of_3=coarse), status)
  end subroutine

  subroutine check_1(self, u, t0, t1, fine, coarse, status)
    class(parareal_solver), intent(inout), target :: self
    real(c_double), intent(in) :: u(:), t0, t1
    procedure(propagator_1) :: fine, coarse
    integer, intent(out), optional :: status
    call self%check_flat(u, shape(u), t0, t1, propagator(of_1=fine), propagator(of_1=coarse), status)
  end subroutine

  subroutine check_2(self, u, t0, t1, fine, coarse, status)
    class(parareal_solver), intent(inout), target :: self
    real(c_double), intent(in) :: u(:, :), t0, t1
    procedure(propagator_2) :: fine, coarse
    integer, intent(out), optional :: status
    call self%check_flat(u, shape(u), t0, t1, propagator(of_2=fine), propagator(of_2=coarse), status)
  end subroutine

  subroutine check_3(self, u, t0, t1, fine, coarse, status)
    class(parareal_solver), intent(inout), target :: self
    real(c_double), intent(in) :: u(:, :, :), t0, t1
    procedure(propagator_3) :: fine, coarse
    integer, intent(out), optional :: status
    call self%check_flat(u, shape(u), t0, t1, propagator(of_3=fine), propagator(of_3=coarse), status)
  end subroutine

  subroutine solve_steps_1(self, comm, u, times, advance, steps, status)
    class(parareal_solver), intent(inout), target :: self
    type(*), intent(in) :: comm
    real(c_double), intent(inout) :: u(:)
    real(c_double), intent(in) :: times(:)
    procedure(stepper_1) :: advance
    integer, intent(in) :: steps
    integer, intent(out), optional :: status
    call self%take_stepper(parareal_any_stepper(of_1=advance), steps)
    call self%solve_flat(comm, u, shape(u), times, propagator(), propagator(), status)
  end subroutine

  subroutine solve_steps_2(self, comm, u, times, advance, steps, status)
    class(parareal_solver), intent(inout), target :: self
    type(*), intent(in) :: comm
    real(c_double), intent(inout) :: u(:, :)
    real(c_double), intent(in) :: times(:)
    procedure(stepper_2) :: advance
    integer, intent(in) :: steps
    integer, intent(out), optional :: status
    call self%take_stepper(parareal_any_stepper(of_2=advance), steps)
    call self%solve_flat(comm, u, shape(u), times, propagator(), propagator(), status)
  end subroutine

  subroutine solve_steps_3(self, comm, u, times, advance, steps, status)
    class(parareal_solver), intent(inout), target :: self
    type(*), intent(in) :: comm
    real(c_double), intent(inout) :: u(:, :, :)
    real(c_double), intent(in) :: times(:)
    procedure(stepper_3) :: advance
    integer, intent(in) :: steps
    integer, intent(out), optional :: status
    call self%take_stepper(parareal_any_stepper(of_3=advance), steps)
    call self%solve_flat(comm, u, shape(u), times, propagator(), propagator(), status)
  end subroutine

  subroutine check_steps_1(self, u, t0, t1, advance, steps, status)
    class(parareal_solver), intent(inout), target :: self
    real(c_double), intent(in) :: u(:), t0, t1
    procedure(stepper_1) :: advance
    integer, intent(in) :: steps
    integer, intent(out), optional :: status
    call self%take_stepper(parareal_any_stepper(of_1=advance), steps)
    call self%check_flat(u, shape(u), t0, t1, propagator(), propagator(), status)
  end subroutine

  subroutine check_steps_2(self, u, t0, t1, advance, steps, status)
    class(parareal_solver), intent(inout), target :: self
    real(c_double), intent(in) :: u(:, :), t0, t1
    procedure(stepper_2) :: advance
    integer, intent(in) :: steps
    integer, intent(out), optional :: status
    call self%take_stepper(parareal_any_stepper(of_2=advance), steps)
    call self%check_flat(u, shape(u), t0, t1, propagator(), propagator(), status)
  end subroutine

  subroutine check_steps_3(self, u, t0, t1, advance, steps, status)
    class(parareal_solver), intent(inout), target :: self
    real(c_double), intent(in) :: u(:, :, :), t0, t1
    procedure(stepper_3) :: advance
    integer, intent(in) :: steps
    integer, intent(out), optional :: status
    call self%take_stepper(parareal_any_stepper(of_3=advance), steps)
    call self%check_flat(u, shape(u), t0, t1, propagator(), propagator(), status)
  end subroutine

  subroutine solve_adaptive_1(self, comm, u, times, advance, tolerance, status)
    class(parareal_solver), intent(inout), target :: self
    type(*), intent(in) :: comm
    real(c_double), intent(inout) :: u(:)
    real(c_double), intent(in) :: times(:)
    procedure(adaptive_1) :: advance
    real(c_double), intent(in) :: tolerance
    integer, intent(out), optional :: status
    call self%take_adaptive(parareal_any_adaptive(of_1=advance), tolerance)
    call self%solve_flat(comm, u, shape(u), times, propagator(), propagator(), status)
  end subroutine

  subroutine solve_adaptive_2(self, comm, u, times, advance, tolerance, status)
    class(parareal_solver), intent(inout), target :: self
    type(*), intent(in) :: comm
    real(c_double), intent(inout) :: u(:, :)
    real(c_double), intent(in) :: times(:)
    procedure(adaptive_2) :: advance
    real(c_double), intent(in) :: tolerance
    integer, intent(out), optional :: status
    call self%take_adaptive(parareal_any_adaptive(of_2=advance), tolerance)
    call self%solve_flat(comm, u, shape(u), times, propagator(), propagator(), status)
  end subroutine

  subroutine solve_adaptive_3(self, comm, u, times, advance, tolerance, status)
    class(parareal_solver), intent(inout), target :: self
    type(*), intent(in) :: comm
    real(c_double), intent(inout) :: u(:, :, :)
    real(c_double), intent(in) :: times(:)
    procedure(adaptive_3) :: advance
    real(c_double), intent(in) :: tolerance
    integer, intent(out), optional :: status
    call self%take_adaptive(parareal_any_adaptive(of_3=advance), tolerance)
    call self%solve_flat(comm, u, shape(u), times, propagator(), propagator(), status)
  end subroutine

  subroutine check_adaptive_1(self, u, t0, t1, advance, tolerance, status)
    class(parareal_solver), intent(inout), target :: self
    real(c_double), intent(in) :: u(:), t0, t1
    procedure(adaptive_1) :: advance
    real(c_double), intent(in) :: tolerance
    integer, intent(out), optional :: status
    call self%take_adaptive(parareal_any_adaptive(of_1=advance), tolerance)
    call self%check_flat(u, shape(u), t0, t1, propagator(), propagator(), status)
  end subroutine

  subroutine check_adaptive_2(self, u, t0, t1, advance, tolerance, status)
    class(parareal_solver), intent(inout), target :: self
    real(c_double), intent(in) :: u(:, :), t0, t1
    procedure(adaptive_2) :: advance
    real(c_double), intent(in) :: tolerance
    integer, intent(out), optional :: status
    call self%take_adaptive(parareal_any_adaptive(of_2=advance), tolerance)
    call self%check_flat(u, shape(u), t0, t1, propagator(), propagator(), status)
  end subroutine

  subroutine check_adaptive_3(self, u, t0, t1, advance, tolerance, status)
    class(parareal_solver), intent(inout), target :: self
    real(c_double), intent(in) :: u(:, :, :), t0, t1
    procedure(adaptive_3) :: advance
    real(c_double), intent(in) :: tolerance
    integer, intent(out), optional :: status
    call self%take_adaptive(parareal_any_adaptive(of_3=advance), tolerance)
    call self%check_flat(u, shape(u), t0, t1, propagator(), propagator(), status)
  end subroutine

  subroutine take_adaptive(self, by, tolerance)
    class(parareal_solver), intent(inout) :: self
    type(parareal_any_adaptive), intent(in) :: by
    real(c_double), intent(in) :: tolerance
    call self%prepare()
    self%user%adapting = by
    call parareal_set_adaptive(self%handle, c_funloc(call_adaptive), tolerance)
  end subroutine

  subroutine take_stepper(self, by, steps)
    class(parareal_solver), intent(inout) :: self
    type(parareal_any_stepper), intent(in) :: by
    integer, intent(in) :: steps
    call self%prepare()
    self%user%stepping = by
    call parareal_set_stepper(self%handle, c_funloc(call_stepper), int(max(steps, 0), c_size_t))
  end subroutine

  !> Keeps the propagators for a call, and returns their C callbacks. Both are null for a stepper or an adaptive solver.
  subroutine take(self, extents, fine, coarse, for_fine, for_coarse)
    class(parareal_solver), intent(inout) :: self
    integer, intent(in) :: extents(:)
    type(propagator), intent(in) :: fine, coarse
    type(c_funptr), intent(out) :: for_fine, for_coarse
    call self%prepare()
    self%user%extents = 1
    self%user%extents(:size(extents)) = extents
    self%user%fine = fine
    self%user%coarse = coarse
    for_fine = c_null_funptr
    for_coarse = c_null_funptr
    if (associated(fine%of_1) .or. associated(fine%of_2) .or. associated(fine%of_3)) then
      call parareal_set_stepper(self%handle, c_null_funptr, 0_c_size_t)
      call parareal_set_adaptive(self%handle, c_null_funptr, 0.0_c_double)
      for_fine = c_funloc(call_fine)
      for_coarse = c_funloc(call_coarse)
    end if
  end subroutine

  subroutine solve_flat(self, comm, u, extents, times, fine, coarse, status)
    class(parareal_solver), intent(inout), target :: self
    type(*), intent(in) :: comm
    real(c_double), intent(inout) :: u(*)
    integer, intent(in) :: extents(:)
    real(c_double), intent(in) :: times(:)
    type(propagator), intent(in) :: fine, coarse
    integer, intent(out), optional :: status
    type(c_funptr) :: for_fine, for_coarse
    integer(c_int) :: code
    call self%take(extents, fine, coarse, for_fine, for_coarse)
    self%running = .true.
    code = parareal_solve_f(self%handle, comm, u, product(int(extents, c_size_t)), times, &
                            max(size(times, kind=c_size_t) - 1, 0_c_size_t), for_fine, for_coarse, c_loc(self%user))
    self%running = .false.
    call self%conclude(code, status)
  end subroutine

  subroutine check_flat(self, u, extents, t0, t1, fine, coarse, status)
    class(parareal_solver), intent(inout), target :: self
    real(c_double), intent(in) :: u(*), t0, t1
    integer, intent(in) :: extents(:)
    type(propagator), intent(in) :: fine, coarse
    integer, intent(out), optional :: status
    type(c_funptr) :: for_fine, for_coarse
    integer(c_int) :: code
    call self%take(extents, fine, coarse, for_fine, for_coarse)
    self%running = .true.
    code = parareal_check(self%handle, u, product(int(extents, c_size_t)), t0, t1, for_fine, for_coarse, c_loc(self%user))
    self%running = .false.
    call self%conclude(code, status)
  end subroutine

end module

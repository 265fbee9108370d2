!> Parallel-in-time integration from Fortran. docs/fortran.md is its manual.
!> A communicator may be of `mpi` or of `mpi_f08`. Without `status`, a call that does not succeed stops the program.
module parareal
  use, intrinsic :: iso_c_binding
  use parareal_c_api
  use parareal_callbacks
  implicit none
  private
  public :: parareal_uniform_times

  integer, parameter, public :: PARAREAL_OK = 0, PARAREAL_FAILED = 1, PARAREAL_BAD_INPUT = 2, PARAREAL_NOT_CONVERGED = 3

  !> Do not copy one: `free` ends all copies.
  type, public :: parareal_solver
    private
    type(c_ptr) :: handle = c_null_ptr
    type(callbacks) :: user
  contains
    generic :: set => set_text, set_real, set_single, set_integer, set_logical
    generic :: solve => solve_1, solve_2, solve_3, solve_steps_1, solve_steps_2, solve_steps_3
    generic :: check => check_1, check_2, check_3, check_steps_1, check_steps_2, check_steps_3
    procedure :: set_observer, set_norm, set_coarser, set_space, poll, fail, get, message, warning, note, free
    procedure, private :: set_text, set_real, set_single, set_integer, set_logical
    procedure, private :: solve_1, solve_2, solve_3, solve_flat, check_1, check_2, check_3, check_flat
    procedure, private :: solve_steps_1, solve_steps_2, solve_steps_3, check_steps_1, check_steps_2, check_steps_3
    procedure, private :: prepare, take_stepper, take, conclude
  end type

contains

  function parareal_uniform_times(start, finish, slices) result(times)
    real(c_double), intent(in) :: start, finish
    integer, intent(in) :: slices
    real(c_double) :: times(max(slices, 0) + 1)
    type(c_ptr) :: same
    same = uniform_times(start, finish, size(times, kind=c_size_t) - 1, times)
  end function

  subroutine prepare(self)
    class(parareal_solver), intent(inout) :: self
    if (.not. c_associated(self%handle)) self%handle = parareal_create()
  end subroutine

  subroutine free(self)
    class(parareal_solver), intent(inout) :: self
    call parareal_destroy(self%handle)
    self%handle = c_null_ptr
  end subroutine

  subroutine conclude(self, code, status)
    class(parareal_solver), intent(in) :: self
    integer(c_int), intent(in) :: code
    integer, intent(out), optional :: status
    character(:), allocatable :: why
    if (present(status)) then
      status = code
    else if (code /= PARAREAL_OK) then
      why = "parareal: "//self%message()
      error stop why
    end if
  end subroutine

  subroutine set_text(self, name, text, status)
    class(parareal_solver), intent(inout) :: self
    character(*), intent(in) :: name, text
    integer, intent(out), optional :: status
    call self%prepare()
    call self%conclude(parareal_set(self%handle, for_c(name), for_c(text)), status)
  end subroutine

  subroutine set_real(self, name, number, status)
    class(parareal_solver), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: number
    integer, intent(out), optional :: status
    call self%prepare()
    call self%conclude(parareal_set_number(self%handle, for_c(name), number), status)
  end subroutine

  subroutine set_single(self, name, number, status)
    class(parareal_solver), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_float), intent(in) :: number
    integer, intent(out), optional :: status
    call self%set(name, real(number, c_double), status)
  end subroutine

  subroutine set_integer(self, name, number, status)
    class(parareal_solver), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(in) :: number
    integer, intent(out), optional :: status
    call self%set(name, real(number, c_double), status)
  end subroutine

  subroutine set_logical(self, name, on, status)
    class(parareal_solver), intent(inout) :: self
    character(*), intent(in) :: name
    logical, intent(in) :: on
    integer, intent(out), optional :: status
    call self%set(name, merge(1, 0, on), status)
  end subroutine

  subroutine set_observer(self, observer)
    class(parareal_solver), intent(inout) :: self
    procedure(observer_procedure) :: observer
    call self%prepare()
    self%user%observer => observer
    call parareal_set_observer(self%handle, c_funloc(call_observer))
  end subroutine

  subroutine set_norm(self, norm)
    class(parareal_solver), intent(inout) :: self
    procedure(norm_function) :: norm
    call self%prepare()
    self%user%norm => norm
    call parareal_set_norm(self%handle, c_funloc(call_norm))
  end subroutine

  !> Sets the solver for the multilevel schedule's levels from 2 up, whose steps span several slices.
  subroutine set_coarser(self, coarser)
    class(parareal_solver), intent(inout) :: self
    procedure(coarser_procedure) :: coarser
    call self%prepare()
    self%user%coarser => coarser
    call parareal_set_coarser(self%handle, c_funloc(call_coarser))
  end subroutine

  subroutine set_space(self, space)
    class(parareal_solver), intent(inout) :: self
    type(*), intent(in) :: space
    call self%prepare()
    call parareal_set_space_f(self%handle, space)
  end subroutine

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

  subroutine take_stepper(self, by, steps)
    class(parareal_solver), intent(inout) :: self
    type(parareal_any_stepper), intent(in) :: by
    integer, intent(in) :: steps
    call self%prepare()
    self%user%stepping = by
    call parareal_set_stepper(self%handle, c_funloc(call_stepper), int(max(steps, 0), c_size_t))
  end subroutine

  !> Keeps the propagators for a call, and returns their C callbacks. Both are null for the call of a stepper.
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
    call self%take(extents, fine, coarse, for_fine, for_coarse)
    call self%conclude(parareal_solve_f(self%handle, comm, u, product(int(extents, c_size_t)), times, &
                                        max(size(times, kind=c_size_t) - 1, 0_c_size_t), for_fine, &
                                        for_coarse, c_loc(self%user)), status)
  end subroutine

  subroutine check_flat(self, u, extents, t0, t1, fine, coarse, status)
    class(parareal_solver), intent(inout), target :: self
    real(c_double), intent(in) :: u(*), t0, t1
    integer, intent(in) :: extents(:)
    type(propagator), intent(in) :: fine, coarse
    integer, intent(out), optional :: status
    type(c_funptr) :: for_fine, for_coarse
    call self%take(extents, fine, coarse, for_fine, for_coarse)
    call self%conclude(parareal_check(self%handle, u, product(int(extents, c_size_t)), t0, t1, for_fine, &
                                      for_coarse, c_loc(self%user)), status)
  end subroutine

  !> For F to call between its steps. If it is false, return: the result is not needed.
  recursive logical function poll(self, done)
    class(parareal_solver), intent(in) :: self
    real(c_double), intent(in) :: done
    poll = parareal_poll(self%handle, done) /= 0
  end function

  !> For a callback to call before it returns.
  subroutine fail(self, why)
    class(parareal_solver), intent(in) :: self
    character(*), intent(in) :: why
    integer(c_int) :: same
    same = parareal_fail(self%handle, for_c(why))
  end subroutine

  pure real(c_double) function get(self, name)
    class(parareal_solver), intent(in) :: self
    character(*), intent(in) :: name
    get = parareal_get(self%handle, for_c(name))
  end function

  pure function message(self) result(text)
    class(parareal_solver), intent(in) :: self
    character(:), allocatable :: text
    text = from_c(parareal_message(self%handle))
  end function

  !> From 1; empty past the last.
  pure function warning(self, place) result(text)
    class(parareal_solver), intent(in) :: self
    integer, intent(in) :: place
    character(:), allocatable :: text
    text = from_c(parareal_warning(self%handle, int(place - 1, c_size_t)))
  end function

  !> Returns a note on what the last run has made of its stepper. They count from 1, and past the last it is empty.
  pure function note(self, place) result(text)
    class(parareal_solver), intent(in) :: self
    integer, intent(in) :: place
    character(:), allocatable :: text
    text = from_c(parareal_note(self%handle, int(place - 1, c_size_t)))
  end function

end module

!> The part of a Fortran solver that does not depend on the state's rank: its settings, the calls from within its
!> callbacks, and its results. The module `parareal` extends it with `solve` and `check`.
module parareal_handles
  use, intrinsic :: iso_c_binding
  use, intrinsic :: ieee_arithmetic, only: ieee_is_nan
  use parareal_c_api
  use parareal_callbacks
  implicit none
  private

  integer, parameter, public :: PARAREAL_OK = 0, PARAREAL_FAILED = 1, PARAREAL_BAD_INPUT = 2, PARAREAL_NOT_CONVERGED = 3

  !> Its components, `prepare` and `conclude` are only for the module `parareal`.
  type, public :: parareal_handle
    type(c_ptr) :: handle = c_null_ptr
    type(callbacks) :: user
    logical :: running = .false. !< A call of `solve` or `check` is under way.
  contains
    generic :: set => set_text, set_real, set_single, set_integer, set_logical
    procedure :: set_tolerances, set_observer, set_norm, set_coarser, set_space, set_on_emit
    procedure :: poll, emit, emitting, count_steps, fail
    procedure :: get, list, rows, row, message, warning, note, free
    procedure :: prepare, conclude
    procedure, private :: set_text, set_real, set_single, set_integer, set_logical
  end type

contains

  subroutine prepare(self)
    class(parareal_handle), intent(inout) :: self
    if (.not. c_associated(self%handle)) self%handle = parareal_create()
  end subroutine

  subroutine free(self)
    class(parareal_handle), intent(inout) :: self
    call parareal_destroy(self%handle)
    self%handle = c_null_ptr
  end subroutine

  subroutine conclude(self, code, status)
    class(parareal_handle), intent(in) :: self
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
    class(parareal_handle), intent(inout) :: self
    character(*), intent(in) :: name, text
    integer, intent(out), optional :: status
    call self%prepare()
    call self%conclude(parareal_set(self%handle, for_c(name), for_c(text)), status)
  end subroutine

  subroutine set_real(self, name, number, status)
    class(parareal_handle), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: number
    integer, intent(out), optional :: status
    call self%prepare()
    call self%conclude(parareal_set_number(self%handle, for_c(name), number), status)
  end subroutine

  subroutine set_single(self, name, number, status)
    class(parareal_handle), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_float), intent(in) :: number
    integer, intent(out), optional :: status
    call self%set(name, real(number, c_double), status)
  end subroutine

  subroutine set_integer(self, name, number, status)
    class(parareal_handle), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(in) :: number
    integer, intent(out), optional :: status
    call self%set(name, real(number, c_double), status)
  end subroutine

  subroutine set_logical(self, name, on, status)
    class(parareal_handle), intent(inout) :: self
    character(*), intent(in) :: name
    logical, intent(in) :: on
    integer, intent(out), optional :: status
    call self%set(name, merge(1, 0, on), status)
  end subroutine

  !> Sets one absolute tolerance for each number of the state, in the order of its elements. For an array `atol` of
  !> the state's shape, pass `[atol]`.
  subroutine set_tolerances(self, tolerances, status)
    class(parareal_handle), intent(inout) :: self
    real(c_double), intent(in) :: tolerances(:)
    integer, intent(out), optional :: status
    call self%prepare()
    call self%conclude(parareal_set_tolerances(self%handle, tolerances, size(tolerances, kind=c_size_t)), status)
  end subroutine

  !> Sets a subroutine that rank 0 calls with the values and the time of each emitted row. No rows are then kept.
  subroutine set_on_emit(self, on_emit)
    class(parareal_handle), intent(inout) :: self
    procedure(observer_procedure) :: on_emit
    call self%prepare()
    self%user%on_emit => on_emit
    call parareal_set_on_emit(self%handle, c_funloc(call_on_emit))
  end subroutine

  subroutine set_observer(self, observer)
    class(parareal_handle), intent(inout) :: self
    procedure(observer_procedure) :: observer
    call self%prepare()
    self%user%observer => observer
    call parareal_set_observer(self%handle, c_funloc(call_observer))
  end subroutine

  subroutine set_norm(self, norm)
    class(parareal_handle), intent(inout) :: self
    procedure(norm_function) :: norm
    call self%prepare()
    self%user%norm => norm
    call parareal_set_norm(self%handle, c_funloc(call_norm))
  end subroutine

  !> Sets the solver for the multilevel schedule's levels from 2 up, whose steps span several slices.
  subroutine set_coarser(self, coarser)
    class(parareal_handle), intent(inout) :: self
    procedure(coarser_procedure) :: coarser
    call self%prepare()
    self%user%coarser => coarser
    call parareal_set_coarser(self%handle, c_funloc(call_coarser))
  end subroutine

  subroutine set_space(self, space)
    class(parareal_handle), intent(inout) :: self
    type(*), intent(in) :: space
    call self%prepare()
    call parareal_set_space_f(self%handle, space)
  end subroutine

  !> For F to call between its steps. If it is false, return: the result is not needed.
  recursive logical function poll(self, done)
    class(parareal_handle), intent(in) :: self
    real(c_double), intent(in) :: done
    poll = parareal_poll(self%handle, done) /= 0
  end function

  !> Hands over one row of output from within the fine solver. A row that is refused ends the run with an error.
  !> Outside a run, it stops the program unless there is a `status`.
  subroutine emit(self, t, values, status)
    class(parareal_handle), intent(in) :: self
    real(c_double), intent(in) :: t, values(:)
    integer, intent(out), optional :: status
    integer(c_int) :: code
    code = parareal_emit(self%handle, t, values, size(values, kind=c_size_t))
    if (present(status) .or. .not. self%running) call self%conclude(code, status)
  end subroutine

  !> Whether the running call is a fine solve whose rows may be kept.
  pure logical function emitting(self)
    class(parareal_handle), intent(in) :: self
    emitting = parareal_emitting(self%handle) /= 0
  end function

  !> Lets an adaptive solver report that it has taken so many more steps.
  subroutine count_steps(self, steps)
    class(parareal_handle), intent(in) :: self
    integer, intent(in) :: steps
    call parareal_count_steps(self%handle, real(steps, c_double))
  end subroutine

  !> The number of rows that the last run has emitted.
  pure integer function rows(self)
    class(parareal_handle), intent(in) :: self
    real(c_double) :: count
    count = self%get("rows")
    rows = 0
    if (.not. ieee_is_nan(count)) rows = int(count)
  end function

  !> Gets the time and the values of an emitted row. Rows count from 1, and past the last there are no values.
  subroutine row(self, place, t, values)
    class(parareal_handle), intent(in) :: self
    integer, intent(in) :: place
    real(c_double), intent(out) :: t
    real(c_double), allocatable, intent(out) :: values(:)
    type(c_ptr) :: address
    integer(c_size_t) :: count
    address = parareal_row(self%handle, int(place - 1, c_size_t), t, count)
    values = numbers_at(address, count)
  end subroutine

  !> Returns a list of the last run by its name in the C API, such as "times" or "updates".
  function list(self, name) result(numbers)
    class(parareal_handle), intent(in) :: self
    character(*), intent(in) :: name
    real(c_double), allocatable :: numbers(:)
    type(c_ptr) :: address
    integer(c_size_t) :: count
    address = parareal_get_list(self%handle, for_c(name), count)
    numbers = numbers_at(address, count)
  end function

  !> For a callback to call before it returns.
  subroutine fail(self, why)
    class(parareal_handle), intent(in) :: self
    character(*), intent(in) :: why
    integer(c_int) :: same
    same = parareal_fail(self%handle, for_c(why))
  end subroutine

  pure real(c_double) function get(self, name)
    class(parareal_handle), intent(in) :: self
    character(*), intent(in) :: name
    get = parareal_get(self%handle, for_c(name))
  end function

  pure function message(self) result(text)
    class(parareal_handle), intent(in) :: self
    character(:), allocatable :: text
    text = from_c(parareal_message(self%handle))
  end function

  !> From 1; empty past the last.
  pure function warning(self, place) result(text)
    class(parareal_handle), intent(in) :: self
    integer, intent(in) :: place
    character(:), allocatable :: text
    text = from_c(parareal_warning(self%handle, int(place - 1, c_size_t)))
  end function

  !> Returns a note on what the last run has made of its stepper. They count from 1, and past the last it is empty.
  pure function note(self, place) result(text)
    class(parareal_handle), intent(in) :: self
    integer, intent(in) :: place
    character(:), allocatable :: text
    text = from_c(parareal_note(self%handle, int(place - 1, c_size_t)))
  end function

end module

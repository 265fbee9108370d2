!> The functions of parareal/parareal.h, and Fortran's strings to and from C's.
module parareal_c_api
  use, intrinsic :: iso_c_binding
  implicit none

  interface
    type(c_ptr) function parareal_create() bind(C)
      import
    end function
    subroutine parareal_destroy(solver) bind(C)
      import
      type(c_ptr), value :: solver
    end subroutine
    integer(c_int) function parareal_set(solver, name, text) bind(C)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*), text(*)
    end function
    integer(c_int) function parareal_set_number(solver, name, number) bind(C)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: number
    end function
    subroutine parareal_set_observer(solver, callback) bind(C)
      import
      type(c_ptr), value :: solver
      type(c_funptr), value :: callback
    end subroutine
    subroutine parareal_set_norm(solver, callback) bind(C)
      import
      type(c_ptr), value :: solver
      type(c_funptr), value :: callback
    end subroutine
    subroutine parareal_set_coarser(solver, callback) bind(C)
      import
      type(c_ptr), value :: solver
      type(c_funptr), value :: callback
    end subroutine
    subroutine parareal_set_stepper(solver, callback, steps) bind(C)
      import
      type(c_ptr), value :: solver
      type(c_funptr), value :: callback
      integer(c_size_t), value :: steps
    end subroutine
    subroutine parareal_set_adaptive(solver, callback, tolerance) bind(C)
      import
      type(c_ptr), value :: solver
      type(c_funptr), value :: callback
      real(c_double), value :: tolerance
    end subroutine
    subroutine parareal_set_on_emit(solver, callback) bind(C)
      import
      type(c_ptr), value :: solver
      type(c_funptr), value :: callback
    end subroutine
    integer(c_int) function parareal_set_tolerances(solver, tolerances, count) bind(C)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in) :: tolerances(*)
      integer(c_size_t), value :: count
    end function
    integer(c_int) function parareal_emit(solver, t, values, count) bind(C)
      import
      type(c_ptr), value :: solver
      real(c_double), value :: t
      real(c_double), intent(in) :: values(*)
      integer(c_size_t), value :: count
    end function
    pure integer(c_int) function parareal_emitting(solver) bind(C)
      import
      type(c_ptr), value :: solver
    end function
    subroutine parareal_count_steps(solver, steps) bind(C)
      import
      type(c_ptr), value :: solver
      real(c_double), value :: steps
    end subroutine
    type(c_ptr) function parareal_row(solver, place, t, count) bind(C)
      import
      type(c_ptr), value :: solver
      integer(c_size_t), value :: place
      real(c_double), intent(out) :: t
      integer(c_size_t), intent(out) :: count
    end function
    type(c_ptr) function parareal_get_list(solver, name, count) bind(C)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      integer(c_size_t), intent(out) :: count
    end function
    pure type(c_ptr) function parareal_note(solver, place) bind(C)
      import
      type(c_ptr), value :: solver
      integer(c_size_t), value :: place
    end function
    subroutine parareal_set_space_f(solver, space) bind(C)
      import
      type(c_ptr), value :: solver
      type(*), intent(in) :: space
    end subroutine
    integer(c_int) function parareal_solve_f(solver, comm, u, size, times, slices, fine, coarse, user) bind(C)
      import
      type(c_ptr), value :: solver, user
      type(*), intent(in) :: comm
      real(c_double), intent(inout) :: u(*)
      real(c_double), intent(in) :: times(*)
      integer(c_size_t), value :: size, slices
      type(c_funptr), value :: fine, coarse
    end function
    integer(c_int) function parareal_check(solver, u, size, t0, t1, fine, coarse, user) bind(C)
      import
      type(c_ptr), value :: solver, user
      real(c_double), intent(in) :: u(*)
      integer(c_size_t), value :: size
      real(c_double), value :: t0, t1
      type(c_funptr), value :: fine, coarse
    end function
    type(c_ptr) function uniform_times(start, finish, slices, times) bind(C, name="parareal_uniform_times")
      import
      real(c_double), value :: start, finish
      integer(c_size_t), value :: slices
      real(c_double), intent(out) :: times(*)
    end function
    integer(c_int) function parareal_poll(solver, done) bind(C)
      import
      type(c_ptr), value :: solver
      real(c_double), value :: done
    end function
    integer(c_int) function parareal_fail(solver, message) bind(C)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: message(*)
    end function
    pure type(c_ptr) function parareal_message(solver) bind(C)
      import
      type(c_ptr), value :: solver
    end function
    pure type(c_ptr) function parareal_warning(solver, place) bind(C)
      import
      type(c_ptr), value :: solver
      integer(c_size_t), value :: place
    end function
    pure real(c_double) function parareal_get(solver, name) bind(C)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
    end function
    pure integer(c_size_t) function strlen(text) bind(C)
      import
      type(c_ptr), value :: text
    end function
    pure subroutine memcpy(copy, text, count) bind(C)
      import
      character(kind=c_char), intent(out) :: copy(*)
      type(c_ptr), value :: text
      integer(c_size_t), value :: count
    end subroutine
  end interface

contains

  pure function for_c(text) result(ended)
    character(*), intent(in) :: text
    character(len_trim(text) + 1, kind=c_char) :: ended
    ended = trim(text)//c_null_char
  end function

  !> Copies so many numbers from a list of the C API. The copy is empty for a null pointer.
  function numbers_at(address, count) result(copy)
    type(c_ptr), intent(in) :: address
    integer(c_size_t), intent(in) :: count
    real(c_double), allocatable :: copy(:)
    real(c_double), pointer :: numbers(:)
    allocate (copy(count))
    if (count == 0) return
    call c_f_pointer(address, numbers, [count])
    copy(:) = numbers
  end function

  !> Empty for a null pointer.
  pure function from_c(address) result(text)
    type(c_ptr), intent(in) :: address
    character(:), allocatable :: text
    text = ""
    if (.not. c_associated(address)) return
    text = repeat(" ", strlen(address))
    call memcpy(text, address, strlen(address))
  end function

end module

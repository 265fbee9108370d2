!> Gives the C API's flat states to procedures that take assumed-shape arrays.
module parareal_callbacks
  use, intrinsic :: iso_c_binding
  implicit none

  abstract interface
    subroutine propagator_1(u, t0, t1)
      import
      real(c_double), intent(inout) :: u(:)
      real(c_double), intent(in) :: t0, t1
    end subroutine
    subroutine propagator_2(u, t0, t1)
      import
      real(c_double), intent(inout) :: u(:, :)
      real(c_double), intent(in) :: t0, t1
    end subroutine
    subroutine propagator_3(u, t0, t1)
      import
      real(c_double), intent(inout) :: u(:, :, :)
      real(c_double), intent(in) :: t0, t1
    end subroutine
    subroutine stepper_1(u, t0, t1, steps)
      import
      real(c_double), intent(inout) :: u(:)
      real(c_double), intent(in) :: t0, t1
      integer, intent(in) :: steps
    end subroutine
    subroutine stepper_2(u, t0, t1, steps)
      import
      real(c_double), intent(inout) :: u(:, :)
      real(c_double), intent(in) :: t0, t1
      integer, intent(in) :: steps
    end subroutine
    subroutine stepper_3(u, t0, t1, steps)
      import
      real(c_double), intent(inout) :: u(:, :, :)
      real(c_double), intent(in) :: t0, t1
      integer, intent(in) :: steps
    end subroutine
    subroutine adaptive_1(u, t0, t1, tolerance)
      import
      real(c_double), intent(inout) :: u(:)
      real(c_double), intent(in) :: t0, t1, tolerance
    end subroutine
    subroutine adaptive_2(u, t0, t1, tolerance)
      import
      real(c_double), intent(inout) :: u(:, :)
      real(c_double), intent(in) :: t0, t1, tolerance
    end subroutine
    subroutine adaptive_3(u, t0, t1, tolerance)
      import
      real(c_double), intent(inout) :: u(:, :, :)
      real(c_double), intent(in) :: t0, t1, tolerance
    end subroutine
    subroutine coarser_procedure(u, t0, t1, level)
      import
      real(c_double), intent(inout) :: u(:)
      real(c_double), intent(in) :: t0, t1
      integer, intent(in) :: level
    end subroutine
    subroutine observer_procedure(u, t)
      import
      real(c_double), intent(in) :: u(:), t
    end subroutine
    real(c_double) function norm_function(difference)
      import
      real(c_double), intent(in) :: difference(:)
    end function
  end interface

  !> One of these, by the state's rank.
  type :: propagator
    procedure(propagator_1), pointer, nopass :: of_1 => null()
    procedure(propagator_2), pointer, nopass :: of_2 => null()
    procedure(propagator_3), pointer, nopass :: of_3 => null()
  end type

  !> The user's stepper is one of these, by the state's rank.
  type :: parareal_any_stepper
    procedure(stepper_1), pointer, nopass :: of_1 => null()
    procedure(stepper_2), pointer, nopass :: of_2 => null()
    procedure(stepper_3), pointer, nopass :: of_3 => null()
  end type

  !> The user's adaptive solver is one of these, by the state's rank.
  type :: parareal_any_adaptive
    procedure(adaptive_1), pointer, nopass :: of_1 => null()
    procedure(adaptive_2), pointer, nopass :: of_2 => null()
    procedure(adaptive_3), pointer, nopass :: of_3 => null()
  end type

  !> The C API's user pointer leads here.
  type :: callbacks
    integer :: extents(3) = 1
    type(propagator) :: fine, coarse
    type(parareal_any_stepper) :: stepping
    type(parareal_any_adaptive) :: adapting
    procedure(observer_procedure), pointer, nopass :: observer => null(), on_emit => null()
    procedure(norm_function), pointer, nopass :: norm => null()
    procedure(coarser_procedure), pointer, nopass :: coarser => null()
  end type

contains

  recursive subroutine advance(by, extents, u, t0, t1)
    type(propagator), intent(in) :: by
    integer, intent(in) :: extents(3)
    real(c_double), intent(inout) :: u(extents(1), extents(2), extents(3))
    real(c_double), intent(in) :: t0, t1
    if (associated(by%of_1)) call by%of_1(u(:, 1, 1), t0, t1)
    if (associated(by%of_2)) call by%of_2(u(:, :, 1), t0, t1)
    if (associated(by%of_3)) call by%of_3(u, t0, t1)
  end subroutine

  subroutine take_steps(by, extents, u, t0, t1, steps)
    type(parareal_any_stepper), intent(in) :: by
    integer, intent(in) :: extents(3), steps
    real(c_double), intent(inout) :: u(extents(1), extents(2), extents(3))
    real(c_double), intent(in) :: t0, t1
    if (associated(by%of_1)) call by%of_1(u(:, 1, 1), t0, t1, steps)
    if (associated(by%of_2)) call by%of_2(u(:, :, 1), t0, t1, steps)
    if (associated(by%of_3)) call by%of_3(u, t0, t1, steps)
  end subroutine

  subroutine advance_within(by, extents, u, t0, t1, tolerance)
    type(parareal_any_adaptive), intent(in) :: by
    integer, intent(in) :: extents(3)
    real(c_double), intent(inout) :: u(extents(1), extents(2), extents(3))
    real(c_double), intent(in) :: t0, t1, tolerance
    if (associated(by%of_1)) call by%of_1(u(:, 1, 1), t0, t1, tolerance)
    if (associated(by%of_2)) call by%of_2(u(:, :, 1), t0, t1, tolerance)
    if (associated(by%of_3)) call by%of_3(u, t0, t1, tolerance)
  end subroutine

  integer(c_int) function call_adaptive(u, count, t0, t1, tolerance, own) bind(C, name="")
    integer(c_size_t), value :: count
    real(c_double), intent(inout) :: u(count)
    real(c_double), value :: t0, t1, tolerance
    type(c_ptr), value :: own
    type(callbacks), pointer :: user
    call c_f_pointer(own, user)
    call advance_within(user%adapting, user%extents, u, t0, t1, tolerance)
    call_adaptive = 0
  end function

  integer(c_int) function call_stepper(u, count, t0, t1, steps, own) bind(C, name="")
    integer(c_size_t), value :: count, steps
    real(c_double), intent(inout) :: u(count)
    real(c_double), value :: t0, t1
    type(c_ptr), value :: own
    type(callbacks), pointer :: user
    call c_f_pointer(own, user)
    call take_steps(user%stepping, user%extents, u, t0, t1, int(steps))
    call_stepper = 0
  end function

  integer(c_int) function call_fine(u, count, t0, t1, own) bind(C, name="")
    integer(c_size_t), value :: count
    real(c_double), intent(inout) :: u(count)
    real(c_double), value :: t0, t1
    type(c_ptr), value :: own
    type(callbacks), pointer :: user
    call c_f_pointer(own, user)
    call advance(user%fine, user%extents, u, t0, t1)
    call_fine = 0
  end function

  integer(c_int) function call_coarse(u, count, t0, t1, own) bind(C, name="")
    integer(c_size_t), value :: count
    real(c_double), intent(inout) :: u(count)
    real(c_double), value :: t0, t1
    type(c_ptr), value :: own
    type(callbacks), pointer :: user
    call c_f_pointer(own, user)
    call advance(user%coarse, user%extents, u, t0, t1)
    call_coarse = 0
  end function

  integer(c_int) function call_coarser(u, count, t0, t1, level, own) bind(C, name="")
    integer(c_size_t), value :: count, level
    real(c_double), intent(inout) :: u(count)
    real(c_double), value :: t0, t1
    type(c_ptr), value :: own
    type(callbacks), pointer :: user
    call c_f_pointer(own, user)
    call user%coarser(u, t0, t1, int(level))
    call_coarser = 0
  end function

  integer(c_int) function call_observer(u, count, t, own) bind(C, name="")
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: u(count)
    real(c_double), value :: t
    type(c_ptr), value :: own
    type(callbacks), pointer :: user
    call c_f_pointer(own, user)
    call user%observer(u, t)
    call_observer = 0
  end function

  integer(c_int) function call_on_emit(values, count, t, own) bind(C, name="")
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: values(count)
    real(c_double), value :: t
    type(c_ptr), value :: own
    type(callbacks), pointer :: user
    call c_f_pointer(own, user)
    call user%on_emit(values, t)
    call_on_emit = 0
  end function

  real(c_double) function call_norm(difference, count, own) bind(C, name="")
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: difference(count)
    type(c_ptr), value :: own
    type(callbacks), pointer :: user
    call c_f_pointer(own, user)
    call_norm = user%norm(difference)
  end function

end module

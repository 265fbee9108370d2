!> SMPI has the module `mpi` only. This is the part of `mpi_f08` that a program needs around a solve.
module mpi_f08
  use, intrinsic :: iso_c_binding, only: c_int, c_loc, c_ptr
  use mpi, only: smpi_init => MPI_Init, smpi_finalize => MPI_Finalize, smpi_abort => MPI_Abort, &
                 smpi_barrier => MPI_Barrier, smpi_comm_rank => MPI_Comm_rank, smpi_comm_size => MPI_Comm_size, &
                 smpi_comm_dup => MPI_Comm_dup, smpi_comm_split => MPI_Comm_split, world => MPI_COMM_WORLD, &
                 self => MPI_COMM_SELF, doubles => MPI_DOUBLE_PRECISION, integers => MPI_INTEGER, sums => MPI_SUM, &
                 maxima => MPI_MAX, minima => MPI_MIN, MPI_SUCCESS, MPI_Wtime
  implicit none
  private
  public :: MPI_SUCCESS, MPI_Wtime, MPI_Init, MPI_Finalize, MPI_Abort, MPI_Barrier, MPI_Comm_rank, &
            MPI_Comm_size, MPI_Comm_dup, MPI_Comm_split, MPI_Comm_free, MPI_Bcast, MPI_Reduce, MPI_Allreduce

  type, public :: MPI_Comm
    integer :: MPI_VAL
  end type
  type, public :: MPI_Datatype
    integer :: MPI_VAL
  end type
  type, public :: MPI_Op
    integer :: MPI_VAL
  end type

  type(MPI_Comm), parameter, public :: MPI_COMM_WORLD = MPI_Comm(world), MPI_COMM_SELF = MPI_Comm(self)
  type(MPI_Datatype), parameter, public :: MPI_DOUBLE_PRECISION = MPI_Datatype(doubles), MPI_INTEGER = MPI_Datatype(integers)
  type(MPI_Op), parameter, public :: MPI_SUM = MPI_Op(sums), MPI_MAX = MPI_Op(maxima), MPI_MIN = MPI_Op(minima)

  interface
    subroutine smpi_comm_free(comm, ierror) bind(C, name="mpi_comm_free_")
      import
      integer(c_int) :: comm, ierror
    end subroutine
    subroutine smpi_bcast(buffer, count, datatype, root, comm, ierror) bind(C, name="mpi_bcast_")
      import
      type(c_ptr), value :: buffer
      integer(c_int) :: count, datatype, root, comm, ierror
    end subroutine
    subroutine smpi_reduce(sendbuf, recvbuf, count, datatype, op, root, comm, ierror) bind(C, name="mpi_reduce_")
      import
      type(c_ptr), value :: sendbuf, recvbuf
      integer(c_int) :: count, datatype, op, root, comm, ierror
    end subroutine
    subroutine smpi_allreduce(sendbuf, recvbuf, count, datatype, op, comm, ierror) bind(C, name="mpi_allreduce_")
      import
      type(c_ptr), value :: sendbuf, recvbuf
      integer(c_int) :: count, datatype, op, comm, ierror
    end subroutine
  end interface

  integer :: code !< of the last call; each simulated rank has its own

contains

  subroutine MPI_Init(ierror)
    integer, intent(out), optional :: ierror
    call smpi_init(code)
    if (present(ierror)) ierror = code
  end subroutine

  subroutine MPI_Finalize(ierror)
    integer, intent(out), optional :: ierror
    call smpi_finalize(code)
    if (present(ierror)) ierror = code
  end subroutine

  subroutine MPI_Abort(comm, errorcode, ierror)
    type(MPI_Comm), intent(in) :: comm
    integer, intent(in) :: errorcode
    integer, intent(out), optional :: ierror
    call smpi_abort(comm%MPI_VAL, errorcode, code)
    if (present(ierror)) ierror = code
  end subroutine

  subroutine MPI_Barrier(comm, ierror)
    type(MPI_Comm), intent(in) :: comm
    integer, intent(out), optional :: ierror
    call smpi_barrier(comm%MPI_VAL, code)
    if (present(ierror)) ierror = code
  end subroutine

  subroutine MPI_Comm_rank(comm, rank, ierror)
    type(MPI_Comm), intent(in) :: comm
    integer, intent(out) :: rank
    integer, intent(out), optional :: ierror
    call smpi_comm_rank(comm%MPI_VAL, rank, code)
    if (present(ierror)) ierror = code
  end subroutine

  subroutine MPI_Comm_size(comm, size, ierror)
    type(MPI_Comm), intent(in) :: comm
    integer, intent(out) :: size
    integer, intent(out), optional :: ierror
    call smpi_comm_size(comm%MPI_VAL, size, code)
    if (present(ierror)) ierror = code
  end subroutine

  subroutine MPI_Comm_dup(comm, newcomm, ierror)
    type(MPI_Comm), intent(in) :: comm
    type(MPI_Comm), intent(out) :: newcomm
    integer, intent(out), optional :: ierror
    call smpi_comm_dup(comm%MPI_VAL, newcomm%MPI_VAL, code)
    if (present(ierror)) ierror = code
  end subroutine

  subroutine MPI_Comm_split(comm, color, key, newcomm, ierror)
    type(MPI_Comm), intent(in) :: comm
    integer, intent(in) :: color, key
    type(MPI_Comm), intent(out) :: newcomm
    integer, intent(out), optional :: ierror
    call smpi_comm_split(comm%MPI_VAL, color, key, newcomm%MPI_VAL, code)
    if (present(ierror)) ierror = code
  end subroutine

  subroutine MPI_Comm_free(comm, ierror)
    type(MPI_Comm), intent(inout) :: comm
    integer, intent(out), optional :: ierror
    call smpi_comm_free(comm%MPI_VAL, code)
    if (present(ierror)) ierror = code
  end subroutine

  subroutine MPI_Bcast(buffer, count, datatype, root, comm, ierror)
    type(*), contiguous, target :: buffer(..)
    integer, intent(in) :: count, root
    type(MPI_Datatype), intent(in) :: datatype
    type(MPI_Comm), intent(in) :: comm
    integer, intent(out), optional :: ierror
    call smpi_bcast(c_loc(buffer), count, datatype%MPI_VAL, root, comm%MPI_VAL, code)
    if (present(ierror)) ierror = code
  end subroutine

  subroutine MPI_Reduce(sendbuf, recvbuf, count, datatype, op, root, comm, ierror)
    type(*), intent(in), contiguous, target :: sendbuf(..)
    type(*), contiguous, target :: recvbuf(..)
    integer, intent(in) :: count, root
    type(MPI_Datatype), intent(in) :: datatype
    type(MPI_Op), intent(in) :: op
    type(MPI_Comm), intent(in) :: comm
    integer, intent(out), optional :: ierror
    call smpi_reduce(c_loc(sendbuf), c_loc(recvbuf), count, datatype%MPI_VAL, op%MPI_VAL, root, comm%MPI_VAL, code)
    if (present(ierror)) ierror = code
  end subroutine

  subroutine MPI_Allreduce(sendbuf, recvbuf, count, datatype, op, comm, ierror)
    type(*), intent(in), contiguous, target :: sendbuf(..)
    type(*), contiguous, target :: recvbuf(..)
    integer, intent(in) :: count
    type(MPI_Datatype), intent(in) :: datatype
    type(MPI_Op), intent(in) :: op
    type(MPI_Comm), intent(in) :: comm
    integer, intent(out), optional :: ierror
    call smpi_allreduce(c_loc(sendbuf), c_loc(recvbuf), count, datatype%MPI_VAL, op%MPI_VAL, comm%MPI_VAL, code)
    if (present(ierror)) ierror = code
  end subroutine

end module

foreach(example minimal odeint space_time own_simulation)
  parareal_add_program(${example} ${example}.cpp LIBRARIES Boost::boost)
endforeach()

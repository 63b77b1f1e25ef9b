# The benchmark drives Hercules too.
deckhand_room(hercules SOURCES hercules.cpp process.cpp)

deckhand_test(cpu
  SOURCES
    dice.cpp
    hercules_test.cpp
    latitude.cpp
    trial.cpp
    trial_generator.cpp
  USES deckhand_cpu deckhand_hercules)

deckhand_room(test_support SOURCES process.cpp)

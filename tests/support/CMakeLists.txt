deckhand_room(test_support SOURCES dialogue.cpp process.cpp)

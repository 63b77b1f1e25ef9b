deckhand_test(sysgen SOURCES configuration_test.cpp USES deckhand_sysgen)

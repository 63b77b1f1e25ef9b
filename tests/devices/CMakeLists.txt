deckhand_test(devices SOURCES channel_test.cpp unit_record_test.cpp USES deckhand_devices)

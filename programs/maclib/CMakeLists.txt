deckhand_room(maclib SOURCES maclib.cpp USES deckhand_formats)
file(GLOB books CONFIGURE_DEPENDS *.mac *.cpy)
deckhand_embed(deckhand_maclib books ${books})

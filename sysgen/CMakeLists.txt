find_package(tomlplusplus REQUIRED)

deckhand_room(sysgen
  SOURCES configuration.cpp reader.cpp setting.cpp units.cpp
  USES deckhand_formats
  PRIVATE tomlplusplus::tomlplusplus)
deckhand_embed(deckhand_sysgen default_system default.toml)

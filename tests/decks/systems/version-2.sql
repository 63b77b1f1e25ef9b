-- A system directory of format version 2: a relocatable phase.
PRAGMA application_id = 1145389899;
PRAGMA user_version = 2;
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE library (
        id INTEGER PRIMARY KEY,
        kind TEXT NOT NULL,
        file_id TEXT NOT NULL, -- empty for a system library
        volume TEXT NOT NULL,
        UNIQUE (kind, file_id, volume)
    ) STRICT;
INSERT INTO "library" VALUES(1,'core image','','');
CREATE TABLE member (
        id INTEGER PRIMARY KEY, -- rises in the order of cataloguing
        library INTEGER NOT NULL REFERENCES library,
        name TEXT NOT NULL,
        version INTEGER NOT NULL,
        modification INTEGER NOT NULL,
        level_checked INTEGER NOT NULL,
        has_data INTEGER NOT NULL,
        time TEXT NOT NULL,
        job TEXT NOT NULL,
        source TEXT NOT NULL,
        crc32 INTEGER NOT NULL,
        contents BLOB NOT NULL, -- a core image, or 80-byte EBCDIC cards
        UNIQUE (library, name)
    ) STRICT;
INSERT INTO "member" VALUES(1,1,'MOVER',0,0,0,0,'1975-02-03 00:00:00','MAKE','make.jcl:5',2198992121,X'05C09001C01E4110C02E0A00918010024710C0140A079801C01E47F0C044000000000000000000000900604020000006000000000000000300006028000000006ED4D6E5C5C40A0E');
CREATE TABLE phase (
        member INTEGER PRIMARY KEY REFERENCES member ON DELETE CASCADE,
        load_address INTEGER NOT NULL,
        entry INTEGER NOT NULL,
        label_area INTEGER NOT NULL
    ) STRICT;
INSERT INTO "phase" VALUES(1,24576,24576,0);
CREATE TABLE relocation (
        member INTEGER PRIMARY KEY REFERENCES member ON DELETE CASCADE,
        crc32 INTEGER NOT NULL,
        list BLOB NOT NULL -- see formats/relocation_list.hpp
    ) STRICT;
INSERT INTO "relocation" VALUES(1,2782703471,X'000060000300002903000039');
CREATE TABLE section (
        member INTEGER NOT NULL REFERENCES member ON DELETE CASCADE,
        name TEXT NOT NULL,
        start INTEGER NOT NULL, -- within the phase
        length INTEGER NOT NULL,
        assembled_address INTEGER NOT NULL
    ) STRICT;
INSERT INTO "section" VALUES(1,'MOVER',0,72,0);
CREATE TABLE standard_label (
        partition TEXT NOT NULL, -- empty for all partitions
        filename TEXT NOT NULL,
        file_id TEXT NOT NULL,
        volume TEXT NOT NULL,
        PRIMARY KEY (partition, filename)
    ) STRICT;
CREATE INDEX sections_of_member ON section (member);
COMMIT;

// DTFIS, through a program that takes a request from each card, and prints the status byte and any record.
#include "tests/decks/sandbox.hpp"

#include <fmt/format.h>

#include <csignal>
#include <map>
#include <random>
#include <thread>

namespace deckhand::test {
namespace {

struct Shape {
    std::string_view name = "plain";
    std::string_view device = "2311";
    unsigned key_size = 6, record_size = 800, per_block = 1, overflow_tracks = 1;
    bool master = false;
    /// Records are taken at IOREG, and not in a work area.
    bool in_place = false;
    /// A track of index, two prime cylinders, and a track of overflow.
    std::string_view extents = "// EXTENT SYS004,PACK01,4,1,10,1\n// EXTENT SYS004,PACK01,1,2,20,20\n"
                               "// EXTENT SYS004,PACK01,2,3,11,1\n";
};

void PrintTo(const Shape& shape, std::ostream* out) {
    *out << shape.name;
}

// A card has a letter, a key of six digits and a value of six characters.
//   C create, X extend, L load a record, E end the load, O open, Z close, A add, R read, U read and update,
//   B K G I SETL, N get, P put, T print the counts, Q cancel
constexpr std::string_view driver = R"( OPEN CARDS
NEXT GET CARDS
 MVC ARG(6),CARD+1
 MVC KEY(6),CARD+1
 MVC REC+2(6),CARD+1
 MVC REC+{value}(6),CARD+7
 LA 3,LETTERS
FIND LA 3,6(3)
 CLC 0(1,3),CARD
 BNE FIND
 B 2(3)
C LA 2,NEW
 B LOAD
X LA 2,MORE
LOAD OPEN (2)
 SETFL (2)
 B STATUS
L WRITE (2),NEWKEY
 B STATUS
E ENDFL (2)
Z CLOSE (2)
 B NEXT
O LA 2,FILE
 OPEN (2)
 B NEXT
A WRITE FILE,NEWKEY
 WAITF FILE
 B STATUS
U EQU *
R LA 4,REC
 READ FILE,KEY
 WAITF FILE
 TM FILEC,X'FE'
 BNZ STATUS
 MVC PLACE,FILEG
 CLI CARD,C'R'
 BE RECORD
 MVC {value}(6,4),CARD+7
 WRITE FILE,KEY
 WAITF FILE
 B STATUS
B SETL FILE,BOF
 B STATUS
K SETL FILE,KEY
 B STATUS
G SETL FILE,GKEY
 B STATUS
I CLI CARD+1,C'9'
 BNE *+8
 MVI PLACE+4,99
 SETL FILE,PLACE
 B STATUS
N LA 4,REC
 GET FILE,{work}
 TM FILEC,X'FE'
 BNZ STATUS
 LR 5,4
 MVC SAVED(6),2(4)
RECORD MVC TEXT+2(6),2(4)
 MVC TEXT+8(6),{value}(4)
 B PRINT
P MVC 2(6,5),SAVED
 MVC {value}(6,5),CARD+7
 PUT FILE,{work}
STATUS MVC TEXT+2(12),=CL12' '
PRINT UNPK HEX,30(2,2)
 TR HEX(2),DIGITS-240
 MVC TEXT(2),HEX
 SAY TEXT,14
 B NEXT
T SHOW FILEP,4
 SHOW FILEI,6
 B NEXT
Q CANCEL
END EOJ
LETTERS EQU *-6
{letters} LTORG
DIGITS DC C'0123456789ABCDEF'
CARD DS CL80
TEXT DS CL14
HEX DS CL3
SAVED DS CL6
PLACE DS XL8
CARDS DTFDI DEVADDR=SYSIPT,IOAREA1=CARD,EOFADDR=END
{files}ARG DC CL{key}' '
KEY DC CL{key}' '
REC DC {size}C' '
AREAS DS {area}X
AREAR DS {area}X)";

std::string program(const Shape& shape) {
    const bool blocked = shape.per_block > 1;
    const std::string_view work = blocked ? "REC" : "KEY";
    const auto dtf = [&](std::string_view name, Lines operands) {
        operands.insert(
            operands.end(),
            {fmt::format("DEVICE={},CYLOFL={},MSTIND={}", shape.device, shape.overflow_tracks,
                         shape.master ? "YES" : "NO"),
             fmt::format("KEYLEN={},RECSIZE={},DSKXTNT=5", shape.key_size, shape.record_size),
             blocked ? fmt::format("RECFORM=FIXBLK,NRECDS={},KEYLOC=3", shape.per_block) : "RECFORM=FIXUNB",
             fmt::format("IOAREAL=AREAR,WORKL={}", work)});
        return continued(fmt::format("{} DTFIS {}", name, fmt::join(operands, ",")));
    };
    std::string letters;
    for (const char letter : std::string_view("CXLEZOARUBKGINPTQ"))
        letters += fmt::format(" DC CL2'{0}'\n B {0}\n", letter);
    const std::string files =
        dtf("NEW", {"IOROUT=LOAD"}) + dtf("MORE", {"IOROUT=LOAD"}) +
        dtf("FILE", {"IOROUT=ADDRTR,TYPEFLE=RANSEQ,KEYARG=ARG", "IOAREAS=AREAS,IOAREAR=AREAR",
                     shape.in_place ? "IOREG=(4)" : "WORKR=REC,WORKS=YES"});
    return fmt::format(fmt::runtime(driver), fmt::arg("value", shape.record_size - 6), fmt::arg("work", work),
                       fmt::arg("letters", letters), fmt::arg("files", files),
                       fmt::arg("key", shape.key_size), fmt::arg("size", shape.record_size),
                       fmt::arg("area", shape.record_size * shape.per_block + 300));
}

/// The cards, and what they should print.
struct Script {
    std::string cards;
    Lines answers;

    Script& operator()(char letter, unsigned key = 0, std::string_view answer = "00",
                       std::string_view value = "") {
        cards += fmt::format("{}{:06}{}\n", letter, key, value);
        if (std::string_view("EZOQ").find(letter) == std::string_view::npos)
            answers.emplace_back(answer);
        return *this;
    }

    /// Creates a file with the keys 10, 20 and so on.
    Script& load(unsigned records) {
        (*this)('C');
        for (unsigned key = 10; key <= 10 * records; key += 10)
            (*this)('L', key);
        return (*this)('E');
    }
};

class Indexed : public Sandbox, public testing::WithParamInterface<Shape> {
protected:
    static std::string deck(const Script& script, const Shape& shape) {
        const int drive = shape.device == "2311" ? 130 : 194;
        std::string step = fmt::format("// ASSGN SYS004,X'{}'\n// ASSGN SYS005,X'{}'\n", drive, drive + 1);
        for (const std::string_view label :
             {"NEW,'INDEXED',0,ISC", "MORE,'INDEXED',0,ISE", "FILE,'INDEXED',0,ISE"})
            step += fmt::format("// DLBL {}\n{}", label, shape.extents);
        return job(program(shape), step + "// EXEC\n" + script.cards + "/*\n");
    }

    Outcome play(const Script& script, const Shape& shape = {}) const {
        return run(deck(script, shape), options_);
    }

    void check(const Script& script, const Shape& shape = {}) const {
        const Outcome outcome = play(script, shape);
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        EXPECT_EQ(outcome.said(), script.answers);
    }

    void expect_fault(const Script& script, const std::string& cause, const Shape& shape = {}) const {
        const Outcome outcome = play(script, shape);
        EXPECT_EQ(outcome.status, 1);
        EXPECT_THAT(outcome.err, HasSubstr(cause));
    }

    void keep_pack() { options_ = {"--attach", "130=pack.ckd"}; }

private:
    Lines options_;
};

// In the plain shape a track has four records. A cylinder has 19 index entries and two records on its first
// track, eight more prime tracks, and an overflow track. That has three records, since each has a link.
constexpr unsigned per_cylinder = 2 + 8 * 4;

TEST_F(Indexed, LoadRefusesWhatIsOutOfOrderOrDoesNotFit) {
    Script script;
    script('C')('L', 5)('L', 5, "04")('L', 4, "02");
    // The last track is for the end-of-file record.
    for (unsigned record = 2; record <= 2 * per_cylinder - 4; ++record)
        script('L', 10 * record);
    check(script('L', 9999, "20")('E')('O')('R', 640, "00000640")('R', 9999, "10"));
}

TEST_F(Indexed, SetflFindsAnIndexAreaTooSmall) {
    Shape shape{.extents = "// EXTENT SYS004,PACK01,4,1,10,1\n// EXTENT SYS004,PACK01,1,2,20,1000\n"};
    check(Script()('C', 0, "10"), shape);
    expect_fault(Script()('C')('L'), "must follow a SETFL", shape);
    shape = {.key_size = 255,
             .master = true,
             .extents = "// EXTENT SYS004,PACK01,4,0,10,1\n// EXTENT SYS004,PACK01,4,1,11,19\n// EXTENT "
                        "SYS004,PACK01,1,2,30,1500\n"};
    check(Script()('C', 0, "08"), shape);
}

TEST_F(Indexed, AddsOverflowIntoTheCylinderAndThenTheIndependentArea) {
    Script script;
    script.load(10)('O')('A', 30, "04")('A', 35)('R', 35, "00000035")('R', 60, "01000060")('A', 60, "04");
    for (unsigned key = 51; key <= 55; ++key)
        script('A', key);
    script('A', 58, "02")('A', 31, "02")('R', 50, "00000050")('R', 31, "10")('R', 55, "01000055")('T', 0,
                                                                                                  "0000000A");
    script.answers.emplace_back("000000010006");
    check(script);
}

TEST_F(Indexed, SetlStartsAtAKeyOrAnAddress) {
    check(Script().load(5)('O')('K', 25, "10")('G', 25)('N', 0, "00000030")('K', 50)('N', 0, "00000050")(
        'N', 0, "20")('G', 51, "10")('R', 40, "00000040")('I')('N', 0, "00000040")('I', 999999, "08")('B')(
        'N', 0, "00000010"));
}

TEST_F(Indexed, AnEmptyFileTakesAdds) {
    check(Script().load(0)('O')('B')('N', 0, "20")('R', 1, "10")('A', 7)('A', 3)('B')('N', 0, "00000003")(
        'N', 0, "00000007"));
}

TEST_F(Indexed, LastsInTheImageThoughTheJobIsCanceled) {
    keep_pack();
    EXPECT_EQ(play(Script().load(10)('O')('A', 35, "00", "ADDED")('Q')).status, 1);
    EXPECT_EQ(play(Script()('X')('L', 200)('Q')).status, 1);
    check(Script()('O')('A', 36)('R', 35, "00000035ADDED")('R', 50, "01000050")('R', 60, "01000060")(
        'R', 100, "00000100"));
}

TEST_F(Indexed, ExtensionTakesMoreExtents) {
    keep_pack();
    check(Script().load(2 * per_cylinder - 4)('X')('L', 5000, "20")('E'));
    const std::string more = std::string(Shape().extents) + "// EXTENT SYS004,PACK01,1,4,100,10\n";
    Script script;
    script('X');
    for (unsigned key = 5000; key < 5010; ++key)
        script('L', key);
    check(script('E')('O')('R', 5009, "00005009")('R', 10, "00000010"), {.extents = more});
}

TEST_F(Indexed, CancelsWhatCannotBeDone) {
    expect_fault(Script().load(1)('R', 10), "FILE is not open");
    expect_fault(Script().load(1)('O')('N'), "GET on FILE must follow a SETL");
    expect_fault(Script()('C'), "whole cylinders",
                 {.extents = "// EXTENT SYS004,PACK01,4,1,10,1\n// EXTENT SYS004,PACK01,1,2,21,9\n"});
    expect_fault(Script()('C'), "index", {.extents = "// EXTENT SYS004,PACK01,1,2,20,10\n"});
    expect_fault(Script()('C'), "do not fit", {.overflow_tracks = 10});
    keep_pack();
    check(Script().load(1));
    expect_fault(Script()('O'), "the file has 800", {.record_size = 700});
}

TEST_F(Indexed, ALoadNeedsIscOrIseOnItsLabel) {
    const Outcome outcome = run(job(
        " OPEN F\n EOJ\nA DS CL99\n" +
            continued("F DTFIS IOROUT=LOAD,DSKXTNT=2,KEYLEN=4,RECFORM=FIXUNB,RECSIZE=10,IOAREAL=A,WORKL=A"),
        "// DLBL F,'DATA'\n// EXTENT SYS001,,1,1,20,20\n// EXEC\n"));
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, HasSubstr("the DLBL of F must end with ISC"));
}

TEST_F(Indexed, ADamagedChainCancelsTheJob) {
    keep_pack();
    check(Script().load(2)('O')('A', 5)('A', 15)('A', 12, "00")('A', 30, "00"), {.overflow_tracks = 2});
    const std::string image = read("pack.ckd");
    // The first overflow record, at cylinder 2, head 8, has the key 20 and then its link.
    const std::string record("\0\2\0\x08\1\6\3\x2A\xF0\xF0\xF0\xF0\xF2\xF0", 14);
    const std::size_t link = image.find(record) + record.size();
    ASSERT_GT(link, record.size());
    for (const auto& [address, cause] : {std::pair{"\2\0\0\0\2\0\x08\1\x18", "a chain is out of sequence"},
                                         {"\2\0\0\0\0\0\0\1\x18", "outside its extents"},
                                         {"\2\0\0\0\2\0\0\1\x18", "does not lead to an overflow record"}}) {
        write("pack.ckd", std::string(image).replace(link, 9, address, 9));
        expect_fault(Script()('O')('R', 30), cause);
    }
}

/// Random requests, and what a std::map answers to them. It knows nothing of overflow records.
class Model {
public:
    Script script;

    void load(char letter, unsigned count) {
        script(letter);
        for (unsigned key = records_.empty() ? 100 : records_.rbegin()->first; count-- > 0;) {
            key += 1 + below(9);
            script('L', key, "00", records_[key] = value());
        }
        script('E');
    }

    void use(unsigned count) {
        script('O')('B');
        from_ = 0;
        while (count-- > 0)
            request(below(records_.rbegin()->first + 20));
        script('B');
        for (from_ = 0; get();) {
        }
        script('Z');
    }

private:
    unsigned below(unsigned limit) { return static_cast<unsigned>(dice_() % limit); }
    std::string value() { return fmt::format("V{:05}", below(100000)); }
    std::string answer(unsigned key) { return fmt::format("00{:06}{}", key, records_.at(key)); }

    bool get() {
        const auto next = records_.lower_bound(from_);
        script('N', 0, next == records_.end() ? "20" : answer(next->first));
        if (next != records_.end())
            from_ = next->first + 1;
        return next != records_.end();
    }

    void request(unsigned key) {
        const bool there = records_.contains(key);
        const std::string fresh = value();
        if (const unsigned kind = below(10); kind < 4) {
            script('A', key, there ? "04" : "00", fresh);
            records_.try_emplace(key, fresh);
        } else if (kind < 6) {
            script('R', key, there ? answer(key) : "10");
        } else if (kind < 7) {
            script('U', key, there ? "00" : "10", fresh);
            if (there)
                records_[key] = fresh;
        } else if (kind < 8) {
            script('G', key, key <= records_.rbegin()->first ? "00" : "10");
            from_ = key;
        } else if (get() && kind == 9) {
            script('P', 0, "00", records_[from_ - 1] = fresh);
        }
    }

    std::mt19937 dice_{360};
    std::map<unsigned, std::string> records_;
    unsigned from_ = 0;
};

Lines without_overflow_bit(Lines answers) {
    for (std::string& answer : answers)
        if (answer.starts_with("01"))
            answer[1] = '0';
    return answers;
}

TEST_P(Indexed, AgreesWithAMap) {
    Model model;
    for (const char letter : {'C', 'X', 'X'}) {
        model.load(letter, 150);
        model.use(500);
    }
    const Outcome outcome = play(model.script, GetParam());
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(without_overflow_bit(outcome.said()), model.script.answers);
}

constexpr std::string_view roomy = "// EXTENT SYS004,PACK01,4,1,20,5\n// EXTENT SYS004,PACK01,1,2,40,600\n"
                                   "// EXTENT SYS004,PACK01,2,3,700,300\n";
/// The cylinder index crosses into another cylinder, and the prime area on to another volume.
constexpr std::string_view spread =
    "// EXTENT SYS004,PACK01,4,0,18,1\n// EXTENT SYS004,PACK01,4,1,19,7\n"
    "// EXTENT SYS004,PACK01,1,2,1900,100\n// EXTENT SYS005,PACK02,1,3,10,400\n"
    "// EXTENT SYS005,PACK02,2,4,700,300\n";

INSTANTIATE_TEST_SUITE_P(
    Shapes, Indexed,
    testing::Values(
        Shape{.extents = roomy},
        Shape{.name = "blocked", .record_size = 200, .per_block = 3, .overflow_tracks = 0, .extents = roomy},
        Shape{.name = "in_place",
              .device = "2314",
              .record_size = 90,
              .per_block = 7,
              .in_place = true,
              .extents = roomy},
        Shape{.name = "long_keys",
              .key_size = 255,
              .overflow_tracks = 2,
              .master = true,
              .in_place = true,
              .extents = spread}),
    testing::PrintToStringParamName());

TEST_F(Indexed, AKillAmongAddsLosesNoRecord) {
    keep_pack();
    const Shape shape{.extents = roomy};
    check(Script().load(300), shape);
    Script adds;
    adds('O');
    for (unsigned count = 0; count < 900; ++count)
        adds('A', 1 + count * 7 % 3000);
    write("deck.jcl", deck(adds, shape));
    const auto before = std::filesystem::last_write_time(path_of("pack.ckd"));
    Process process = start(run_arguments({"--attach", "130=pack.ckd"}));
    while (process.is_running() && std::filesystem::last_write_time(path_of("pack.ckd")) == before)
        std::this_thread::yield();
    process.send(SIGKILL);
    process.wait();

    Script reads;
    reads('O');
    for (unsigned key = 10; key <= 3000; key += 10)
        reads('R', key, fmt::format("00{:06}", key));
    EXPECT_EQ(without_overflow_bit(play(reads, shape).said()), reads.answers);
}

} // namespace
} // namespace deckhand::test

#include "tests/console/desk.hpp"

#include <fmt/core.h>

#include <csignal>

namespace deckhand::test {

void Desk::sit(std::string_view deck, const Lines& options) {
    Lines command = {DECKHAND_BINARY, "console", "-I", DECKHAND_SOURCE_DIR "/tests/decks/books"};
    if (!deck.empty()) {
        write("deck.jcl", deck);
        command.emplace_back("deck.jcl");
    }
    command.insert(command.end(), options.begin(), options.end());
    dialogue.emplace(GetParam(), command, path_of(""));
    await("AR  1I60A  READY FOR COMMUNICATIONS.\n");
}

void Desk::sit_at(std::string_view sysgen, std::string_view deck) {
    write("machine.toml", sysgen);
    sit(deck, {"--config", "machine.toml"});
}

std::string Desk::settle() {
    enter("AR WAIT\nAR HELP QUIT");
    return await("The same.\n");
}

std::string Desk::answer(std::string_view lines) {
    settle();
    std::string shown;
    for (const std::string& line : lines_of(std::string(lines) + '\n')) {
        enter(line);
        shown += settle();
    }
    return shown;
}

std::string Desk::batch(std::string_view partition, std::string_view deck) {
    write(fmt::format("{}.jcl", partition), deck);
    return answer(fmt::format("LOAD {0} {0}.jcl\nBATCH {0}", partition));
}

void Desk::press_request_key() {
    if (GetParam() == Line::terminal)
        dialogue->type("\x03");
    else
        dialogue->process().send(SIGINT);
    await("AR  1I60A  READY FOR COMMUNICATIONS.\n");
}

int Desk::leave() {
    const int status = dialogue->finish();
    EXPECT_THAT(dialogue->transcript(), Not(ContainsRegex("Sanitizer|runtime error: ")));
    return status;
}

namespace {

/// It relocates itself, so that it works in a transient too.
std::string console_io(unsigned command, std::string_view area, std::string_view text) {
    return fmt::format(" LA 1,{0}\n STCM 1,7,{0}C+1\n LA 1,{0}C\n STCM 1,7,{0}B+9\n LA 1,{0}B\n EXCP (1)\n "
                       "WAIT (1)\n B {0}E\n"
                       "{0}B CCB SYSLOG,0\n{0}C CCW {1},0,X'20',L'{0}\n{0} DC C'{2}'\n{0}E DS 0H\n",
                       area, command, text);
}

} // namespace

std::string tell(std::string_view text) {
    static int count = 0;
    return console_io(9, fmt::format("TELL{}", ++count), text);
}

std::string ask(std::string_view question) {
    return tell(question) + console_io(10, "ANSWER", std::string(16, ' '));
}

std::string named(std::string_view name, std::string_view source, std::string_view go_step) {
    std::string deck = job(source, go_step);
    return deck.replace(deck.find("TEST"), 4, name);
}

} // namespace deckhand::test

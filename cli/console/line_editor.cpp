// A terminal, through libedit.
//
// libedit blocks in the middle of a key sequence or a search, so it has a thread of its own. That holds the
// mutex except while it waits for a key, and only then may a message take the half-typed line's place.
#include "cli/console/terminal.hpp"
#include "formats/host_text.hpp"

#include <fmt/format.h>
#include <histedit.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <cwchar>
#include <mutex>
#include <thread>
#include <utility>

namespace deckhand::cli {
namespace {

std::string common_prefix(const std::vector<std::string>& words) {
    std::string prefix = words.front();
    for (const std::string& word : words)
        prefix.erase(std::ranges::mismatch(prefix, word).in1, prefix.end());
    return prefix;
}

int screen_columns() {
    constexpr int usual = 80;
    winsize size{};
    return ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col != 0 ? size.ws_col : usual;
}

class LineEditor final : public Terminal {
public:
    LineEditor(devices::EventLoop& loop, Listener listener, Completer completer)
        : loop_(loop), listener_(std::move(listener)), completer_(std::move(completer)) {
        constexpr int lines_remembered = 1000;
        HistEvent event{};
        history(history_.get(), &event, H_SETSIZE, lines_remembered);
        history(history_.get(), &event, H_SETUNIQUE, 1);
        EditLine* const editor = editor_.get();
        el_set(editor, EL_CLIENTDATA, this);
        el_set(editor, EL_EDITOR, "emacs");
        el_set(editor, EL_HIST, history, history_.get());
        el_set(
            editor, EL_PROMPT, +[](EditLine* from) { return of(from).prompt_.c_str(); });
        el_wset(
            editor, EL_GETCFN, +[](EditLine* from, wchar_t* key) { return of(from).read_key(*key); });
        // The narrow form copies its strings and never frees them.
        el_wset(
            editor, EL_ADDFN, L"complete", L"", +[](EditLine* from, wint_t) { return of(from).complete(); });
        el_set(editor, EL_BIND, "^I", "complete", nullptr);
        el_set(editor, EL_BIND, "^R", "em-inc-search-prev", nullptr);
        // Between lines too, or the terminal would echo part of a paste by itself.
        el_set(editor, EL_SETTY, "-x", "-icanon", "-echo", nullptr);
        // As a signal, Ctrl-C could be overtaken by the keys that follow it.
        el_set(editor, EL_SETTY, "-d", "intr=", nullptr);
        thread_ = std::thread([this] { read_lines(); });
    }

    ~LineEditor() override {
        eventfd_write(quit_, 1);
        thread_.join();
        close(quit_);
    }

    void write(std::FILE* stream, std::string_view text) override {
        behind_the_line([&] {
            std::fwrite(text.data(), 1, text.size(), stream);
            std::fflush(stream);
        });
    }

    bool is_interactive() const override { return true; }

    void set_prompt(const std::string& prompt) override {
        if (prompt != prompt_)
            behind_the_line([&] { prompt_ = prompt; });
    }

    void recover() override {
        behind_the_line([&] {
            if (awaiting_key_)
                tcsetattr(STDIN_FILENO, TCSANOW, &editing_modes_);
            el_resize(editor_.get());
        });
    }

private:
    static LineEditor& of(EditLine* editor) {
        void* self = nullptr;
        el_get(editor, EL_CLIENTDATA, &self);
        return *static_cast<LineEditor*>(self);
    }

    static EditLine* open_editor() {
        // Deckhand's text is UTF-8, whatever the locale says.
        std::setlocale(LC_CTYPE, "C.UTF-8");
        return el_init("deckhand", stdin, stdout, stderr);
    }

    /// Up to the cursor.
    std::wstring_view typed() const {
        const LineInfoW* line = el_wline(editor_.get());
        return {line->buffer, line->cursor};
    }

    void erase_line() const {
        int width = static_cast<int>(prompt_.size());
        for (const wchar_t character : typed())
            width += std::max(wcwidth(character), 0);
        const int rows = width / screen_columns();
        std::fputs(fmt::format("\r{}\x1B[J", rows == 0 ? "" : fmt::format("\x1B[{}A", rows)).c_str(), stdout);
        std::fflush(stdout);
    }

    void behind_the_line(const std::function<void()>& action) {
        const std::scoped_lock lock(mutex_);
        if (awaiting_key_)
            erase_line();
        action();
        if (awaiting_key_)
            el_set(editor_.get(), EL_REFRESH);
    }

    /// Nothing at the end of input, or after Ctrl-C: that is the one way to bring libedit out of a search or
    /// a key sequence.
    std::optional<char> read_byte() {
        if (interrupted_)
            return std::nullopt;
        std::array<pollfd, 2> files = {{{STDIN_FILENO, POLLIN}, {quit_, POLLIN}}};
        tcgetattr(STDIN_FILENO, &editing_modes_);
        awaiting_key_ = true;
        mutex_.unlock();
        char byte = 0;
        ssize_t count = -1;
        do {
            if (poll(files.data(), files.size(), -1) > 0)
                count = files[1].revents == 0 ? read(STDIN_FILENO, &byte, 1) : 0;
        } while (count < 0 && (errno == EINTR || errno == EAGAIN));
        mutex_.lock();
        awaiting_key_ = false;
        interrupted_ = byte == control_c;
        return count == 1 && !interrupted_ ? std::optional(byte) : std::nullopt;
    }

    int read_key(wchar_t& key) {
        constexpr auto incomplete = static_cast<std::size_t>(-2);
        constexpr auto malformed = static_cast<std::size_t>(-1);
        std::mbstate_t state{};
        while (const auto byte = read_byte()) {
            const std::size_t length = std::mbrtowc(&key, &*byte, 1, &state);
            if (length == malformed)
                state = {};
            else if (length != incomplete)
                return 1;
        }
        // A search asks again after the end of input.
        if (!std::exchange(erased_, true))
            erase_line();
        return 0;
    }

    unsigned char complete() {
        const LineInfo* line = el_line(editor_.get());
        const std::string text(line->buffer, line->cursor);
        const std::size_t start = text.find_last_of(" ,") + 1;
        const std::string_view word = std::string_view(text).substr(start);
        const std::vector<std::string> choices = completer_(std::string_view(text).substr(0, start), word);
        if (choices.empty())
            return CC_ERROR;
        if (const std::string prefix = common_prefix(choices);
            prefix.size() > word.size() || choices.size() == 1) {
            el_deletestr(editor_.get(), static_cast<int>(typed().size() - (typed().find_last_of(L" ,") + 1)));
            el_insertstr(editor_.get(), (prefix + (choices.size() == 1 && start == 0 ? " " : "")).c_str());
            return CC_REFRESH;
        }
        erase_line();
        std::puts(formats::without_controls(fmt::format("{}", fmt::join(choices, "  "))).c_str());
        el_set(editor_.get(), EL_REFRESH);
        return CC_NORM;
    }

    void read_lines() {
        const std::scoped_lock lock(mutex_);
        for (;;) {
            erased_ = false;
            int length = 0;
            const char* text = el_gets(editor_.get(), &length);
            std::string line(text ? text : "");
            if (std::exchange(interrupted_, false)) {
                loop_.post(listener_.request_key);
                continue;
            }
            if (!line.ends_with('\n'))
                break;
            line.pop_back();
            if (HistEvent event{}; !line.empty())
                history(history_.get(), &event, H_ENTER, line.c_str());
            loop_.post([this, line] { listener_.line(line); });
        }
        std::fputs("\r\x1B[J", stdout);
        std::fflush(stdout);
        loop_.post(listener_.end);
    }

    devices::EventLoop& loop_;
    Listener listener_;
    Completer completer_;
    std::unique_ptr<History, decltype(&history_end)> history_{history_init(), history_end};
    std::unique_ptr<EditLine, decltype(&el_end)> editor_{open_editor(), el_end};
    const int quit_ = eventfd(0, EFD_CLOEXEC);
    std::mutex mutex_;
    std::string prompt_ = "AR> ";
    bool awaiting_key_ = false;
    bool interrupted_ = false;
    bool erased_ = false;
    termios editing_modes_{};
    std::thread thread_;
};

} // namespace

std::unique_ptr<Terminal> make_line_editor(devices::EventLoop& loop, Terminal::Listener listener,
                                           Completer completer) {
    return std::make_unique<LineEditor>(loop, std::move(listener), std::move(completer));
}

} // namespace deckhand::cli

// The coroutine type of all native code that can wait.
#pragma once

#include <coroutine>
#include <exception>
#include <optional>
#include <utility>

namespace deckhand::kernel {

template <class Result>
struct RoutineResult {
    std::optional<Result> result;

    void return_value(Result value) { result.emplace(std::move(value)); }
    Result take() { return std::move(*result); }
};

template <>
struct RoutineResult<void> {
    void return_void() {}
    void take() {}
};

/// Starts when it is awaited, and passes its result or its exception to the awaiter.
/// Destroying a suspended routine destroys those that it is waiting for.
template <class Result = void>
class [[nodiscard]] Routine {
public:
    struct promise_type;
    using Handle = std::coroutine_handle<promise_type>;

    struct ReturnToCaller : std::suspend_always {
        std::coroutine_handle<> await_suspend(Handle self) const noexcept { return self.promise().caller; }
    };

    struct promise_type : RoutineResult<Result> {
        std::coroutine_handle<> caller = std::noop_coroutine();
        std::exception_ptr failure;

        Routine get_return_object() { return Routine(Handle::from_promise(*this)); }
        std::suspend_always initial_suspend() const { return {}; }
        ReturnToCaller final_suspend() const noexcept { return {}; }
        void unhandled_exception() { failure = std::current_exception(); }
    };

    Routine(Routine&& other) noexcept : handle_(std::exchange(other.handle_, {})) {}
    Routine& operator=(Routine&&) = delete;
    ~Routine() {
        if (handle_)
            handle_.destroy();
    }

    /// For the outermost routine, which nothing awaits.
    Handle handle() const { return handle_; }

    // A routine that never waits runs as a plain call, so a loop of them needs no tail calls to keep the
    // host's stack flat.
    bool await_ready() const {
        handle_.resume();
        return handle_.done();
    }

    void await_suspend(std::coroutine_handle<> caller) const { handle_.promise().caller = caller; }

    Result await_resume() const {
        if (handle_.promise().failure)
            std::rethrow_exception(handle_.promise().failure);
        return handle_.promise().take();
    }

private:
    explicit Routine(Handle handle) : handle_(handle) {}

    Handle handle_;
};

} // namespace deckhand::kernel

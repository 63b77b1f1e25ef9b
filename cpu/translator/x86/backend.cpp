#include "cpu/translator/backend.hpp"

#include "cpu/translator/x86/code_cache.hpp"
#include "cpu/translator/x86/compiler.hpp"

#include <stdexcept>

namespace deckhand::cpu::translator {
namespace x86 {
namespace {

Extensions host_extensions() {
    const asmjit::CpuFeatures::X86& host = asmjit::CpuInfo::host().features().x86();
    constexpr std::uint32_t zen_3 = 0x19; // AMD's earlier families do PDEP and PEXT in microcode.
    const bool is_slow =
        asmjit::CpuInfo::host().isVendor("AMD") && asmjit::CpuInfo::host().familyId() < zen_3;
    return {host.hasMOVBE(), host.hasAVX2(), host.hasBMI() && host.hasBMI2() && host.hasLZCNT() && !is_slow};
}

/// An instruction that asmjit will not encode is a fault of ours, and must not just be left out.
struct ThrowOnError final : asmjit::ErrorHandler {
    void handleError(asmjit::Error, const char* message, asmjit::BaseEmitter*) override {
        throw std::logic_error(std::string("the translator: ") + message);
    }
};

class X86Backend final : public Backend {
public:
    X86Backend(interpreter::Core& core, const CodeOffset* table, const Engine& engine)
        : core_(core), extensions_(engine.uses_host_extensions ? host_extensions() : Extensions{}),
          cache_(engine.cache_size) {
        Assembler code(start_code(), core_, extensions_);
        gateway_ = emit_gateway(code, cache_.base(), table);
        if (!finish_code())
            throw std::invalid_argument("the code cache is too small");
        first_region_ = cache_.used();
    }

    bool compile(const Plan& plan, Region& region) override {
        Emitter code(start_code(), core_, extensions_, {plan, region, gateway_});
        emit_region(code, cache_.used());
        return finish_code();
    }

    void clear() override { cache_.rewind(first_region_); }

    void enter() override { reinterpret_cast<void (*)()>(const_cast<Byte*>(gateway_.enter))(); }

private:
    /// Knowing where the code will be, asmjit needs to relocate nothing.
    asmjit::CodeHolder& start_code() {
        holder_.reset();
        holder_.init(asmjit::Environment::host(),
                     reinterpret_cast<std::uintptr_t>(cache_.base() + cache_.used()));
        holder_.setErrorHandler(&errors_);
        return holder_;
    }

    bool finish_code() {
        if (holder_.hasUnresolvedLinks() || holder_.hasRelocEntries())
            throw std::logic_error("the translator has left a jump unfinished");
        const asmjit::CodeBuffer& buffer = holder_.textSection()->buffer();
        return cache_.append({buffer.data(), buffer.size()});
    }

    interpreter::Core& core_;
    Extensions extensions_;
    CodeCache cache_;
    ThrowOnError errors_;
    asmjit::CodeHolder holder_;
    Gateway gateway_{};
    std::size_t first_region_ = 0;
};

} // namespace
} // namespace x86

std::unique_ptr<Backend> make_backend(interpreter::Core& core, const CodeOffset* table,
                                      const Engine& engine) {
    return std::make_unique<x86::X86Backend>(core, table, engine);
}

} // namespace deckhand::cpu::translator

bool deckhand::cpu::has_translator() {
    return true;
}
